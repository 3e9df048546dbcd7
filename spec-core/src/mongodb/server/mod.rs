//! What a server is, and what a case asks of one.

mod error;
mod facts;
mod name;
mod packing;
mod requirements;
mod version;

pub use error::FactError;
pub use facts::{ServerFacts, Topology};
pub use name::ServerName;
pub use requirements::{Condition, Extent, NEEDS_A_SERVER, Requirements};
pub use version::Version;
