//! What a server is, and what a case asks of one.

mod facts;
mod requirements;
mod secrets;
mod version;

pub use facts::{ServerFacts, Topology};
pub(crate) use requirements::Condition;
pub use requirements::{Malformed, Requirements};
pub use secrets::{has_secrets, without_secrets};
pub use version::Version;

/// The variable that declares the server at build time.
pub const DECLARATION_VARIABLE: &str = "SPEC_SERVER";
/// The variable that names the server at run time.
pub const URI_VARIABLE: &str = "MONGODB_URI";
