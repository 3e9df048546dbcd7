//! The draft of the CMAP format, with several pools and `$$ref`.

mod adapter;
pub(super) mod read;
mod runner;

pub use adapter::{DraftDriver, EventType};
pub(crate) use runner::run;
