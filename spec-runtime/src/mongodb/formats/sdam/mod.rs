//! Server discovery and monitoring, with no server: responses and errors go in, and a topology and
//! its events come out.

mod adapter;
mod compare;
pub(super) mod read;
mod runner;

pub use adapter::{ApplicationError, Cause, SdamDriver, Stage};
pub(crate) use runner::run;

pub use crate::mongodb::driver::TopologyEventType;
