//! A file or a folder for each command.

pub(crate) mod bless;
pub(crate) mod cells;
pub(crate) mod check;
pub(crate) mod env;
pub(crate) mod init;
pub(crate) mod report;
pub(crate) mod sync;
pub(crate) mod test;
