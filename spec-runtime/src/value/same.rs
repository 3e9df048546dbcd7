//! Plain JSON equality: no placeholders and no Extended JSON. Key order does not count, and
//! numbers compare by value.

use super::embedded::Json;
use super::extended::Number;

/// The first place where two values differ.
pub(crate) struct Unequal<'e, 'a> {
    /// Worded to follow the path of `expected`.
    pub(crate) problem: String,
    pub(crate) expected: Json<'e>,
    pub(crate) actual: Option<Json<'a>>,
}

pub(crate) fn compare<'e, 'a>(expected: Json<'e>, actual: Json<'a>) -> Result<(), Unequal<'e, 'a>> {
    let unequal = |problem: String| Err(Unequal { problem, expected, actual: Some(actual) });
    if !(expected.is_object() && actual.is_object() || expected.is_array() && actual.is_array()) {
        return if is_same_scalar(expected, actual) {
            Ok(())
        } else {
            unequal("does not match".to_owned())
        };
    }
    let (wanted, found) = (expected.children(), actual.children());
    for (index, (step, child)) in wanted.iter().enumerate() {
        let in_place = found.get(index).filter(|(own, _)| own == step);
        match in_place.or_else(|| found.iter().find(|(own, _)| own == step)) {
            Some((_, actual)) => compare(*child, *actual)?,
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
        Some((spec_core::Step::Key(key), _)) => unequal(format!("has the unexpected key {key:?}")),
        _ => unequal(format!("has {} elements, not {}", found.len(), wanted.len())),
    }
}

fn is_same_scalar(a: Json<'_>, b: Json<'_>) -> bool {
    let number = |json: Json<'_>| {
        if json.is_integer() {
            json.0.parse().ok().map(Number::Integer)
        } else {
            json.0.parse().ok().map(Number::Double)
        }
    };
    match (a.as_text(), b.as_text()) {
        _ if a.0 == b.0 => true,
        (Some(a), Some(b)) => a == b,
        _ => a.is_number() && b.is_number() && number(a).is_some() && number(a) == number(b),
    }
}
