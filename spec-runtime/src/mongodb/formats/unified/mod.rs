//! The Unified Test Format, up to schema version 1.28.
//!
//! The runner owns the entity map, set-up, fail points, threads and every expectation. The driver
//! creates entities and runs named operations.
//!
//! **The collections in a fixture's `initialData` are dropped** before each case, and after a case
//! with a session, every session on the server is killed.

mod absence;
mod adapter;
mod assertions;
mod call;
mod context;
mod create;
mod data;
mod entities;
mod erased;
mod errors;
mod events;
mod fail_point;
mod logs;
mod observe;
pub(super) mod read;
mod runner;
mod sharding;
mod spans;
mod topology;
mod trial;

pub use adapter::{Operation, Output, SessionState, Target, TransactionState, UnifiedDriver, Wait};
pub(crate) use runner::run;

pub use crate::mongodb::driver::{LogComponent, LogLevel, TopologyEventType};
