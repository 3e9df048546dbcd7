//! The server parameters that the user asks for, and which processes get them.

use std::ffi::OsString;
use std::fmt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::str::FromStr;

pub(super) const SET_PARAMETER: &str = "--setParameter";
/// This parameter is about a deployment's clients. A shard and a config server refuse it, and members
/// that have it cannot open connections to one another.
pub(super) const ONLY_FOR_CLIENTS: &str = "requireApiVersion";

#[derive(Clone)]
pub(crate) struct Parameter {
    pub(crate) name: String,
    value: String,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "a parameter has a name of letters, digits, `.` and `_`, and a value, as in requireApiVersion=true"
)]
pub(crate) struct MalformedParameter;

impl Parameter {
    pub(crate) fn new(name: &str, value: String) -> Result<Self, MalformedParameter> {
        let is_allowed = |own: char| own.is_ascii_alphanumeric() || "._".contains(own);
        let is_name = !name.is_empty() && name.chars().all(is_allowed);
        is_name.then(|| Self { name: name.to_owned(), value }).ok_or(MalformedParameter)
    }

    /// The first name that two of `all` have.
    pub(crate) fn first_repeated(all: &[Self]) -> Option<&str> {
        let is_repeat = |at: &usize| all[..*at].iter().any(|own| own.name == all[*at].name);
        (0..all.len()).find(is_repeat).map(|at| &*all[at].name)
    }

    /// Whether `program` has this parameter. It is only made to print its configuration.
    fn is_known_to(&self, program: &Path) -> bool {
        let mut command = Command::new(program);
        command.args(["--outputConfig", SET_PARAMETER, &self.to_string()]).stdin(Stdio::null());
        !command.output().is_ok_and(|output| {
            let said =
                String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
            ["Unknown --setParameter", "Illegal --setParameter"]
                .iter()
                .any(|own| said.contains(own))
        })
    }
}

/// A server's `arguments`, without each parameter that is set again later, since a server refuses to
/// have one twice. So the user's value takes the place of ours.
pub(super) fn without_overridden(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let mut names = Vec::new();
    for at in (1..arguments.len()).rev() {
        let text = arguments.get(at).filter(|_| arguments[at - 1] == SET_PARAMETER);
        match text.and_then(|text| Some(text.to_str()?.split_once('=')?.0.to_owned())) {
            Some(name) if names.contains(&name) => drop(arguments.drain(at - 1..=at)),
            name => names.extend(name),
        }
    }
    arguments
}

/// The parameters of a deployment's `mongod` processes, and those of its routers.
#[derive(Clone, Default)]
pub(super) struct Shares {
    pub(super) mongod: Vec<Parameter>,
    pub(super) routers: Vec<Parameter>,
    /// Whether a replica set's members are to get [`ONLY_FOR_CLIENTS`] once they are connected.
    pub(super) requires_api_version_later: bool,
}

impl Shares {
    /// Gives `all` to each of the `members` of a deployment that has no routers.
    pub(super) fn of_members(all: &[Parameter], members: u8) -> Self {
        let is_later = |own: &Parameter| {
            members > 1 && own.name == ONLY_FOR_CLIENTS && matches!(&*own.value, "true" | "1")
        };
        Self {
            mongod: all.iter().filter(|own| !is_later(own)).cloned().collect(),
            routers: Vec::new(),
            requires_api_version_later: all.iter().any(is_later),
        }
    }

    /// Gives each of `all` to the programs of a cluster that have it. One that neither has goes to
    /// `mongod`, which then stops and says so.
    pub(super) fn of_cluster(all: &[Parameter], mongod: &Path, mongos: &Path) -> Self {
        let mut shares = Self::default();
        for parameter in all {
            let is_for_routers = parameter.is_known_to(mongos);
            shares.routers.extend(is_for_routers.then(|| parameter.clone()));
            if !is_for_routers
                || (parameter.name != ONLY_FOR_CLIENTS && parameter.is_known_to(mongod))
            {
                shares.mongod.push(parameter.clone());
            }
        }
        shares
    }
}

impl FromStr for Parameter {
    type Err = MalformedParameter;

    fn from_str(text: &str) -> Result<Self, MalformedParameter> {
        let (name, value) = text.split_once('=').ok_or(MalformedParameter)?;
        Self::new(name, value.to_owned())
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.name, self.value)
    }
}
