//! The variables that name servers, and the passwords in them.

mod secrets;
mod uris;

pub use secrets::{has_secrets, without_secrets};
pub use uris::{BALANCER_VARIABLES, URI_VARIABLE, URIS_VARIABLE, percent_decoded, uris};

/// The variable that declares the server at build time.
pub const DECLARATION_VARIABLE: &str = "SPEC_SERVER";
