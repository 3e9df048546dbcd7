//! A file or a folder for each command.

pub(crate) mod bless;
pub(crate) mod check;
pub(crate) mod check_suite;
pub(crate) mod env;
mod files;
pub(crate) mod init;
pub(crate) mod sync;
pub(crate) mod test;
pub(crate) mod twins;
