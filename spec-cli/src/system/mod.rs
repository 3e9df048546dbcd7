//! Files, processes, signals and the terminal.

pub(crate) mod children;
pub(crate) mod error;
pub(crate) mod files;
pub(crate) mod open_files;
pub(crate) mod output;
pub(crate) mod path;
pub(crate) mod relay;
pub(crate) mod scratch;
pub(crate) mod secrets;
pub(crate) mod signals;
pub(crate) mod sources;
pub(crate) mod status_line;
pub(crate) mod watchdog;
