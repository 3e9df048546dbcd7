//! What the tests of a suite on a module call, and what `cargo spec` uses of the runners.

#[cfg(feature = "server")]
mod loaded;
mod module;
mod timeline;

#[cfg(feature = "server")]
pub use loaded::Loaded;
pub use module::{Module, run_module};
pub use spec_core::mongodb::Observes;

pub use super::formats::runner::Runner;
pub use super::formats::runners::*;
#[cfg(feature = "server")]
pub use super::server::{Admin, CommandError, probe, remove_lock_file};
