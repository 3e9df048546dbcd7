//! What a server is, and what a case asks of one.

#[cfg(feature = "planner")]
mod facts;
#[cfg(feature = "planner")]
mod requirements;
mod secrets;
#[cfg(feature = "planner")]
mod version;

#[cfg(feature = "planner")]
pub use facts::{ServerFacts, Topology};
#[cfg(feature = "planner")]
pub(crate) use requirements::Condition;
#[cfg(feature = "planner")]
pub use requirements::{Malformed, Requirements};
pub use secrets::{has_secrets, without_secrets};
#[cfg(feature = "planner")]
pub use version::Version;

/// The variable that declares the server at build time.
pub const DECLARATION_VARIABLE: &str = "SPEC_SERVER";
/// The variable that names the server at run time.
pub const URI_VARIABLE: &str = "MONGODB_URI";
