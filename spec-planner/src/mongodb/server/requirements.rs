//! One model of server requirements, for every format's way of writing them.

use std::fmt;
use std::str::FromStr;

use spec_core::suggest;

use super::error::FactError;
use super::facts::{ServerFacts, Topology};
use super::version::Version;
use crate::read::ReadError;
use crate::{Kind, Node};

/// The keys that a requirement may have.
#[rustfmt::skip]
const KEYS: [&str; 9] = [
    "minServerVersion", "maxServerVersion", "topology", "topologies", "auth", "authMechanism",
    "csfle", "serverless", "serverParameters",
];

/// What a case asks of a server.
#[derive(Clone, Debug, Default)]
pub struct Requirements {
    /// Each clause must hold. A clause holds if all the conditions of any one alternative do.
    pub(super) clauses: Vec<Vec<Vec<Condition>>>,
}

impl Requirements {
    /// The requirements in a list such as a known entry's `servers`, of which one element must be met.
    pub fn any_of(list: &Node) -> Result<Self, ReadError> {
        let mut requirements = Self::default();
        requirements.require_any(Some(list)).map(|()| requirements)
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

    /// The extent of each element of the list that [`any_of`](Self::any_of) read.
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

    pub(crate) fn require(&mut self, condition: Condition) {
        self.clauses.push(vec![vec![condition]]);
    }

    /// Adds those of `keys` that `object` has, such as a case's own `minServerVersion`.
    pub(crate) fn require_keys(&mut self, object: &Node, keys: &[&str]) -> Result<(), ReadError> {
        for key in keys {
            if let Some(value) = object.get(key) {
                self.clauses.push(vec![conditions(key, value)?]);
            }
        }
        Ok(())
    }

    /// Adds a list of `runOnRequirements`, which has a schema to keep to.
    pub(crate) fn require_any_by_schema(&mut self, list: Option<&Node>) -> Result<(), ReadError> {
        for requirement in list.and_then(Node::items).unwrap_or_default() {
            if requirement.entries().is_some_and(<[_]>::is_empty) {
                return Err(ReadError::at(
                    requirement,
                    "the requirement is empty; fill it in, or remove it",
                ));
            }
            for (key, value) in requirement.entries().unwrap_or_default() {
                match key.as_str() {
                    "minServerVersion" | "maxServerVersion" => drop(dotted(value)?),
                    _ if KEYS.contains(&key.as_str()) && key != "topology" => {}
                    _ => return Err(unknown(key, value)),
                }
            }
        }
        self.require_any(list)
    }

    /// Adds a list such as `runOn`, of which one entry must be met.
    pub(crate) fn require_any(&mut self, list: Option<&Node>) -> Result<(), ReadError> {
        let Some(list) = list else { return Ok(()) };
        let alternative = |entry: &Node| {
            let entries = entry
                .entries()
                .ok_or_else(|| ReadError::at(entry, "a requirement must be an object"))?;
            let each = entries.iter().map(|(key, value)| conditions(key, value));
            Ok(each.collect::<Result<Vec<_>, _>>()?.concat())
        };
        self.clauses.push(non_empty_list(list)?.iter().map(alternative).collect::<Result<_, _>>()?);
        Ok(())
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

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    AtLeast(Version),
    AtMost(Version),
    /// Compares major and minor only.
    SeriesAtMost(Version),
    OneOf(Vec<Topology>),
    NoneOf(Vec<Topology>),
    Auth(bool),
    AuthMechanism(String),
    Serverless(bool),
    Csfle(bool),
    Libmongocrypt(Version),
    Parameter(String, String),
}

pub(super) fn conditions(key: &str, value: &Node) -> Result<Vec<Condition>, ReadError> {
    let topologies = || non_empty_list(value)?.iter().map(parse).collect::<Result<_, _>>();
    let condition = match (key, &value.kind) {
        ("minServerVersion", _) => Condition::AtLeast(parse(value)?),
        ("maxServerVersion", _) => Condition::AtMost(parse(value)?),
        ("ignore_if_server_version_less_than", _) => {
            Condition::AtLeast(parse::<Version>(value)?.series())
        }
        ("ignore_if_server_version_greater_than", _) => {
            Condition::SeriesAtMost(parse::<Version>(value)?.series())
        }
        ("topology" | "topologies", _) => Condition::OneOf(topologies()?),
        ("ignore_if_topology_type", _) => Condition::NoneOf(topologies()?),
        ("auth" | "authEnabled", Kind::Bool(wanted)) => Condition::Auth(*wanted),
        ("authMechanism", Kind::String(name)) => Condition::AuthMechanism(name.clone()),
        ("csfle", Kind::Bool(wanted)) => Condition::Csfle(*wanted),
        ("csfle", Kind::Object(entries)) => match &entries[..] {
            [(key, version)] if key == "minLibmongocryptVersion" => {
                return Ok(vec![
                    Condition::Csfle(true),
                    Condition::Libmongocrypt(dotted(version)?),
                ]);
            }
            _ => {
                return Err(ReadError::at(
                    value,
                    "`csfle` must have the one key `minLibmongocryptVersion`",
                ));
            }
        },
        ("serverless", Kind::String(mode)) => match mode.as_str() {
            "allow" => return Ok(Vec::new()),
            "require" | "forbid" => Condition::Serverless(mode == "require"),
            _ => {
                return Err(ReadError::at(
                    value,
                    "`serverless` must be \"require\", \"forbid\" or \"allow\"",
                ));
            }
        },
        ("serverParameters", Kind::Object(entries)) if !entries.is_empty() => {
            let spelled = |value: &Node| match value.items() {
                Some(items) => items.iter().map(Node::to_plain).collect::<Vec<_>>().join(","),
                None => value.to_plain(),
            };
            return Ok(entries
                .iter()
                .map(|(name, value)| Condition::Parameter(name.clone(), spelled(value)))
                .collect());
        }
        _ if KEYS.contains(&key) => {
            return Err(ReadError::at(
                value,
                format!("the requirement `{key}` cannot be {}", value.to_json()),
            ));
        }
        _ => return Err(unknown(key, value)),
    };
    Ok(vec![condition])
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

fn unknown(key: &str, value: &Node) -> ReadError {
    let others: Vec<_> = KEYS.iter().filter(|known| **known != key).collect();
    ReadError::at(value, format!("unknown requirement `{key}`; {}", suggest::choices(key, &others)))
}

fn parse<T: FromStr<Err = FactError>>(node: &Node) -> Result<T, ReadError> {
    node.as_written().parse().map_err(|cause: FactError| ReadError::at(node, cause.to_string()))
}

fn dotted(node: &Node) -> Result<Version, ReadError> {
    Version::dotted(&node.as_written())
        .map_err(|cause: FactError| ReadError::at(node, cause.to_string()))
}

fn non_empty_list(node: &Node) -> Result<&[Node], ReadError> {
    node.items()
        .filter(|items| !items.is_empty())
        .ok_or_else(|| ReadError::at(node, "expected a list of one or more"))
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
