//! What the tests of a suite on a module call, and what `cargo spec` uses of the runners.

#[cfg(feature = "server")]
pub(super) mod deployment;
#[cfg(feature = "server")]
mod loaded;
mod module;
#[cfg(feature = "server")]
mod server_test;
mod timeline;
mod undeclared;

#[cfg(feature = "server")]
pub use loaded::Loaded;
pub use module::{Module, run_module};
#[cfg(feature = "server")]
pub use server_test::ServerTest;
pub use spec_core::mongodb::Observes;

pub use super::formats::runner::Runner;
pub use super::formats::runners::*;
#[cfg(feature = "server")]
pub use super::server::{Admin, CommandError, probe, remove_lock_file};
