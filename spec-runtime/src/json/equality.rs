//! When two JSON values are equal. The order of keys and the spelling of strings never count.

use spec_core::{Number, ValuePath};

use super::packed::Json;

/// Whether two numbers that are spelt differently are equal.
pub(crate) type SameNumber = fn(Number, Number) -> bool;

/// `1` equals `1.0`.
pub(crate) const BY_VALUE: SameNumber = |a, b| a == b;

/// The first place where two values, in compact JSON, differ.
pub fn first_difference(expected: &str, actual: &str) -> Option<ValuePath> {
    let unequal = compare(Json(expected), Json(actual), BY_VALUE).err()?;
    Some(Json(expected).path_to(unequal.expected))
}

/// The first place where two values differ.
pub(crate) struct Unequal<'e, 'a> {
    /// Worded to follow the path of `expected`.
    pub(crate) problem: String,
    pub(crate) expected: Json<'e>,
    pub(crate) actual: Option<Json<'a>>,
}

pub(crate) fn compare<'e, 'a>(
    expected: Json<'e>,
    actual: Json<'a>,
    same_number: SameNumber,
) -> Result<(), Unequal<'e, 'a>> {
    let unequal = |problem: String| Err(Unequal { problem, expected, actual: Some(actual) });
    if !(expected.is_object() && actual.is_object() || expected.is_array() && actual.is_array()) {
        return if is_same_scalar(expected, actual, same_number) {
            Ok(())
        } else {
            unequal("does not match".to_owned())
        };
    }
    let (wanted, found) = (expected.children(), actual.children());
    for (index, (step, child)) in wanted.iter().enumerate() {
        let in_place = found.get(index).filter(|(own, _)| own == step);
        match in_place.or_else(|| found.iter().find(|(own, _)| own == step)) {
            Some((_, actual)) => compare(*child, *actual, same_number)?,
            None => {
                return Err(Unequal {
                    problem: "is missing".to_owned(),
                    expected: *child,
                    actual: None,
                });
            }
        }
    }
    if found.len() == wanted.len() {
        return Ok(());
    }
    match found.iter().find(|(step, _)| wanted.iter().all(|(own, _)| own != step)) {
        Some((spec_core::PathStep::Key(key), _)) => {
            unequal(format!("has the unexpected key {key:?}"))
        }
        _ => unequal(format!("has {} elements, not {}", found.len(), wanted.len())),
    }
}

fn is_same_scalar(a: Json<'_>, b: Json<'_>, same_number: SameNumber) -> bool {
    let number = |json: Json<'_>| Number::parse(json.0);
    match (a.as_text(), b.as_text()) {
        _ if a.0 == b.0 => true,
        (Some(a), Some(b)) => a == b,
        _ => {
            a.is_number()
                && b.is_number()
                && number(a).zip(number(b)).is_some_and(|(a, b)| same_number(a, b))
        }
    }
}
