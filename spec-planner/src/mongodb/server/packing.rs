//! Carries a case's requirements to its test, which checks them again since editors run ignored tests.

use spec_core::Position;

use super::facts::Topology;
use super::requirements::{Condition, Requirements, conditions};
use crate::read::node::write_json_string;
use crate::read::{self, ReadError, Syntax};

impl Requirements {
    /// As JSON: the clauses, of alternatives, of conditions that are written as a fixture would.
    pub(crate) fn pack(&self) -> String {
        array(&self.clauses, |alternatives| array(alternatives, |all| array(all, pack_condition)))
    }

    /// A requirement that cannot be understood. Its case is not ignored: it runs, and fails.
    pub(crate) fn pack_error(ReadError { position, message }: &ReadError) -> String {
        format!("{position} {message}")
    }

    /// Reads the requirements, or the error, that the planner packed.
    pub fn unpack(packed: &str) -> Result<Self, ReadError> {
        let error =
            packed.split_once(' ').and_then(|(at, rest)| Some((Position::parse(at)?, rest)));
        if let Some((position, message)) = error {
            return Err(ReadError { position, message: message.to_owned() });
        }
        let mut requirements = Self::default();
        for clause in read::text(packed, Syntax::Json)?.items().unwrap_or_default() {
            let alternatives = clause.items().unwrap_or_default().iter().map(|all| {
                let entries =
                    all.items().unwrap_or_default().iter().filter_map(|one| one.entries()?.first());
                Ok(entries
                    .map(|(key, value)| conditions(key, value))
                    .collect::<Result<Vec<_>, _>>()?
                    .concat())
            });
            requirements.clauses.push(alternatives.collect::<Result<_, _>>()?);
        }
        Ok(requirements)
    }
}

fn array<T>(items: &[T], pack: impl Fn(&T) -> String) -> String {
    format!("[{}]", items.iter().map(pack).collect::<Vec<_>>().join(","))
}

fn pack_condition(condition: &Condition) -> String {
    let quoted = |text: &dyn ToString| {
        let mut json = String::new();
        write_json_string(&text.to_string(), &mut json);
        json
    };
    let names = |topologies: &[Topology]| array(topologies, |topology| quoted(&topology.name()));
    let (key, value) = match condition {
        Condition::AtLeast(version) => ("minServerVersion", quoted(version)),
        Condition::AtMost(version) => ("maxServerVersion", quoted(version)),
        Condition::SeriesAtMost(series) => {
            ("ignore_if_server_version_greater_than", quoted(series))
        }
        Condition::OneOf(topologies) => ("topologies", names(topologies)),
        Condition::NoneOf(topologies) => ("ignore_if_topology_type", names(topologies)),
        Condition::Auth(wanted) => ("auth", wanted.to_string()),
        Condition::AuthMechanism(name) => ("authMechanism", quoted(name)),
        Condition::Serverless(wanted) => {
            ("serverless", quoted(if *wanted { &"require" } else { &"forbid" }))
        }
        Condition::Csfle(wanted) => ("csfle", wanted.to_string()),
        Condition::Libmongocrypt(least) => {
            ("csfle", format!(r#"{{"minLibmongocryptVersion":{}}}"#, quoted(least)))
        }
        Condition::Parameter(name, value) => {
            ("serverParameters", format!("{{{}:{}}}", quoted(name), quoted(value)))
        }
    };
    format!(r#"{{"{key}":{value}}}"#)
}
