//! One spelling for each Extended JSON value that has several.

use serde_json::{Map, Value, json};

/// The one spelling of a wrapper that has several. One that is malformed is left as it is.
pub(crate) fn canonical(wrapper: &Map<String, Value>) -> Map<String, Value> {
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
    let regex = || {
        let mut fields = wrapper.get("$regularExpression")?.as_object()?.clone();
        let options = fields.get("options")?.as_str()?.split("").collect();
        let options = spec_core::sorted_by_text::<&str>(options, |option| option).concat();
        fields.insert("options".to_owned(), options.into());
        Some(("$regularExpression", fields.into()))
    };
    let respelled = modern_binary()
        .or_else(regex)
        .or_else(|| Some(("$numberDecimal", decimal(text("$numberDecimal")?)?.into())))
        .or_else(|| Some(binary(text("$binary")?, text("$type")?)))
        .or_else(|| Some(binary(&base64(&from_hex(&text("$uuid")?.replace('-', ""))?), "04")))
        .or_else(|| Some(("$oid", text("$oid")?.to_lowercase().into())))
        .or_else(|| Some(("$date", epoch_millis(text("$date")?)?.into())));
    respelled.map_or_else(
        || wrapper.clone(),
        |(key, value)| {
            let mut respelled = Map::new();
            respelled.insert(key.to_owned(), value);
            respelled
        },
    )
}

/// A Decimal128 as its sign, digits and exponent. `1e3` is `1E+3`, but `1000` is another value.
fn decimal(text: &str) -> Option<String> {
    let text = text.to_ascii_lowercase();
    let sign = if text.starts_with('-') { "-" } else { "" };
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(&text);
    match unsigned {
        "nan" => return Some("NaN".to_owned()),
        "inf" | "infinity" => return Some(format!("{sign}Infinity")),
        _ => {}
    }
    let (number, exponent) = unsigned.split_once('e').unwrap_or((unsigned, "0"));
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let digits = [whole, fraction].concat();
    let coefficient: u128 = digits.parse().ok().filter(|_| !digits.starts_with('+'))?;
    let exponent = i64::from(exponent.parse::<i32>().ok()?) - fraction.len() as i64;
    Some(format!("{sign}{coefficient}E{exponent}"))
}

pub(crate) fn from_hex(hex: &str) -> Option<Vec<u8>> {
    let digits: Vec<u32> = hex.chars().map(|digit| digit.to_digit(16)).collect::<Option<_>>()?;
    let pairs = digits.chunks_exact(2);
    pairs.remainder().is_empty().then(|| pairs.map(|pair| (pair[0] * 16 + pair[1]) as u8).collect())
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
            let [hhmm] = numbers(&offset.replacen(':', "", 1), ':')?;
            (hhmm / 100 * 60 + hhmm % 100) * if sign == "-" { -1 } else { 1 }
        }
    };
    // Years are counted from March, which puts the leap day last.
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    let days = year * 365 + leap_days + (153 * month + 2) / 5 + day - 719_469;
    Some((((days * 24 + hour) * 60 + minute - zone_minutes) * 60 + second) * 1000 + millis)
}
