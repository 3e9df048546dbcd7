//! What tells one cell of a matrix from another.

use std::fmt;

use serde::{Deserialize, Serialize};
use spec_planner::mongodb::server::{ServerFacts, Topology, Version};

use super::text::Text;

const MAX_LABEL_CHARS: usize = 64;

/// Reports with the same id are parts of one cell.
#[derive(Clone, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub(crate) struct CellId {
    pub(crate) server: Server,
    pub(crate) label: Option<Label>,
}

#[derive(Clone, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub(crate) enum Server {
    Absent,
    /// A server that answered. Its facts have no parameters.
    Running(ServerFacts, Setup),
    /// A server that has not answered, so that its exact version is not known.
    Planned {
        /// The release or the program that was asked for.
        source: Text,
        topology: Topology,
        setup: Setup,
    },
    /// A saved report's name for a server, in a form that this release does not write.
    Named(Text),
}

/// The options of a deployment that its server's facts leave out.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub(crate) struct Setup {
    pub(crate) members: u8,
    pub(crate) tls: bool,
}

/// The user's name for one of several cells that have the same server.
#[derive(Clone, Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
pub(crate) struct Label(String);

#[derive(Debug, thiserror::Error)]
#[error("a label is one line of 1 to {MAX_LABEL_CHARS} characters, such as linux")]
pub(crate) struct MalformedLabel;

impl std::str::FromStr for Label {
    type Err = MalformedLabel;

    fn from_str(text: &str) -> Result<Self, MalformedLabel> {
        let fits = !text.trim().is_empty() && text.chars().count() <= MAX_LABEL_CHARS;
        (fits && spec_core::one_line(text) == text).then(|| Self(text.into())).ok_or(MalformedLabel)
    }
}

impl Label {
    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

impl Server {
    pub(crate) fn running(facts: &ServerFacts, setup: Setup) -> Self {
        Self::Running(ServerFacts { parameters: Vec::new(), ..facts.clone() }, setup)
    }

    /// The server's series and its topology, or else those that were asked for.
    pub(super) fn release_and_topology(&self) -> Option<(Version, Topology)> {
        match self {
            Self::Running(facts, _) => Some((facts.version.series(), facts.topology)),
            Self::Planned { source, topology, .. } => {
                Some((Version::dotted(source).ok()?.series(), *topology))
            }
            Self::Absent | Self::Named(_) => None,
        }
    }
}

impl CellId {
    /// The id without the server's patch release, since `--mongodb 8.0` installs the newest.
    pub(crate) fn series(&self) -> Self {
        let mut series = self.clone();
        if let Server::Running(facts, _) = &mut series.server {
            facts.version = facts.version.series();
        }
        series
    }

    /// The name in two lines, for a narrow column: the version, and then all else.
    pub(super) fn heading(&self) -> [String; 2] {
        let (first, server_rest) = match &self.server {
            Server::Absent => ("no server".to_owned(), String::new()),
            Server::Running(facts, setup) => {
                let version = facts.version.to_string();
                let rest = format!("{}{setup}", &facts.to_string()[version.len()..]);
                (version, rest)
            }
            Server::Planned { source, topology, setup } => {
                (source.to_string(), format!(" {}{setup}", topology.name()))
            }
            Server::Named(name) => (name.to_string(), String::new()),
        };
        [first, format!("{server_rest}{}", self.label_suffix()).trim_start().to_owned()]
    }

    pub(super) fn title(&self) -> String {
        let label = self.label_suffix();
        match &self.server {
            Server::Absent => format!("Conformance with no server{label}"),
            Server::Running(facts, _) => {
                format!("Conformance on MongoDB {} {}{label}", facts.version, facts.topology.name())
            }
            other => format!("Conformance on {other}{label}"),
        }
    }

    /// Whether the name has no text that the user chose, such as a label or a path.
    pub(super) fn is_in_our_words(&self) -> bool {
        self.label.is_none() && matches!(self.server, Server::Absent | Server::Running(..))
    }

    fn label_suffix(&self) -> String {
        // A label that was read from a file has not been checked.
        let shown = |label: &Label| format!(" [{}]", spec_core::one_line(&label.0));
        self.label.as_ref().map(shown).unwrap_or_default()
    }
}

/// Such as "8.0.23 sharded auth tls [linux]".
impl fmt::Display for CellId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.server, self.label_suffix())
    }
}

impl fmt::Display for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Absent => f.write_str("no server"),
            Self::Running(facts, setup) => write!(f, "{facts}{setup}"),
            Self::Planned { source, topology, setup } => {
                write!(f, "{source} {}{setup}", topology.name())
            }
            Self::Named(name) => name.fmt(f),
        }
    }
}

/// Each option that is not the default, after a space.
impl fmt::Display for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.members > 1 {
            write!(f, " members={}", self.members)?;
        }
        f.write_str(if self.tls { " tls" } else { "" })
    }
}
