//! What a YAML scalar means under the 1.2 core schema.

use spec_core::exact_decimal;

use crate::Kind;

spec_core::error_enum! {
    /// Why a YAML value has no form in JSON.
    pub(super) enum ScalarError {
        UnknownTag { tag: String } => "the tag `{tag}` has no meaning in JSON; remove it";
        WrongTag { text: String, name: String } => "{text:?} is not a valid !!{name}; correct it, or remove the tag";
        NotFinite { text: String } => r#"JSON has no `{text}`; quote it, or write {{$numberDouble: "Infinity"}} or "NaN""#;
        OutOfRange { number: String } => "the number {number} is out of range; quote it to make it a string";
    }
}

/// The meaning of an unquoted, untagged scalar.
pub(super) fn plain(text: String) -> Result<Kind, ScalarError> {
    Ok(match text.as_bytes() {
        b"" | b"~" | b"null" | b"Null" | b"NULL" => Kind::Null,
        b"true" | b"True" | b"TRUE" => Kind::Bool(true),
        b"false" | b"False" | b"FALSE" => Kind::Bool(false),
        [b'0'..=b'9' | b'-' | b'+' | b'.', ..] => match number(&text)? {
            Some(json) => Kind::Number { written: (json != text).then(|| text.into()), json },
            None => Kind::String(text),
        },
        _ => Kind::String(text),
    })
}

/// The meaning of a scalar with the core tag `!!name`.
pub(super) fn tagged(name: &str, text: String) -> Result<Kind, ScalarError> {
    if name == "str" {
        return Ok(Kind::String(text));
    }
    let is_integer = |number: &str| !number.contains(['.', 'e']);
    match (name, plain(text.clone())?) {
        ("null", kind @ Kind::Null) | ("bool", kind @ Kind::Bool(_)) => Ok(kind),
        ("int", Kind::Number { json, written }) if is_integer(&json) => {
            Ok(Kind::Number { json, written })
        }
        ("float", Kind::Number { json, written }) if is_integer(&json) => {
            Ok(Kind::Number { json: json + ".0", written })
        }
        ("float", kind @ Kind::Number { .. }) => Ok(kind),
        _ => Err(ScalarError::WrongTag { text, name: name.to_owned() }),
    }
}

/// The JSON spelling of `text`, if it is a number.
fn number(text: &str) -> Result<Option<String>, ScalarError> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    for (prefix, radix) in [("0x", 16), ("0o", 8)] {
        let is_number =
            |digits: &&str| !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix));
        if let Some(digits) = text.strip_prefix(prefix).filter(is_number) {
            let value = u128::from_str_radix(digits, radix).map_err(|_| out_of_range(text))?;
            return Ok(Some(value.to_string()));
        }
    }
    if matches!(unsigned, ".inf" | ".Inf" | ".INF") || matches!(text, ".nan" | ".NaN" | ".NAN") {
        return Err(ScalarError::NotFinite { text: text.to_owned() });
    }
    // Rust's own grammar is the core schema's, but for the words `inf` and `nan`.
    if !unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
        return Ok(None);
    }
    match text.parse::<f64>() {
        // An integer keeps every digit, and zero its sign, as in JSON.
        Ok(float) if float.is_finite() && unsigned.bytes().all(|digit| digit.is_ascii_digit()) => {
            let (sign, digits) =
                (if text.starts_with('-') { "-" } else { "" }, unsigned.trim_start_matches('0'));
            Ok(Some(format!("{sign}{}", if digits.is_empty() { "0" } else { digits })))
        }
        Ok(float) if float.is_finite() => Ok(Some(decimal(text, float))),
        Ok(_) => Err(out_of_range(text)),
        Err(_) => Ok(None),
    }
}

/// The JSON for the decimal `text`, whose nearest double is `float`. Where rounding would make a
/// whole number of it, every digit is kept, so that it cannot pass for that integer.
pub(super) fn decimal(text: &str, float: f64) -> String {
    let shortest = format!("{float:?}");
    match (float.fract() == 0.0).then(|| exact_decimal(text)).flatten() {
        Some(exact) if Some(&exact) != exact_decimal(&shortest).as_ref() => {
            let (is_negative, digits, power) = exact;
            format!("{}{digits}e{power}", if is_negative { "-" } else { "" })
        }
        _ => shortest,
    }
}

pub(super) fn out_of_range(number: &str) -> ScalarError {
    ScalarError::OutOfRange { number: number.to_owned() }
}
