//! Carries requirements from the build to the running test.

use super::facts::Topology;
use super::requirements::{Condition, Requirements};
use crate::Position;
use crate::tokens::{Split, join};

const SOUND: &str = "sound";
const MALFORMED: &str = "malformed";
const PACKED: &str = "the planner packed this";

impl Requirements {
    /// The clauses, their alternatives and the conditions of those, as lists of [tokens](crate::tokens).
    pub fn pack(&self) -> String {
        let alternative = |all: &Vec<Condition>| join(all.iter().map(pack_condition));
        let clauses = self.clauses.iter().map(|any| join(any.iter().map(alternative)));
        join([SOUND, &join(clauses)])
    }

    /// A requirement that cannot be understood. Its case is not ignored: it runs, and fails.
    pub fn pack_error(position: Position, message: &str) -> String {
        join([MALFORMED, &position.to_string(), message])
    }

    /// Reads the requirements that were packed, or else the place and the message of their error.
    pub fn unpack(packed: &str) -> Result<Self, (Position, &str)> {
        let mut parts = Split(packed);
        if parts.text() == MALFORMED {
            return Err((Position::parse(parts.text()).expect(PACKED), parts.text()));
        }
        let alternative = |all| Split(all).map(unpack_condition).collect();
        let clauses = Split(parts.text()).map(|any| Split(any).map(alternative).collect());
        Ok(Self { clauses: clauses.collect() })
    }
}

fn pack_condition(condition: &Condition) -> String {
    let names = |topologies: &[Topology]| join(topologies.iter().map(|own| own.name()));
    let (kind, value) = match condition {
        Condition::AtLeast(version) => (">=", version.to_string()),
        Condition::AtMost(version) => ("<=", version.to_string()),
        Condition::SeriesAtMost(series) => ("series <=", series.to_string()),
        Condition::OneOf(topologies) => ("in", names(topologies)),
        Condition::NoneOf(topologies) => ("not in", names(topologies)),
        Condition::Auth(wanted) => ("auth", wanted.to_string()),
        Condition::AuthMechanism(name) => ("mechanism", name.clone()),
        Condition::Serverless(wanted) => ("serverless", wanted.to_string()),
        Condition::Csfle(wanted) => ("csfle", wanted.to_string()),
        Condition::Libmongocrypt(least) => ("libmongocrypt", least.to_string()),
        Condition::Parameter(name, value) => ("parameter", join([name, value])),
    };
    join([kind, &value])
}

fn unpack_condition(packed: &str) -> Condition {
    let mut parts = Split(packed);
    let (kind, value) = (parts.text(), parts.text());
    let version = || value.parse().expect(PACKED);
    let topologies = || Split(value).map(|name| name.parse().expect(PACKED)).collect();
    match kind {
        ">=" => Condition::AtLeast(version()),
        "<=" => Condition::AtMost(version()),
        "series <=" => Condition::SeriesAtMost(version()),
        "in" => Condition::OneOf(topologies()),
        "not in" => Condition::NoneOf(topologies()),
        "auth" => Condition::Auth(value == "true"),
        "mechanism" => Condition::AuthMechanism(value.to_owned()),
        "serverless" => Condition::Serverless(value == "true"),
        "csfle" => Condition::Csfle(value == "true"),
        "libmongocrypt" => Condition::Libmongocrypt(version()),
        "parameter" => {
            let mut parts = Split(value);
            Condition::Parameter(parts.text().to_owned(), parts.text().to_owned())
        }
        _ => unreachable!("{PACKED}"),
    }
}
