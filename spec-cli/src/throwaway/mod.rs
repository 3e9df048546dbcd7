//! Deployments that are started on loopback for one run, and then removed.

mod deployment;
mod mongod;
mod secrets;

pub(crate) use deployment::{Deployment, start};
