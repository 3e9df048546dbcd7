//! Files, processes, signals and the terminal.

pub(crate) mod atomic;
pub(crate) mod children;
pub(crate) mod output;
pub(crate) mod path;
pub(crate) mod scratch;
pub(crate) mod signals;
pub(crate) mod watchdog;
