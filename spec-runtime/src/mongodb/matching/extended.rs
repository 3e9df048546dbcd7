//! Extended JSON: the BSON type, and the number, that a JSON value stands for.

use serde_json::{Map, Value, json};
pub(crate) use spec_core::Number;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BsonType {
    Double,
    String,
    Object,
    Array,
    Binary,
    Undefined,
    ObjectId,
    Bool,
    Date,
    Null,
    Regex,
    DbPointer,
    JavaScript,
    Symbol,
    JavaScriptWithScope,
    Int,
    Timestamp,
    Long,
    Decimal,
    MinKey,
    MaxKey,
}

impl BsonType {
    pub(crate) fn of(value: &Value) -> Self {
        match value {
            Value::Null => Self::Null,
            Value::Bool(_) => Self::Bool,
            Value::String(_) => Self::String,
            Value::Array(_) => Self::Array,
            Value::Number(number) => match number.as_i64().map(i32::try_from) {
                Some(Ok(_)) => Self::Int,
                Some(Err(_)) => Self::Long,
                None => Self::Double,
            },
            Value::Object(object) => Self::wrapped(object).unwrap_or(Self::Object),
        }
    }

    /// A wrapper with any other key, or a malformed number, is an object: nothing in it is lost.
    fn wrapped(object: &Map<String, Value>) -> Option<Self> {
        let keys: Vec<&str> = object.keys().take(3).map(String::as_str).collect();
        Some(match keys[..] {
            ["$numberInt"] => wrapped_number(object).map(|_| Self::Int)?,
            ["$numberLong"] => wrapped_number(object).map(|_| Self::Long)?,
            ["$numberDouble"] => wrapped_number(object).map(|_| Self::Double)?,
            ["$numberDecimal"] => Self::Decimal,
            ["$binary"] | ["$binary", "$type"] | ["$type", "$binary"] | ["$uuid"] => Self::Binary,
            ["$undefined"] => Self::Undefined,
            ["$oid"] => Self::ObjectId,
            ["$date"] => Self::Date,
            ["$regularExpression"] => Self::Regex,
            ["$dbPointer"] => Self::DbPointer,
            ["$code"] => Self::JavaScript,
            ["$code", "$scope"] | ["$scope", "$code"] => Self::JavaScriptWithScope,
            ["$symbol"] => Self::Symbol,
            ["$timestamp"] => Self::Timestamp,
            ["$minKey"] => Self::MinKey,
            ["$maxKey"] => Self::MaxKey,
            _ => return None,
        })
    }

    /// Whether this type compares by value with the other number types. Decimal128 does not.
    pub(crate) fn is_number(self) -> bool {
        matches!(self, Self::Int | Self::Long | Self::Double)
    }
}

/// The int32, int64 or double that `value` is, in any spelling.
pub(crate) fn number(value: &Value) -> Option<Number> {
    match value {
        Value::Number(number) => {
            number.as_i128().map(Number::Integer).or_else(|| number.as_f64().map(Number::Double))
        }
        Value::Object(object) => wrapped_number(object),
        _ => None,
    }
}

fn wrapped_number(object: &Map<String, Value>) -> Option<Number> {
    let (key, text) = object.iter().next().filter(|_| object.len() == 1)?;
    match key.as_str() {
        "$numberInt" | "$numberLong" => {
            text.as_str()?.parse::<i64>().ok().map(|integer| Number::Integer(integer.into()))
        }
        "$numberDouble" => text.as_str()?.parse().ok().map(Number::Double),
        _ => None,
    }
}

pub(crate) fn from_number(number: Number) -> Value {
    match number {
        Number::Integer(integer) => json!(integer),
        Number::Double(double) if double.is_finite() => json!(double),
        Number::Double(double) => {
            json!({ "$numberDouble": double.to_string().replace("inf", "Infinity") })
        }
    }
}

/// Whether `value` is the placeholder 42: an integer in any spelling, or the string.
pub(crate) fn is_42(value: &Value) -> bool {
    value == "42" || matches!(number(value), Some(Number::Integer(42)))
}

/// `value` with its numbers unwrapped, for people and for `serde`.
pub(crate) fn relaxed(value: &Value) -> Value {
    match (number(value), value) {
        (Some(number), _) => from_number(number),
        (None, Value::Array(items)) => items.iter().map(relaxed).collect(),
        (None, Value::Object(object)) => {
            let mut all = serde_json::Map::new();
            for (key, value) in object {
                all.insert(key.clone(), relaxed(value));
            }
            all.into()
        }
        (None, scalar) => scalar.clone(),
    }
}

pub(crate) fn shown(value: &Value) -> String {
    relaxed(value).to_string()
}
