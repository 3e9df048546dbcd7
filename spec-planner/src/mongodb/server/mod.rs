//! What a server is, and what a case asks of one.

mod error;
mod facts;
mod needs;
mod packing;
mod requirements;
mod version;

pub use error::FactError;
pub use facts::{ServerFacts, Topology};
pub use needs::Needs;
pub(crate) use requirements::Condition;
pub use requirements::{Requirements, holds_on};
pub use version::Version;
