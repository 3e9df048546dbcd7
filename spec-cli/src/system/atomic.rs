//! Replaces a file so that it is whole or untouched, whenever this process is stopped.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use crate::system::output::Result;

pub(crate) fn write(path: &Path, content: &[u8]) -> Result {
    replace(path, content).map_err(|error| format!("cannot write {}: {error}", path.display()))
}

pub(crate) fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut builder = tempfile::Builder::new();
    // As for any new file, the umask then has its say.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut unfinished = builder.tempfile_in(folder)?;
    unfinished.write_all(content)?;
    if let Ok(old) = fs::metadata(path) {
        unfinished.as_file().set_permissions(old.permissions())?;
    }
    unfinished.persist(path).map(drop).map_err(io::Error::from)
}
