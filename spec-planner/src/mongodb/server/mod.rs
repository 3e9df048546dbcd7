//! Reads what a case, or an entry of a known file, asks of a server.

mod known;
#[cfg(feature = "runners")]
mod needs;
mod read;

pub use known::{check_entries, pack_servers};
#[cfg(feature = "runners")]
pub use needs::Needs;
pub use read::ReadRequirements;
#[cfg(feature = "runners")]
pub(crate) use spec_core::mongodb::server::Condition;
pub use spec_core::mongodb::server::{
    Extent, FactError, Requirements, ServerFacts, ServerName, Topology, Version,
};
