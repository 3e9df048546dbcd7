//! A server's description, as `SPEC_SERVER` spells it.

use std::fmt;
use std::str::FromStr;

use super::error::FactError;
use super::version::Version;
use crate::variables::is_any_server;

/// How a deployment is arranged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topology {
    /// One `mongod`.
    Single,
    /// A replica set.
    ReplicaSet,
    /// A cluster behind `mongos`.
    Sharded,
    /// A cluster behind a load balancer.
    LoadBalanced,
}

impl Topology {
    /// Every topology.
    pub const ALL: [Self; 4] = [Self::Single, Self::ReplicaSet, Self::Sharded, Self::LoadBalanced];

    /// Whether clients talk to `mongos` routers.
    pub fn has_routers(self) -> bool {
        matches!(self, Self::Sharded | Self::LoadBalanced)
    }

    /// The name that fixtures and `SPEC_SERVER` use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Single => "single",
            Self::ReplicaSet => "replicaset",
            Self::Sharded => "sharded",
            Self::LoadBalanced => "load-balanced",
        }
    }
}

impl FromStr for Topology {
    type Err = FactError;

    fn from_str(text: &str) -> Result<Self, FactError> {
        // Every shard has been a replica set since MongoDB 3.6.
        let name = if text == "sharded-replicaset" { "sharded" } else { text };
        let known = Self::ALL.into_iter().find(|topology| topology.name() == name);
        known.ok_or_else(|| FactError::Topology {
            text: text.to_owned(),
            known: Self::ALL.map(Self::name),
        })
    }
}

/// Everything about a server that decides whether a case can run.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ServerFacts {
    /// The server's version.
    pub version: Version,
    /// The deployment's topology.
    pub topology: Topology,
    /// Whether clients authenticate.
    pub auth: bool,
    /// Whether it is Atlas Serverless. No server says so: only the user can.
    pub serverless: bool,
    /// Whether client-side encryption is available. Only the user can say so.
    pub csfle: bool,
    /// The version of libmongocrypt, if the user gives it as `csfle=VERSION`.
    pub libmongocrypt: Option<Version>,
    /// Server parameters by name. The elements of a list are joined by commas.
    pub parameters: Vec<(String, String)>,
}

impl ServerFacts {
    /// A server with no further facts.
    pub fn new(version: Version, topology: Topology) -> Self {
        Self {
            version,
            topology,
            auth: false,
            serverless: false,
            csfle: false,
            libmongocrypt: None,
            parameters: Vec::new(),
        }
    }

    /// The server that the value of `SPEC_SERVER` declares, unless that is unset, empty or `any`.
    pub fn declared(variable: Option<&str>) -> Result<Option<Self>, FactError> {
        let text = variable.filter(|text| !text.trim().is_empty() && !is_any_server(text));
        let declared = text.map(str::parse).transpose();
        declared.map_err(|cause| FactError::InVariable { cause: Box::new(cause) })
    }

    /// The value of the server parameter `name`.
    pub fn parameter(&self, name: &str) -> Option<&str> {
        self.parameters.iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }

    /// Whether this declaration is true of the server that was found to be `actual`.
    pub fn describes(&self, actual: &Self) -> bool {
        self.version.describes(actual.version)
            && (self.topology, self.auth) == (actual.topology, actual.auth)
            && self.parameters.iter().all(|(name, value)| actual.parameter(name) == Some(value))
    }
}

impl FromStr for ServerFacts {
    type Err = FactError;

    fn from_str(text: &str) -> Result<Self, FactError> {
        let mut words = text.split_whitespace();
        let version =
            words.next().and_then(|word| word.parse().ok()).ok_or(FactError::Incomplete)?;
        let mut facts = Self::new(version, words.next().ok_or(FactError::Incomplete)?.parse()?);
        for word in words {
            match (word, word.split_once('=')) {
                ("auth", _) => facts.auth = true,
                ("serverless", _) => facts.serverless = true,
                ("csfle", _) => facts.csfle = true,
                (_, Some(("csfle", version))) => {
                    (facts.csfle, facts.libmongocrypt) = (true, Some(version.parse()?));
                }
                (_, Some((name, value))) => {
                    facts.parameters.push((name.to_owned(), value.to_owned()))
                }
                (_, None) => return Err(FactError::Fact { word: word.to_owned() }),
            }
        }
        Ok(facts)
    }
}

impl fmt::Display for ServerFacts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.version, self.topology.name())?;
        for (holds, name) in
            [(self.auth, "auth"), (self.serverless, "serverless"), (self.csfle, "csfle")]
        {
            if holds {
                write!(f, " {name}")?;
            }
        }
        if let Some(version) = self.libmongocrypt {
            write!(f, "={version}")?;
        }
        self.parameters.iter().try_for_each(|(name, value)| write!(f, " {name}={value}"))
    }
}
