//! Lists and runs the tests under `cargo test`.
//!
//! Cargo tells a program nothing of the tests that it runs. So `cargo spec` has cargo call a
//! [`stand_in`] for each test binary and for rustdoc, which keeps libtest's `log` and the exit status.
//! The first stand-in waits until a `dry_run` has listed every test.

mod doctests;
mod dry_run;
mod exchange;
mod filters;
mod log;
mod redirect;
mod run;
pub(crate) mod stand_in;

pub(super) use exchange::logs_in;
pub(super) use log::verdict_of;
pub(super) use run::run;
