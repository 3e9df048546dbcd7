//! Where a browser finds a git repository, and a file in it.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'_').remove(b'.').remove(b'~');

/// A repository's address on the web. It has no user and no password.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WebAddress(String);

impl WebAddress {
    /// The address of the repository that git fetches from `url`, unless that is a folder.
    pub(super) fn of(url: &str) -> Option<Self> {
        let (scheme, authority, path) = match url.split_once("://") {
            Some((scheme, rest)) => rest.split_once('/').map(|(own, path)| (scheme, own, path))?,
            None => url.split_once(':').map(|(own, path)| ("ssh", own, path))?,
        };
        let host = authority.rsplit('@').next()?;
        let (scheme, host) = match scheme {
            "http" | "https" => (scheme, host),
            // The port is not that of the web server, and a path from the root is one on that machine.
            "ssh" | "git" if !path.starts_with(['/', ':']) => ("https", host.split(':').next()?),
            _ => return None,
        };
        let is_of_a_host = |own: char| own.is_ascii_alphanumeric() || "-.:".contains(own);
        // One letter before a colon is a drive.
        let is_host = host.len() > 1 && host.chars().all(is_of_a_host);
        let path = path.split(['?', '#']).next()?.trim_end_matches('/');
        let path = path.strip_suffix(".git").unwrap_or(path);
        is_host.then(|| Self(format!("{scheme}://{host}/{path}")))
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    /// The page that shows the lines of the file `path` at `commit`.
    pub(super) fn of_file(&self, commit: &str, path: &str) -> String {
        let view = match self.0.split('/').nth(2) {
            Some("bitbucket.org") => "src",
            Some("codeberg.org") => "src/commit",
            _ => "blob",
        };
        // Markdown is otherwise rendered, and then has no lines.
        let query = if path.ends_with(".md") { "?plain=1" } else { "" };
        let [commit, path] = [commit, path].map(|text| utf8_percent_encode(text, ESCAPED));
        format!("{}/{view}/{commit}/{path}{query}", self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::WebAddress;

    #[test]
    fn a_remote_has_an_address_with_no_user_and_a_folder_has_none() {
        for url in [
            "https://me:token@example.invalid/o/r.git/",
            "https://example.invalid/o/r?token=secret",
            "git@example.invalid:o/r.git",
            "ssh://git@example.invalid:2222/o/r",
        ] {
            assert_eq!(WebAddress::of(url).unwrap().as_str(), "https://example.invalid/o/r");
        }
        for url in ["/home/ann/r", "../r", "file:///r", r"C:\r", "a/b:c", "box:/srv/r", "ext::a b"]
        {
            assert_eq!(WebAddress::of(url), None, "{url}");
        }
    }

    #[test]
    fn a_files_name_stays_text_in_its_address() {
        assert_eq!(
            WebAddress::of("https://example.invalid/o/r").unwrap().of_file("abc", "a b/#?é.md"),
            "https://example.invalid/o/r/blob/abc/a%20b/%23%3F%C3%A9.md?plain=1"
        );
    }
}
