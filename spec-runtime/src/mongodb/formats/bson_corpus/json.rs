//! Extended JSON that a fixture gives as text.

use serde_json::Value;
use spec_core::Number;

use crate::json::equality;
use crate::json::packed::Json;
use crate::mongodb::fixture::{Checked, Field, Kind};

pub(super) struct Text {
    pub(super) field: Field,
    pub(super) text: &'static str,
    value: Value,
}

impl Text {
    pub(super) fn read(field: &Field) -> Checked<Self> {
        let text = field.text()?;
        let value = serde_json::from_str(text)
            .map_err(|error| field.invalid(format!("must hold JSON: {error}")))?;
        Ok(Self { field: field.clone(), text, value })
    }

    /// The text of the Decimal128 that the document holds, if that is its one value.
    pub(super) fn decimal(&self) -> Option<&str> {
        self.value.as_object().filter(|fields| fields.len() == 1)?.values().next()?["$numberDecimal"].as_str()
    }

    pub(super) fn check(&self, actual: &str) -> Checked {
        let is_right = |read: Value| is_same(&self.value, &read) && !repeats_a_key(actual, &read);
        if serde_json::from_str(actual).is_ok_and(is_right) {
            return Ok(());
        }
        // As text, since the types that are under test would be lost in showing values.
        Err(self
            .field
            .fail(Kind::Differs, "does not match")
            .comparing_text(self.value.to_string(), actual))
    }
}

/// Spacing, escapes, key order and the spelling of a double do not count. Types and signs do.
fn is_same(expected: &Value, actual: &Value) -> bool {
    let [expected, actual] =
        [expected, actual].map(|value| with_doubles_respelt(value).to_string());
    let has_same_bits: equality::SameNumber = |a, b| match [a, b].map(|json| Number::parse(json.0))
    {
        [Some(Number::Double(a)), Some(Number::Double(b))] => a.to_bits() == b.to_bits(),
        _ => false,
    };
    equality::compare(Json(&expected), Json(&actual), has_same_bits, equality::Keys::Text).is_ok()
}

fn with_doubles_respelt(value: &Value) -> Value {
    let entry =
        |(key, value): (&String, &Value)| match finite(value).filter(|_| key == "$numberDouble") {
            Some(double) => (key.clone(), format!("{double:?}").into()),
            None => (key.clone(), with_doubles_respelt(value)),
        };
    match value {
        Value::Object(object) => object.iter().map(entry).collect(),
        Value::Array(items) => items.iter().map(with_doubles_respelt).collect(),
        scalar => scalar.clone(),
    }
}

/// Whether `text` has more keys than the value that was `read` from it, which keeps one of each.
fn repeats_a_key(text: &str, read: &Value) -> bool {
    let count_keys = |json: &str| {
        let without_escapes = json.replace("\\\\", "").replace("\\\"", "");
        without_escapes
            .split('"')
            .step_by(2)
            .map(|outside| outside.matches(':').count())
            .sum::<usize>()
    };
    count_keys(text) > count_keys(&read.to_string())
}

/// The double that a string spells as JSON would.
fn finite(value: &Value) -> Option<f64> {
    let text = value.as_str().filter(|text| text.trim() == *text)?;
    serde_json::from_str(text).ok()
}

#[cfg(test)]
mod tests {
    use super::is_same;

    #[test]
    fn spelling_does_not_count_but_types_and_signs_do() {
        let same = |a: &str, b: &str| {
            is_same(&serde_json::from_str(a).unwrap(), &serde_json::from_str(b).unwrap())
        };
        let double = |text: &str| format!(r#"{{"$numberDouble": "{text}"}}"#);
        assert!(same(&double("1.5E+3"), &double("1500.0")) && same("1.5E+3", "1500.0"));
        assert!(same(r#"{"a": "\u00e9", "b": 1}"#, r#"{"b":1,"a":"é"}"#));
        assert!(!same(&double("-0.0"), &double("0.0")) && !same("-0.0", "0.0"));
        assert!(
            ["+.5", ".5", "+0.5", " 0.5", "00.5"]
                .iter()
                .all(|odd| !same(&double("0.5"), &double(odd)))
        );
        assert!(!same(&double("Infinity"), &double("inf")) && !same("1.0", "1"));
        assert!(!same(r#"{"$numberDecimal": "1.0"}"#, r#"{"$numberDecimal": "1.00"}"#));
        assert!(!same(r#"{"$numberInt": "1"}"#, "1") && !same("{}", r#"{"a": null}"#));
    }
}
