//! What a driver implements.

use serde_json::{Map, Value};

use crate::mongodb::driver::Error;

/// How a driver turns a connection string into a credential.
///
/// ```
/// use spec_runtime::Error;
/// use spec_runtime::auth::{AuthDriver, Credential};
///
/// struct NoAuth;
///
/// impl AuthDriver for NoAuth {
///     fn credential(uri: &str) -> Result<Option<Credential>, Error> {
///         if uri.contains('@') { Err(Error::unsupported("users")) } else { Ok(None) }
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot run auth fixtures",
    label = "the pattern matches auth files",
    note = "implement `spec_runtime::auth::AuthDriver` for it, or narrow the pattern"
)]
pub trait AuthDriver: 'static {
    /// The credential that a client made from `uri` would use, with its defaults filled in, or
    /// `None` if it would not authenticate. It must make no DNS look-up.
    fn credential(uri: &str) -> Result<Option<Credential>, Error>;
}

/// What a client authenticates with.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Credential {
    /// The user's name.
    pub username: Option<String>,
    /// The password.
    pub password: Option<String>,
    /// The database that holds the user.
    pub source: Option<String>,
    /// Such as `SCRAM-SHA-256`, or `None` if it is to be negotiated.
    pub mechanism: Option<String>,
    /// The mechanism's properties.
    pub mechanism_properties: Map<String, Value>,
}
