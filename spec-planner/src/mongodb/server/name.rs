//! How a known file speaks of servers: by requirements in `servers`, and by name in `seen_on` and `except`.

use std::fmt;
use std::str::FromStr;

use spec_core::Position;

use super::error::FactError;
use super::facts::{ServerFacts, Topology};
use super::requirements::Requirements;
use super::version::Version;
use crate::Node;
use crate::known::{self, Entry};
use crate::read::ReadError;

/// Fails if one of `entries` has a requirement or a server's name that cannot be read.
pub fn check_entries(entries: &[Entry]) -> Result<(), ReadError> {
    for entry in entries {
        entry.servers.iter().try_for_each(|list| Requirements::any_of(list).map(drop))?;
        for name in entry.except.iter().filter_map(|own| own.on.as_ref()).chain(&entry.seen_on) {
            let at = Position { line: entry.line, column: 1 };
            name.parse::<ServerName>().map_err(|cause| ReadError::new(at, cause.to_string()))?;
        }
    }
    Ok(())
}

impl known::Server for ServerFacts {
    fn meets(&self, requirements: &Node) -> bool {
        Requirements::any_of(requirements).is_ok_and(|all| all.unmet_by(self).is_none())
    }

    fn has_name(&self, name: &str) -> bool {
        name.parse::<ServerName>().is_ok_and(|name| name.includes(self))
    }
}

/// The servers of one topology, such as `sharded`, or those of them with one version, such as
/// `8.0 sharded` or `8.0.4 sharded`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ServerName {
    /// The numbers that the server's version starts with.
    pub version: Option<Version>,
    /// The server's topology.
    pub topology: Topology,
}

impl ServerName {
    /// The name of the servers that have the release series and the topology of `server`.
    pub fn series_of(server: &ServerFacts) -> Self {
        Self { version: Some(server.version.series()), topology: server.topology }
    }

    /// Whether `server` is one of those named.
    pub fn includes(&self, server: &ServerFacts) -> bool {
        self.topology == server.topology
            && self.version.is_none_or(|version| version.describes(server.version))
    }
}

impl FromStr for ServerName {
    type Err = FactError;

    fn from_str(text: &str) -> Result<Self, FactError> {
        Ok(match text.split_once(' ') {
            Some((version, topology)) => {
                Self { version: Some(Version::dotted(version)?), topology: topology.parse()? }
            }
            None => Self { version: None, topology: text.parse()? },
        })
    }
}

impl fmt::Display for ServerName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.version.iter().try_for_each(|version| write!(f, "{version} "))?;
        f.write_str(self.topology.name())
    }
}
