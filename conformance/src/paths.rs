//! Where things are.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// The `mongod` on `PATH`, or else the one that the repository installs.
pub static MONGOD: LazyLock<PathBuf> = LazyLock::new(|| {
    let path = env::var_os("PATH").unwrap();
    let on_path =
        env::split_paths(&path).map(|folder| folder.join("mongod")).find(|path| path.is_file());
    on_path.unwrap_or_else(|| {
        let output = Command::new(repository().join("scripts/install-mongod")).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap().trim_end().into()
    })
});

/// The top of the repository.
pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this crate is in the workspace")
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
