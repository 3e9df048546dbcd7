//! Runs an auth case.

use serde_json::{Map, Value, json};

use super::adapter::{AuthDriver, Credential};
use super::read;
use crate::mongodb::fixture::{Checked, Field, Kind};
use crate::mongodb::formats::runner::Run;

pub(crate) fn run<D: AuthDriver>(Run { scope, header, case, .. }: &Run) -> Checked {
    let script = read::script(header, case)?;
    let outcome = scope.during("parsing", case, || Ok(D::credential(script.uri)))?;
    match (script.validity.check(outcome)?, &script.credential) {
        (None, _) | (_, None) => Ok(()),
        (Some(None), Some(expected)) if expected.is_null() => Ok(()),
        (Some(None), Some(expected)) => Err(expected.differs("was not configured", None)),
        (Some(Some(credential)), Some(expected)) if expected.is_null() => Err(expected
            .fail(Kind::Extra, "is null, but the driver would authenticate")
            .got_value(to_value(&credential))),
        (Some(Some(credential)), Some(expected)) => check_credential(expected, &credential),
    }
}

fn check_credential(expected: &Field, credential: &Credential) -> Checked {
    let actual = to_value(credential);
    expected.entries()?.iter().try_for_each(|(key, field)| match *key {
        "mechanism_properties" => check_properties(field, &credential.mechanism_properties),
        _ => field.equals(actual[key].clone()),
    })
}

/// The driver may have more properties than are listed, but none if null is expected.
fn check_properties(expected: &Field, actual: &Map<String, Value>) -> Checked {
    match expected.is_null() {
        true if actual.is_empty() => Ok(()),
        true => Err(expected.unmet(Kind::Extra, "must be unset", Value::from(actual.clone()))),
        false => (expected.entries()?.iter())
            .try_for_each(|(name, field)| field.equals(actual.get(*name).cloned())),
    }
}

fn to_value(credential: &Credential) -> Value {
    let Credential { username, password, source, mechanism, mechanism_properties } = credential;
    json!({
        "username": username, "password": password, "source": source, "mechanism": mechanism,
        "mechanism_properties": mechanism_properties,
    })
}
