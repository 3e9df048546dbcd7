//! One model of server requirements, for every format's way of writing them.

use std::fmt;

use super::facts::{ServerFacts, Topology};
use super::version::Version;

/// How the reason starts for a case that is ignored because no server can be used.
pub const NEEDS_A_SERVER: &str = "needs a server: ";

/// What a case asks of a server.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Requirements {
    /// Each clause must hold. A clause holds if all the conditions of any one alternative do.
    pub clauses: Vec<Vec<Vec<Condition>>>,
}

impl Requirements {
    /// The reason for ignoring a case with these requirements on `server`, if there is one. Only a
    /// runtime that `has_server_support` can use a server.
    pub fn obstacle(
        &self,
        server: Option<&ServerFacts>,
        has_server_support: bool,
    ) -> Option<String> {
        let remedy = match server {
            Some(server) if has_server_support => return self.unmet_by(server),
            Some(_) => "turn on the `server` feature of spec-runtime",
            None => "run `cargo spec test`, or set SPEC_SERVER and MONGODB_URI",
        };
        Some(format!("{NEEDS_A_SERVER}{remedy}"))
    }

    /// Why `server` will not do, if it will not.
    pub fn unmet_by(&self, server: &ServerFacts) -> Option<String> {
        self.clauses.iter().find_map(|alternatives| {
            let first_unmet = |conditions: &Vec<Condition>| {
                conditions
                    .iter()
                    .find(|condition| !condition.holds(server))
                    .map(Condition::to_string)
            };
            let unmet = alternatives.iter().map(first_unmet).collect::<Option<Vec<_>>>()?;
            Some(format!("needs {}", each_once(unmet).join(", or ")))
        })
    }

    /// The extent of each alternative.
    pub fn extents(&self) -> impl Iterator<Item = Extent> {
        self.clauses.iter().flatten().map(|conditions| {
            let mut extent =
                Extent { oldest: None, newest: None, topologies: Topology::ALL.into() };
            for condition in conditions {
                match condition {
                    Condition::AtLeast(version) => extent.oldest = Some(*version),
                    Condition::AtMost(version) => extent.newest = Some(*version),
                    Condition::OneOf(topologies) => extent.topologies.clone_from(topologies),
                    _ => {}
                }
            }
            extent
        })
    }

    /// The server parameters that the requirements ask about.
    pub fn parameters(&self) -> impl Iterator<Item = &str> {
        self.clauses.iter().flatten().flatten().filter_map(|condition| match condition {
            Condition::Parameter(name, _) => Some(name.as_str()),
            _ => None,
        })
    }

    /// Adds a condition that must hold.
    pub fn require(&mut self, condition: Condition) {
        self.clauses.push(vec![vec![condition]]);
    }
}

/// The versions and the topologies that one element of a list of requirements allows.
#[derive(Clone, Debug)]
pub struct Extent {
    /// The oldest version, if there is a limit.
    pub oldest: Option<Version>,
    /// The newest version, if there is a limit.
    pub newest: Option<Version>,
    /// The topologies.
    pub topologies: Vec<Topology>,
}

/// One thing that is asked of a server.
#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    /// It has this version or a later one.
    AtLeast(Version),
    /// It has this version or an earlier one.
    AtMost(Version),
    /// It is of this release series or an earlier one.
    SeriesAtMost(Version),
    /// It has one of these topologies.
    OneOf(Vec<Topology>),
    /// It has none of these topologies.
    NoneOf(Vec<Topology>),
    /// Clients must authenticate, or need not.
    Auth(bool),
    /// It offers this way to authenticate.
    AuthMechanism(String),
    /// It is Atlas Serverless, or is not.
    Serverless(bool),
    /// Client-side encryption is available, or is not.
    Csfle(bool),
    /// The driver has this version of libmongocrypt or a later one.
    Libmongocrypt(Version),
    /// The parameter with this name has this value.
    Parameter(String, String),
}

/// `items` in their order, without repeats.
fn each_once<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

impl Condition {
    fn holds(&self, server: &ServerFacts) -> bool {
        match self {
            Self::AtLeast(version) => server.version >= *version,
            Self::AtMost(version) => server.version <= *version,
            Self::SeriesAtMost(series) => server.version.series() <= *series,
            Self::OneOf(topologies) => topologies.contains(&server.topology),
            Self::NoneOf(topologies) => !topologies.contains(&server.topology),
            Self::Auth(wanted) => server.auth == *wanted,
            Self::Serverless(wanted) => server.serverless == *wanted,
            Self::Csfle(wanted) => server.csfle == *wanted,
            Self::Libmongocrypt(least) => server.libmongocrypt.is_some_and(|version| version >= *least),
            Self::AuthMechanism(name) => server
                .parameter("authenticationMechanisms")
                .is_some_and(|offered| offered.split(',').any(|offer| offer.eq_ignore_ascii_case(name))),
            Self::Parameter(name, wanted) => server.parameter(name).is_some_and(|value| {
                value == wanted || matches!((value.parse::<f64>(), wanted.parse::<f64>()), (Ok(a), Ok(b)) if a == b)
            }),
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = |topologies: &[Topology]| {
            each_once(topologies.iter().map(|topology| topology.name())).join(" or ")
        };
        let with = |wanted: &bool| if *wanted { "with" } else { "without" };
        match self {
            Self::AtLeast(version) => write!(f, "server {version} or later"),
            Self::AtMost(version) | Self::SeriesAtMost(version) => {
                write!(f, "server {version} or earlier")
            }
            Self::OneOf(topologies) => write!(f, "topology {}", names(topologies)),
            Self::NoneOf(topologies) => write!(f, "a topology other than {}", names(topologies)),
            Self::Auth(wanted) => write!(f, "a server {} auth", with(wanted)),
            Self::Serverless(wanted) => write!(f, "a server {} serverless", with(wanted)),
            Self::Csfle(wanted) => write!(f, "a set-up {} csfle", with(wanted)),
            Self::Libmongocrypt(version) => {
                write!(f, "libmongocrypt {version} or later, declared as csfle=VERSION")
            }
            Self::AuthMechanism(name) => {
                write!(f, "a server with {name} in authenticationMechanisms")
            }
            Self::Parameter(name, value) => write!(f, "a server with {name}={value}"),
        }
    }
}
