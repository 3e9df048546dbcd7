//! Reads a remote repository through a bare, temporary one. Nothing is ever checked out.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap};
use std::io::{IsTerminal, Seek, Write};
use std::process::{Command, Stdio};

use super::error::{Result, SyncError};
use crate::system::error::cannot;
use crate::system::scratch::Scratch;

/// The number of hex digits in an id, in a repository that hashes with SHA-256.
const SHA256_DIGITS: usize = 64;

/// A file in a commit.
pub(super) struct Blob {
    id: String,
    /// Whether it is neither a link nor a submodule.
    pub(super) is_regular: bool,
}

/// The repositories that a sync reads, by the URLs that the lock has for them.
#[derive(Default)]
pub(super) struct Repositories {
    opened: HashMap<String, Repository>,
    /// Where to fetch from in place of a URL: a mirror, or the same URL with a password.
    redirections: HashMap<String, String>,
    /// A clone to fetch from in place of any URL whose commit it has.
    preferred: Option<String>,
}

impl Repositories {
    pub(super) fn redirect(&mut self, url: &str, to: &str) {
        self.redirections.insert(url.to_owned(), to.to_owned());
    }

    /// Has `url` fetched from wherever `other` is.
    pub(super) fn redirect_as(&mut self, url: &str, other: &str) {
        let to = self.redirections.get(other).map_or(other, String::as_str).to_owned();
        self.redirect(url, &to);
    }

    pub(super) fn prefer(&mut self, clone: &str) {
        self.preferred = Some(clone.to_owned());
    }

    /// The repository to take `commit` of `url` from.
    pub(super) fn holding(&mut self, url: &str, commit: &str) -> Result<&mut Repository> {
        let clone = self.preferred.clone().filter(|_| !self.redirections.contains_key(url));
        let Some(clone) = clone else { return self.at(url) };
        match self.at(&clone)?.commit(commit) {
            Ok(_) => self.at(&clone),
            Err(SyncError::UnknownRevision { url: clone, .. }) => {
                eprintln!("note: {clone} lacks the commit {commit}, so that comes from {url}");
                self.at(url)
            }
            Err(error) => Err(error),
        }
    }

    pub(super) fn at(&mut self, url: &str) -> Result<&mut Repository> {
        let url = self.redirections.get(url).map_or(url, String::as_str);
        Ok(match self.opened.entry(url.to_owned()) {
            Entry::Occupied(opened) => opened.into_mut(),
            Entry::Vacant(place) => place.insert(Repository::new(url, "sha1")?),
        })
    }
}

pub(super) struct Repository {
    url: String,
    folder: Scratch,
    commits: HashMap<String, String>,
    has_history: bool,
}

impl Repository {
    /// Nothing is fetched until a commit is asked for.
    fn new(url: &str, hash: &str) -> Result<Self> {
        let folder = Scratch::new().map_err(cannot("make a temporary folder"))?;
        let repository =
            Self { url: url.to_owned(), folder, commits: HashMap::new(), has_history: false };
        // The hash must be the remote's, whatever the user has set for new repositories.
        output(
            repository
                .git(&["init", "--bare", "--quiet", "--template="])
                .env("GIT_DEFAULT_HASH", hash),
        )?;
        Ok(repository)
    }

    /// Fetches a branch, a tag or a commit, and gives its whole commit id.
    pub(super) fn commit(&mut self, revision: &str) -> Result<String> {
        if let Some(commit) = self.commits.get(revision) {
            return Ok(commit.clone());
        }
        if revision.is_empty() || revision.starts_with(['-', '+']) || revision.contains([':', '*'])
        {
            return Err(SyncError::MalformedRevision(revision.to_owned()));
        }
        let url = without_user(&self.url);
        eprintln!("fetching {} from {url}", spec_core::one_line(revision));
        let depth: &[&str] = if self.has_history { &[] } else { &["--depth=1"] };
        let name = if self.fetch(depth, &[revision]).is_ok()
            || (self.change_to_sha256()? && self.fetch(depth, &[revision]).is_ok())
        {
            "FETCH_HEAD"
        } else {
            // A server cannot be asked for an abbreviated id.
            self.fetch_history().map_err(|cause| SyncError::Unreachable {
                url: url.clone(),
                cause: Box::new(cause),
            })?;
            revision
        };
        let found = output(&mut self.git(&[
            "rev-parse",
            "--verify",
            "--quiet",
            &format!("{name}^{{commit}}"),
        ]));
        let found =
            found.map_err(|_| SyncError::UnknownRevision { url, revision: revision.to_owned() })?;
        let commit = String::from_utf8_lossy(&found).trim().to_owned();
        self.commits.extend([revision, &commit].map(|name| (name.to_owned(), commit.clone())));
        Ok(commit)
    }

