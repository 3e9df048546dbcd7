//! The servers for a run: the user's own, or throwaways that are started on loopback and then removed.

mod access;
mod balancer;
mod choice;
mod cluster;
mod conda;
mod deployment;
mod error;
mod launcher;
mod parameter;
mod plan;
mod process;
mod programs;
mod release;
mod replica_set;
mod secrets;
mod supply;

pub(crate) use choice::Servers;
pub(crate) use error::ServerError;
pub(crate) use parameter::Parameter;
pub(crate) use plan::{MEMBER_COUNTS, Plan, SERVER_COUNTS, Source};
pub use process::{Process, Role};
pub use release::Release;
pub(crate) use supply::Supply;
