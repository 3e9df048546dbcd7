//! Extended JSON: the BSON type that a JSON value stands for, and one spelling for each value.

use std::cmp::Ordering;

use serde_json::{Map, Value, json};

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
            ["$numberInt"] => Number::wrapped(object).map(|_| Self::Int)?,
            ["$numberLong"] => Number::wrapped(object).map(|_| Self::Long)?,
            ["$numberDouble"] => Number::wrapped(object).map(|_| Self::Double)?,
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

    /// Whether it compares by value with the other such types. Decimal128 does not.
    pub(crate) fn is_number(self) -> bool {
        matches!(self, Self::Int | Self::Long | Self::Double)
    }
}

/// An int32, an int64 or a double. Comparison is exact, and NaN equals NaN.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Number {
    Integer(i128),
    Double(f64),
}

impl Number {
    pub(crate) fn of(value: &Value) -> Option<Self> {
        match value {
            Value::Number(number) => {
                number.as_i128().map(Self::Integer).or_else(|| number.as_f64().map(Self::Double))
            }
            Value::Object(object) => Self::wrapped(object),
            _ => None,
        }
    }

    fn wrapped(object: &Map<String, Value>) -> Option<Self> {
        let (key, text) = object.iter().next().filter(|_| object.len() == 1)?;
        match key.as_str() {
            "$numberInt" | "$numberLong" => {
                text.as_str()?.parse::<i64>().ok().map(|integer| Self::Integer(integer.into()))
            }
            "$numberDouble" => text.as_str()?.parse().ok().map(Self::Double),
            _ => None,
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (*self, *other) {
            (Self::Integer(a), Self::Integer(b)) => Some(a.cmp(&b)),
            (Self::Double(a), Self::Double(b)) if a.is_nan() && b.is_nan() => Some(Ordering::Equal),
            (Self::Double(a), Self::Double(b)) => a.partial_cmp(&b),
            // Above 2^53 the conversion rounds, so a tie is settled as integers.
            (Self::Integer(a), Self::Double(b)) => {
                Some((a as f64).partial_cmp(&b)?.then(a.cmp(&(b as i128))))
            }
            (Self::Double(_), Self::Integer(_)) => other.partial_cmp(self).map(Ordering::reverse),
        }
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        match number {
            Number::Integer(integer) => json!(integer),
            Number::Double(double) if double.is_finite() => json!(double),
            Number::Double(double) => {
                json!({ "$numberDouble": double.to_string().replace("inf", "Infinity") })
            }
        }
    }
}

/// Whether `value` is the placeholder 42: an integer in any spelling, or the string.
pub(super) fn is_42(value: &Value) -> bool {
    value == "42" || matches!(Number::of(value), Some(Number::Integer(42)))
}

/// `value` with its numbers unwrapped, for people and for `serde`.
pub(crate) fn relaxed(value: &Value) -> Value {
    match (Number::of(value), value) {
        (Some(number), _) => number.into(),
        (None, Value::Array(items)) => items.iter().map(relaxed).collect(),
        (None, Value::Object(object)) => {
            object.iter().map(|(key, value)| (key.clone(), relaxed(value))).collect()
        }
        (None, scalar) => scalar.clone(),
    }
}

/// The one spelling of a wrapper that has several. One that is malformed is left as it is.
pub(super) fn canonical(wrapper: &Map<String, Value>) -> Map<String, Value> {
    let text = |key: &str| wrapper.get(key)?.as_str();
    let binary = |base64: &str, subtype: &str| {
        (
            "$binary",
            json!({ "base64": base64, "subType": format!("{:0>2}", subtype.to_lowercase()) }),
        )
    };
    let modern_binary = || {
        let fields = wrapper
            .get("$binary")?
            .as_object()
            .filter(|fields| fields.len() == 2 && wrapper.len() == 1)?;
        Some(binary(fields.get("base64")?.as_str()?, fields.get("subType")?.as_str()?))
    };
    let respelled = modern_binary()
        .or_else(|| Some(binary(text("$binary")?, text("$type")?)))
        .or_else(|| Some(binary(&base64(&from_hex(&text("$uuid")?.replace('-', ""))?), "04")))
        .or_else(|| Some(("$oid", text("$oid")?.to_lowercase().into())))
        .or_else(|| Some(("$date", epoch_millis(text("$date")?)?.into())));
    respelled
        .map_or_else(|| wrapper.clone(), |(key, value)| Map::from_iter([(key.to_owned(), value)]))
}

pub(crate) fn from_hex(hex: &str) -> Option<Vec<u8>> {
    let digits: Vec<u32> = hex.chars().map(|digit| digit.to_digit(16)).collect::<Option<_>>()?;
    let (pairs, odd) = digits.as_chunks();
    odd.is_empty().then(|| pairs.iter().map(|[high, low]| (high * 16 + low) as u8).collect())
}

pub(crate) fn base64(bytes: &[u8]) -> String {
    const ALPHABET: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let encode = |chunk: &[u8]| {
        let bits =
            (0..3).fold(0, |bits, at| bits << 8 | usize::from(chunk.get(at).copied().unwrap_or(0)));
        [0, 1, 2, 3].map(|at| {
            if at <= chunk.len() { char::from(ALPHABET[bits >> (18 - 6 * at) & 63]) } else { '=' }
        })
    };
    bytes.chunks(3).flat_map(encode).collect()
}

/// An RFC 3339 time as milliseconds since 1970.
fn epoch_millis(text: &str) -> Option<i64> {
    fn numbers<const N: usize>(text: &str, separator: char) -> Option<[i64; N]> {
        let parsed: Option<Vec<_>> =
            text.split(separator).map(|part| part.parse::<u16>().ok().map(i64::from)).collect();
        parsed?.try_into().ok()
    }
    let (date, time) = text.split_once('T')?;
    let (time, zone) = time.split_at(time.find(['Z', '+', '-'])?);
    let (time, fraction) = time.split_once('.').unwrap_or((time, ""));
    let ([year, month, day], [hour, minute, second]) = (numbers(date, '-')?, numbers(time, ':')?);
    let millis: i64 = format!("{fraction:0<3}").get(..3)?.parse().ok()?;
    let zone_minutes = match zone.split_at(1) {
        ("Z", "") => 0,
        (sign, offset) => {
            numbers(offset, ':').map(|[h, m]| (h * 60 + m) * if sign == "-" { -1 } else { 1 })?
        }
    };
    // Years are counted from March, which puts the leap day last.
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    let days = year * 365 + leap_days + (153 * month + 2) / 5 + day - 719_469;
    Some((((days * 24 + hour) * 60 + minute - zone_minutes) * 60 + second) * 1000 + millis)
}
