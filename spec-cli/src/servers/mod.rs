//! The servers for a run: the user's own, or throwaways that are started on loopback and then removed.

mod choice;
mod deployment;
mod mongod;
mod secrets;

pub(crate) use choice::Servers;
pub use mongod::Mongod;
