//! What a server is, and what a case asks of one.

#[cfg(feature = "planner")]
mod facts;
#[cfg(feature = "planner")]
mod requirements;
mod secrets;
mod uris;
#[cfg(feature = "planner")]
mod version;

#[cfg(feature = "planner")]
pub use facts::{ServerFacts, Topology};
#[cfg(feature = "planner")]
pub(crate) use requirements::Condition;
#[cfg(feature = "planner")]
pub use requirements::{Malformed, Requirements};
pub use secrets::{has_secrets, without_secrets};
pub use uris::{
    BALANCER_VARIABLES, URI_VARIABLE, URIS_VARIABLE, percent_decoded, percent_encoded, uris,
};
#[cfg(feature = "planner")]
pub use version::Version;

/// The variable that declares the server at build time.
pub const DECLARATION_VARIABLE: &str = "SPEC_SERVER";
