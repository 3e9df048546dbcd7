//! Releases of MongoDB, installed in the user's cache folder.
//!
//! Each is in a folder of its own, because a conda environment cannot be moved. A folder counts
//! only once its receipt is written, and the next install removes any folder without one.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::str::FromStr;
use std::{env, fmt};

use fs4::{FileExt, TryLockError};
use serde::{Deserialize, Serialize};
use spec_planner::mongodb::server::Version;

use super::conda::Tool;
use super::error::{Result, ServerError, unwritable};
use crate::system::error::cannot;
use crate::system::{files, signals};

const RECEIPT: &str = "installed.json";
const RECEIPT_VERSION: u32 = 1;
/// The oldest series that the `mongodb` crate can connect to.
const OLDEST: Version = Version::new(4, 4);

/// A version such as `8.0.23`, or the start of one.
#[derive(Clone, Copy)]
pub struct Release(pub(super) Version);

#[derive(Serialize, Deserialize)]
struct Receipt {
    version: u32,
    mongodb: String,
    /// The path of `mongod` from the receipt's folder.
    mongod: PathBuf,
}

impl Release {
    /// The path of its `mongod`. The network is used only if no installed version will do.
    pub fn install(self) -> Result<PathBuf> {
        let cache = cache_folder()?;
        if let Some(mongod) = self.installed_in(&cache) {
            return Ok(mongod);
        }
        let tool = Tool::on_path().ok_or_else(|| ServerError::NoCondaTool(self.to_string()))?;
        let lock = lock(&cache)?;
        // The run that held the lock may have installed this release.
        if let Some(mongod) = self.installed_in(&cache) {
            return Ok(mongod);
        }
        for unfinished in folders(&cache).filter(|folder| !folder.join(RECEIPT).exists()) {
            fs::remove_dir_all(unfinished).map_err(unwritable(&cache))?;
        }
        eprintln!(
            "{:>12} MongoDB {self} from conda-forge, with {}, in {}",
            "Installing",
            tool.name,
            cache.display()
        );
        let folder = tempfile::Builder::new().prefix(&format!("{self}-")).tempdir_in(&cache);
        let folder = folder.map_err(unwritable(&cache))?;
        let status = tool.install(self.0, folder.path(), &lock)?;
        if !status.success() {
            return Err(self.unknown_to(&tool).unwrap_or(ServerError::InstallFailed {
                tool: tool.name,
                wanted: self.to_string(),
                status,
            }));
        }
        let mongod = folder.path().join(tool.mongod());
        let version = version_of(&mongod, tool.name)?;
        let receipt = Receipt {
            version: RECEIPT_VERSION,
            mongodb: version.to_string(),
            mongod: tool.mongod(),
        };
        files::write(
            &folder.path().join(RECEIPT),
            serde_json::json!(receipt).to_string().as_bytes(),
        )?;
        eprintln!("{:>12} MongoDB {version}", "Installed");
        Ok(folder.keep().join(receipt.mongod))
    }

    pub(super) fn is_installed(self) -> bool {
        cache_folder().is_ok_and(|cache| self.installed_in(&cache).is_some())
    }

    /// The `mongod` of the newest installed version that this one stands for.
    fn installed_in(self, cache: &Path) -> Option<PathBuf> {
        let installed = |folder: PathBuf| {
            let receipt: Receipt =
                serde_json::from_slice(&fs::read(folder.join(RECEIPT)).ok()?).ok()?;
            let (version, mongod) = (receipt.mongodb.parse().ok()?, folder.join(receipt.mongod));
            let will_do =
                receipt.version == RECEIPT_VERSION && self.0.describes(version) && mongod.is_file();
            will_do.then_some((version, mongod))
        };
        folders(cache).filter_map(installed).max().map(|(_, mongod)| mongod)
    }

    fn unknown_to(self, tool: &Tool) -> Option<ServerError> {
        let mut versions = tool.versions();
        versions.retain(|version| *version >= OLDEST);
        let is_unknown =
            !versions.is_empty() && !versions.iter().any(|version| self.0.describes(*version));
        is_unknown.then(|| ServerError::UnknownRelease {
            wanted: self.to_string(),
            available: versions.iter().map(Version::to_string).collect(),
        })
    }
}

fn cache_folder() -> Result<PathBuf> {
    let named = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    Ok(named.or_else(dirs::cache_dir).ok_or(ServerError::NoCacheFolder)?.join("cargo-spec/mongodb"))
}

fn folders(cache: &Path) -> impl Iterator<Item = PathBuf> {
    let entries = fs::read_dir(cache).into_iter().flatten().flatten();
    entries
        .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
        .map(|entry| entry.path())
}

/// Waits until no other run is installing.
fn lock(cache: &Path) -> Result<File> {
    let open =
        || File::options().read(true).append(true).create(true).open(cache.join("install.lock"));
    let file = fs::create_dir_all(cache).and_then(|()| open()).map_err(unwritable(cache))?;
    let mut has_said_so = false;
    signals::poll::<_, ServerError>(|| match FileExt::try_lock(&file) {
        Ok(()) => Ok(Some(())),
        Err(TryLockError::Error(cause)) => Err(cannot("lock the cache folder")(cause).into()),
        Err(TryLockError::WouldBlock) => {
            if !std::mem::replace(&mut has_said_so, true) {
                eprintln!("{:>12} for another run to install MongoDB", "Waiting");
            }
            Ok(None)
        }
    })?;
    Ok(file)
}

/// The version of the `mongod` that `tool` has installed.
fn version_of(mongod: &Path, tool: &'static str) -> Result<Version> {
    let broken = |output| ServerError::InstallIsBroken { tool, output };
    let output = Command::new(mongod)
        .arg("--version")
        .output()
        .map_err(|error| broken(error.to_string()))?;
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    let version =
        text.lines().find_map(|line| line.strip_prefix("db version v")?.trim().parse().ok());
    version.ok_or_else(|| broken(text))
}

impl FromStr for Release {
    type Err = ServerError;

    fn from_str(text: &str) -> Result<Self> {
        let version = text.parse().ok().filter(|version: &Version| version.to_string() == text);
        match version {
            Some(version) if version >= OLDEST => Ok(Self(version)),
            Some(_) => Err(ServerError::TooOld { wanted: text.to_owned(), oldest: OLDEST }),
            None => Err(ServerError::MalformedRelease(text.to_owned())),
        }
    }
}

impl fmt::Display for Release {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// `8.0` stands for the newest of its series, so it is not `8.0.0`.
impl PartialEq for Release {
    fn eq(&self, other: &Self) -> bool {
        self.to_string() == other.to_string()
    }
}
