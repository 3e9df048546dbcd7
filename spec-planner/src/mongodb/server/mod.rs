//! What a server is, and what a case asks of one.

mod error;
mod facts;
mod name;
#[cfg(feature = "runners")]
mod needs;
#[cfg(feature = "runners")]
mod packing;
mod requirements;
mod version;

pub use error::FactError;
pub use facts::{ServerFacts, Topology};
pub use name::{ServerName, check_entries};
#[cfg(feature = "runners")]
pub use needs::Needs;
#[cfg(feature = "runners")]
pub(crate) use requirements::Condition;
pub use requirements::{Extent, Requirements};
pub use version::Version;
