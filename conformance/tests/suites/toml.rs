//! The `toml` crate, on toml-test.

use serde_json::{Value, json};
use spec_runtime::{Case, spec_tests};
use toml::value::{Datetime, Offset};

#[spec_tests(
    "toml/**/*.toml",
    root = "${SPEC_SUITES}",
    read = "bytes",
    beside(expected = "{stem}.json"),
    strict,
    known = "known/toml.yml"
)]
fn toml_test(case: Case) {
    let parsed = toml::from_slice::<toml::Table>(case.bytes());
    if case.path().starts_with("toml/invalid/") {
        return assert!(parsed.is_err(), "the file was accepted");
    }
    let document = tagged(parsed.expect("the file is valid").into());
    case.beside("expected").expect("a valid file has its JSON").check_with("", document, is_same);
}

/// The suite's JSON, in which a scalar is its type and its text.
fn tagged(value: toml::Value) -> Value {
    let (kind, text) = match value {
        toml::Value::Table(table) => {
            return table.into_iter().map(|(key, value)| (key, tagged(value))).collect();
        }
        toml::Value::Array(items) => return items.into_iter().map(tagged).collect(),
        toml::Value::String(text) => ("string", text),
        toml::Value::Integer(number) => ("integer", number.to_string()),
        toml::Value::Float(number) => ("float", number.to_string()),
        toml::Value::Boolean(truth) => ("bool", truth.to_string()),
        toml::Value::Datetime(moment) => match (moment.date, moment.time, moment.offset) {
            (None, ..) => ("time-local", moment.to_string()),
            (_, None, _) => ("date-local", moment.to_string()),
            (.., None) => ("datetime-local", moment.to_string()),
            _ => ("datetime", moment.to_string()),
        },
    };
    json!({ "type": kind, "value": text })
}

/// Equality, but for the spelling of floats and times.
fn is_same(expected: &Value, actual: &Value) -> bool {
    match (expected, actual) {
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b))
        }
        (Value::Object(a), Value::Object(b)) if a.len() == b.len() => match scalar(actual) {
            Some(actual) => scalar(expected) == Some(actual),
            None => a.iter().all(|(key, a)| b.get(key).is_some_and(|b| is_same(a, b))),
        },
        _ => false,
    }
}

/// A scalar's type, and its value in one spelling.
fn scalar(tagged: &Value) -> Option<(&str, String)> {
    let (kind, text) = (tagged["type"].as_str()?, tagged["value"].as_str()?);
    let value = match kind {
        "float" => text.parse::<f64>().ok()?.to_string(),
        "string" | "integer" | "bool" => text.to_owned(),
        _ => {
            let mut moment: Datetime = text.parse().ok()?;
            if let Some(time) = &mut moment.time {
                time.second.get_or_insert(0);
                time.nanosecond.get_or_insert(0);
            }
            moment.offset = moment.offset.map(|offset| match offset {
                Offset::Custom { minutes: 0 } => Offset::Z,
                other => other,
            });
            moment.to_string()
        }
    };
    Some((kind, value))
}
