//! Records what `SPEC_UPDATE` writes, so that `suite_is_current` can tell that from any other change.
//!
//! A receipt is a copy of the file, kept beside the test binary, since each test may have its own process.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// Notes that the file at `location` is about to hold `content`.
pub(super) fn issue(location: &Path, content: &[u8]) -> io::Result<()> {
    let receipt = place(location)?;
    fs::create_dir_all(receipt.parent().unwrap_or(&receipt))?;
    fs::write(receipt, content)
}

/// Whether the file at `location` holds what a test of this binary wrote there.
pub(crate) fn is_as_written(location: &Path) -> bool {
    let compare = || io::Result::Ok(fs::read(place(location)?)? == fs::read(location)?);
    compare().unwrap_or(false)
}

fn place(location: &Path) -> io::Result<PathBuf> {
    // The file itself may not exist yet.
    let folder = location.parent().unwrap_or(location).canonicalize()?;
    let whole = folder.join(location.file_name().unwrap_or_default());
    let hash = spec_core::stable_hash(&whole.to_string_lossy());
    Ok(env::current_exe()?.with_extension("spec-updates").join(format!("{hash:08x}")))
}
