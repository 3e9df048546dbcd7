//! Runs a case: its threads, its event log, its deadline and its teardown.

#[cfg(feature = "tokio")]
mod asynchronous;
mod events;
mod expect;
mod log;
mod panics;
#[cfg(feature = "server")]
mod pending;
mod scope;
#[cfg(feature = "server")]
mod strays;
mod supervise;
mod workers;

#[cfg(feature = "tokio")]
pub use asynchronous::block_on;
#[cfg(feature = "server")]
pub(crate) use asynchronous::shared_runtime;
pub use events::Events;
pub(crate) use expect::{EventDeadline, Surplus, expect_events};
pub(crate) use log::{Logged, Visibility};
#[cfg(feature = "unified")]
pub(crate) use pending::CursorId;
#[cfg(feature = "server")]
pub(crate) use pending::PendingWork;
pub(crate) use scope::{Activity, Scope};
#[cfg(feature = "server")]
pub(crate) use strays::TestPath;
pub(crate) use supervise::{Finished, Surroundings};
pub(crate) use workers::{Job, MustDo, OperationResult, Raised, Workers};
