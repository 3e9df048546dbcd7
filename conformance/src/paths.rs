//! Where things are.

use std::path::{Path, PathBuf};

/// The top of the repository.
pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this crate is in the workspace")
}

/// The folder that `SPEC_UPSTREAM` names.
pub fn upstream() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join(std::env::var_os("SPEC_UPSTREAM").expect("SPEC_UPSTREAM is set"))
}

/// The folder that `SPEC_SUITES` names.
pub fn suites() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join(std::env::var_os("SPEC_SUITES").expect("SPEC_SUITES is set"))
}

/// The fixtures that each show one way for a runner to give a wrong result.
pub fn faults() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("faults")
}
