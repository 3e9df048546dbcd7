//! Connection monitoring and pooling (CMAP).

mod adapter;
pub(super) mod read;
mod runner;

pub use adapter::{CmapDriver, PoolSetup};
pub(crate) use runner::run;

pub use crate::mongodb::driver::EventType;
pub use crate::mongodb::server::Endpoint;
