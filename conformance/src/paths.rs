//! Where things are.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs};

/// The `mongod` of the release that the project is tested on.
pub static MONGOD: LazyLock<PathBuf> = LazyLock::new(|| mongod_of("8.0"));

/// The `mongod` of a release, which is installed if need be.
pub fn mongod_of(version: &str) -> PathBuf {
    let installed = version.parse().and_then(spec_runtime_cli::Release::install);
    installed.unwrap_or_else(|error| panic!("{error}"))
}

/// The top of the repository.
pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this crate is in the workspace")
}

/// The known files of this crate's suites.
pub(crate) fn known_files() -> Vec<PathBuf> {
    let files = fs::read_dir(repository().join("conformance/known")).unwrap();
    files.map(|file| file.unwrap().path()).collect()
}

/// The folder that `SPEC_UPSTREAM` names.
pub fn upstream() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join(env::var_os("SPEC_UPSTREAM").expect("SPEC_UPSTREAM is set"))
}

/// The folder that `SPEC_SUITES` names.
pub fn suites() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join(env::var_os("SPEC_SUITES").expect("SPEC_SUITES is set"))
}

/// The fixtures that each show one way for a runner to give a wrong result.
pub fn faults() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("faults")
}
