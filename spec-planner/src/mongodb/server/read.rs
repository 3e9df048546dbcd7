//! Reads server requirements, in every format's way of writing them.

use std::str::FromStr;

use spec_core::mongodb::server::{Condition, FactError, Requirements, Version};
use spec_core::suggest;

use crate::read::ReadError;
use crate::{Kind, Node};

/// The keys that a requirement may have.
#[rustfmt::skip]
const KEYS: [&str; 9] = [
    "minServerVersion", "maxServerVersion", "topology", "topologies", "auth", "authMechanism",
    "csfle", "serverless", "serverParameters",
];

/// Makes [`Requirements`] from the values of a file.
pub trait ReadRequirements: Default {
    /// The requirements in a list such as a known entry's `servers`, of which one element must be met.
    fn any_of(list: &Node) -> Result<Self, ReadError> {
        let mut requirements = Self::default();
        requirements.require_any(Some(list)).map(|()| requirements)
    }

    /// Adds those of `keys` that `object` has, such as a case's own `minServerVersion`.
    fn require_keys(&mut self, object: &Node, keys: &[&str]) -> Result<(), ReadError>;

    /// Adds a list of `runOnRequirements`, which has a schema to keep to.
    fn require_any_by_schema(&mut self, list: Option<&Node>) -> Result<(), ReadError>;

    /// Adds a list such as `runOn`, of which one entry must be met.
    fn require_any(&mut self, list: Option<&Node>) -> Result<(), ReadError>;
}

impl ReadRequirements for Requirements {
    fn require_keys(&mut self, object: &Node, keys: &[&str]) -> Result<(), ReadError> {
        for key in keys {
            if let Some(value) = object.get(key) {
                self.clauses.push(vec![conditions(key, value)?]);
            }
        }
        Ok(())
    }

    fn require_any_by_schema(&mut self, list: Option<&Node>) -> Result<(), ReadError> {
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

    fn require_any(&mut self, list: Option<&Node>) -> Result<(), ReadError> {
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

fn conditions(key: &str, value: &Node) -> Result<Vec<Condition>, ReadError> {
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
