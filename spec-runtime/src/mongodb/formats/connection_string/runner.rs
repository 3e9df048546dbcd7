//! Runs a connection string case.

use std::net::Ipv4Addr;

use serde_json::{Map, Value, json};

use super::adapter::{ConnectionStringDriver, Host};
use super::read::{self, ExpectedAuth, ExpectedHost};
use crate::mongodb::fixture::{Checked, Field, Kind};
use crate::mongodb::formats::runner::Run;

pub(crate) fn run<D: ConnectionStringDriver>(Run { scope, header, case, .. }: &Run) -> Checked {
    let script = read::script(header, case)?;
    let mut warnings = Vec::new();
    let outcome = scope.during("parsing", case, || Ok(D::parse(script.uri, &mut warnings)))?;
    let parsed = script.validity.check(outcome)?;
    script.warning.check(warnings)?;
    let Some(parsed) = parsed else { return Ok(()) };

    if let Some((list, expected)) = &script.hosts {
        if expected.len() != parsed.hosts.len() {
            let problem =
                format!("lists {}, but the driver found {}", expected.len(), parsed.hosts.len());
            return Err(list
                .fail(Kind::Differs, problem)
                .got_value(Value::from_iter(parsed.hosts.iter().map(address)))
                .note(format!("it found {:?}", parsed.hosts)));
        }
        expected
            .iter()
            .zip(&parsed.hosts)
            .try_for_each(|(expected, host)| check_host(expected, host))?;
    }
    let ExpectedAuth { username, password, database } = &script.auth;
    for (expected, actual) in
        [(username, parsed.username), (password, parsed.password), (database, parsed.database)]
    {
        expected.as_ref().map_or(Ok(()), |expected| expected.equals(actual))?;
    }
    script
        .options
        .iter()
        .filter(|(_, expected)| !expected.is_null())
        .try_for_each(|(name, expected)| check_option(name, expected, &parsed.options))
}

fn check_host(expected: &ExpectedHost, host: &Host) -> Checked {
    let (kind, name, port) = match host {
        Host::Unix(path) => ("unix", path, None),
        Host::Tcp { name, port } if name.contains(':') => ("ip_literal", name, *port),
        Host::Tcp { name, port } if name.parse::<Ipv4Addr>().is_ok() => ("ipv4", name, *port),
        Host::Tcp { name, port } => ("hostname", name, *port),
    };
    expected.name.equals(name.as_str())?;
    expected.kind.as_ref().map_or(Ok(()), |expected| expected.equals(kind))?;
    expected.port.as_ref().map_or(Ok(()), |expected| expected.equals(port))
}

fn check_option(name: &str, expected: &Field, options: &Map<String, Value>) -> Checked {
    let mut found = options.iter().filter(|(key, _)| key.eq_ignore_ascii_case(name)).peekable();
    if found.peek().is_none() {
        return Err(expected.differs("is not among the driver's options", None));
    }
    found.try_for_each(|(_, actual)| expected.equals(actual.clone()))
}

fn address(host: &Host) -> Value {
    match host {
        Host::Unix(path) => json!({ "host": path }),
        Host::Tcp { name, port } => json!({ "host": name, "port": port }),
    }
}
