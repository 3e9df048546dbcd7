//! Credentials in connection strings.

mod adapter;
pub(super) mod read;
mod runner;

pub use adapter::{AuthDriver, Credential};
pub(crate) use runner::run;
