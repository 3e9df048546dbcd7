//! The names by which a known file's `seen_on` and `except` speak of servers.

use std::fmt;
use std::str::FromStr;

use super::error::FactError;
use super::facts::{ServerFacts, Topology};
use super::version::Version;

/// The last word of a name for servers without auth, and for servers with it.
const AUTH_WORDS: [&str; 2] = [" no-auth", " auth"];

/// The servers of one topology, such as `sharded`, or some of those, such as `8.0 sharded` or
/// `8.0.4 sharded no-auth`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ServerName {
    /// The numbers that the server's version starts with.
    pub version: Option<Version>,
    /// The server's topology.
    pub topology: Topology,
    /// Whether clients authenticate, if that matters.
    pub auth: Option<bool>,
}

impl ServerName {
    /// Whether `server` is one of those named.
    pub fn includes(&self, server: &ServerFacts) -> bool {
        self.topology == server.topology
            && self.version.is_none_or(|version| version.describes(server.version))
            && self.auth.is_none_or(|auth| auth == server.auth)
    }
}

impl ServerFacts {
    /// The name of the servers that have this one's release series and topology.
    pub fn series_name(&self) -> ServerName {
        ServerName { version: Some(self.version.series()), topology: self.topology, auth: None }
    }

    /// Whether this is one of the servers called `name`.
    pub fn has_name(&self, name: &str) -> bool {
        name.parse::<ServerName>().is_ok_and(|name| name.includes(self))
    }
}

impl FromStr for ServerName {
    type Err = FactError;

    fn from_str(text: &str) -> Result<Self, FactError> {
        let ending = |auth: bool| Some((text.strip_suffix(AUTH_WORDS[auth as usize])?, Some(auth)));
        let (text, auth) = ending(false).or(ending(true)).unwrap_or((text, None));
        let (version, topology) = match text.split_once(' ') {
            Some((version, topology)) => (Some(Version::dotted(version)?), topology),
            None => (None, text),
        };
        Ok(Self { version, topology: topology.parse()?, auth })
    }
}

impl fmt::Display for ServerName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.version.iter().try_for_each(|version| write!(f, "{version} "))?;
        f.write_str(self.topology.name())?;
        f.write_str(self.auth.map_or("", |auth| AUTH_WORDS[auth as usize]))
    }
}
