//! Numbers, compared by value.

use std::cmp::Ordering;

/// An integer or a double. Comparison is exact, and NaN equals NaN.
#[derive(Clone, Copy, Debug)]
pub enum Number {
    /// A number that is written with digits alone.
    Integer(i128),
    /// A number that has a fraction or an exponent.
    Double(f64),
}

impl Number {
    /// The number that `json` spells, unless it is an integer that is too wide.
    pub fn parse(json: &str) -> Option<Self> {
        if json.contains(['.', 'e', 'E']) {
            json.parse().ok().map(Self::Double)
        } else {
            json.parse().ok().map(Self::Integer)
        }
    }
}

/// The sign, the significant digits and the power of ten of a JSON or YAML decimal number. Two
/// spellings give the same three if their values are exactly equal.
pub fn exact_decimal(text: &str) -> Option<(bool, String, i64)> {
    let unsigned = text.trim_start_matches(['-', '+']);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let all = format!("{whole}{fraction}");
    let (digits, zeros) = (all.trim_matches('0'), all.len() - all.trim_end_matches('0').len());
    if digits.is_empty() {
        return Some((false, String::new(), 0));
    }
    let power = exponent.parse::<i64>().ok()?.checked_add(zeros as i64 - fraction.len() as i64)?;
    Some((text.starts_with('-'), digits.to_owned(), power))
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
