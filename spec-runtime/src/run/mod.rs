//! Runs a case: its threads, its event log, its deadline and its teardown.

#[cfg(feature = "tokio")]
mod asynchronous;
mod events;
mod expect;
#[cfg(feature = "server")]
mod ledger;
mod log;
mod panics;
mod scope;
mod supervise;
mod sync;
mod workers;

#[cfg(feature = "tokio")]
pub use asynchronous::block_on;
#[cfg(feature = "server")]
pub(crate) use asynchronous::shared_runtime;
pub use events::Events;
pub(crate) use expect::{Grace, Surplus, expect_events};
#[cfg(feature = "unified")]
pub(crate) use ledger::CursorId;
#[cfg(feature = "server")]
pub(crate) use ledger::Ledger;
pub(crate) use log::{Logged, Visibility};
pub(crate) use scope::{Activity, Scope};
pub(crate) use supervise::{Finished, Surroundings};
pub(crate) use sync::lock;
pub(crate) use workers::{Duty, Job, Raised, Step, Workers};
