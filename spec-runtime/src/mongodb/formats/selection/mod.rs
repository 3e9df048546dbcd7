//! Server selection: round-trip times, suitable servers, the latency window and max staleness.

mod adapter;
pub(super) mod names;
pub(super) mod read;
mod runner;

pub use adapter::{
    Mode, ReadPreference, Request, SelectionDriver, Server, ServerType, TagSet, TopologyType,
};
pub(crate) use runner::run;
