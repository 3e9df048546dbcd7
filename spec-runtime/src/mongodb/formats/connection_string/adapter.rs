//! What a driver implements.

use serde_json::{Map, Value};

use crate::mongodb::driver::Error;

/// A driver's parser of connection strings.
///
/// ```
/// use spec_runtime::Error;
/// use spec_runtime::connection_string::{ConnectionString, ConnectionStringDriver, Host};
///
/// struct OneHostOnly;
///
/// impl ConnectionStringDriver for OneHostOnly {
///     fn parse(uri: &str, _warnings: &mut Vec<String>) -> Result<ConnectionString, Error> {
///         let name = uri.strip_prefix("mongodb://").ok_or_else(|| Error::new("no scheme"))?;
///         let mut parsed = ConnectionString::default();
///         parsed.hosts.push(Host::Tcp { name: name.to_owned(), port: None });
///         Ok(parsed)
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot run connection string fixtures",
    label = "the pattern matches connection string or URI option files",
    note = "implement `spec_runtime::connection_string::ConnectionStringDriver` for it, or narrow the pattern"
)]
pub trait ConnectionStringDriver: 'static {
    /// Parses and validates `uri`, and adds the driver's warnings to `warnings`. It must make no
    /// DNS look-up, even for `mongodb+srv://`.
    fn parse(uri: &str, warnings: &mut Vec<String>) -> Result<ConnectionString, Error>;
}

/// The parts that a driver found in a connection string.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ConnectionString {
    /// The hosts, in the order written.
    pub hosts: Vec<Host>,
    /// The user's name.
    pub username: Option<String>,
    /// The password.
    pub password: Option<String>,
    /// The database after the hosts.
    pub database: Option<String>,
    /// Each option that is set, under its name in a URI, in any letter case. Values are typed as
    /// in fixtures: `true`, `5000`, `["zlib"]`.
    pub options: Map<String, Value>,
}

/// One of a connection string's hosts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Host {
    /// A host name or an IP address.
    Tcp {
        /// The name or address, without brackets.
        name: String,
        /// The port, if the driver has one for it.
        port: Option<u16>,
    },
    /// The path of a Unix socket.
    Unix(String),
}
