//! Command monitoring, in the format that preceded the unified one.
//!
//! **The collection that a fixture names is dropped** before each case.

mod adapter;
pub(super) mod read;
mod runner;

pub use adapter::{CommandMonitoringDriver, Operation};
pub(crate) use runner::run;
