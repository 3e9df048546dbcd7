//! What the tests of this crate share: fixtures run without a compiler, and crates built by cargo.

mod fixture;
mod project;

use std::path::{Path, PathBuf};

pub use fixture::{Fixture, mini, official};
pub use project::{Output, Project, cargo_spec, run, target_dir};

/// The top of the repository.
pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this crate is in the workspace")
}

/// The folder that `SPEC_UPSTREAM` names.
pub fn upstream() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join(std::env::var_os("SPEC_UPSTREAM").expect("SPEC_UPSTREAM is set"))
}