    /// Every file of a commit that has been fetched, by its path.
    pub(super) fn tree(&self, commit: &str) -> Result<BTreeMap<String, Blob>> {
        let listing = output(&mut self.git(&["ls-tree", "-r", "-z", commit]))?;
        let entry = |line: &str| {
            let (details, path) = line.split_once('\t')?;
            let id = details.rsplit(' ').next()?.to_owned();
            Some((path.to_owned(), Blob { id, is_regular: details.starts_with("100") }))
        };
        Ok(String::from_utf8_lossy(&listing).split('\0').filter_map(entry).collect())
    }

    /// The content of each blob, exactly as it was committed.
    pub(super) fn contents(&self, blobs: &[&Blob]) -> Result<Vec<Vec<u8>>> {
        let ids = || {
            let mut file = tempfile::tempfile()?;
            blobs.iter().try_for_each(|blob| writeln!(file, "{}", blob.id))?;
            file.rewind().map(|()| file)
        };
        let ids = ids().map_err(cannot("write a temporary file"))?;
        let batch = output(self.git(&["cat-file", "--batch=%(objectsize)"]).stdin(ids))?;
        let mut rest = &batch[..];
        let mut next = || {
            let (size, after) = rest.split_at(rest.iter().position(|byte| *byte == b'\n')?);
            let (content, after) =
                after[1..].split_at_checked(str::from_utf8(size).ok()?.parse().ok()?)?;
            rest = after.get(1..)?;
            Some(content.to_vec())
        };
        blobs
            .iter()
            .map(|blob| next().ok_or_else(|| SyncError::MissingObject(blob.id.clone())))
            .collect()
    }

    /// Starts afresh if nothing has been fetched and the remote hashes with SHA-256. Gives whether it did.
    fn change_to_sha256(&mut self) -> Result<bool> {
        let head =
            || output(&mut self.git(&["ls-remote", "--", &self.url, "HEAD"])).unwrap_or_default();
        let must_change = self.commits.is_empty()
            && !self.has_history
            && head().iter().position(|byte| *byte == b'\t') == Some(SHA256_DIGITS);
        if must_change {
            *self = Self::new(&self.url, "sha256")?;
        }
        Ok(must_change)
    }

    fn fetch_history(&mut self) -> Result {
        if !self.has_history {
            let is_shallow = self.folder.path().join("shallow").exists();
            let depth: &[&str] = if is_shallow { &["--unshallow"] } else { &[] };
            self.fetch(depth, &["+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*"])?;
            self.has_history = true;
        }
        Ok(())
    }

    fn fetch(&self, options: &[&str], references: &[&str]) -> Result {
        let mut git = self.git(&["fetch", "--no-tags", "--no-auto-gc"]);
        git.args(options).args(["--", &self.url]).args(references);
        if std::io::stderr().is_terminal() {
            // Git then shows its own progress.
            git.stderr(Stdio::inherit());
        }
        output(&mut git).map(drop)
    }

    fn git(&self, arguments: &[&str]) -> Command {
        let mut git = Command::new("git");
        // A git hook has these set, for the user's own repository.
        for name in ["GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY", "GIT_COMMON_DIR"] {
            git.env_remove(name);
        }
        git.env("GIT_DIR", self.folder.path()).args(arguments);
        git
    }
}

fn output(git: &mut Command) -> Result<Vec<u8>> {
    let output = git.output().map_err(SyncError::NoGit)?;
    match output.status.success() {
        true => Ok(output.stdout),
        false => Err(SyncError::Git(String::from_utf8_lossy(&output.stderr).trim().to_owned())),
    }
}

/// `url` as it may be shown and stored: an HTTP one can have a password or a token before its host.
pub(super) fn without_user(url: &str) -> String {
    let Some((scheme, rest)) =
        url.split_once("://").filter(|(scheme, _)| scheme.starts_with("http"))
    else {
        return url.to_owned();
    };
    let authority = rest.split('/').next().unwrap_or_default();
    format!("{scheme}://{}", &rest[authority.rfind('@').map_or(0, |at| at + 1)..])
}

#[cfg(test)]
mod tests {
    use super::without_user;

    #[test]
    fn a_token_is_never_kept() {
        assert_eq!(
            without_user("https://me:t@ken@example.invalid/a@b"),
            "https://example.invalid/a@b"
        );
        assert_eq!(without_user("ssh://git@example.invalid/a"), "ssh://git@example.invalid/a");
    }
}
