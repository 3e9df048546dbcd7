//! Connection strings and URI options.

mod adapter;
pub(super) mod read;
mod runner;

pub use adapter::{ConnectionString, ConnectionStringDriver, Host};
pub(crate) use runner::run;
