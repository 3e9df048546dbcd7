//! When two JSON values are equal. The order of keys and the spelling of strings never count.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};

use spec_core::{Number, PathStep, ValuePath, exact_decimal};

use super::key::json_spelling;
use super::packed::Json;

/// What the keys of the actual value were, before JSON made text of them.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Keys {
    Text,
    /// Some were numbers or booleans, so a fixture may spell them as YAML does, as in `0x10`.
    Typed,
}

/// Whether two numbers that are spelt differently are equal. The expected one is first.
pub(crate) type SameNumber = fn(Json<'_>, Json<'_>) -> bool;

/// `1` equals `1.0`. An actual integer must be exactly the number that the fixture spells. An actual
/// decimal came from a double, so it is compared with the double that is nearest to a fixture's decimal.
pub(crate) const BY_VALUE: SameNumber = |expected, actual| match actual.is_integer() {
    true => exact_decimal(expected.0) == exact_decimal(actual.0),
    false => {
        Number::parse(expected.0).is_some_and(|expected| Some(expected) == Number::parse(actual.0))
    }
};

/// The first place where two values, in compact JSON, differ.
pub fn first_difference(expected: &str, actual: &str) -> Option<ValuePath> {
    Some(compare(Json(expected), Json(actual), BY_VALUE, Keys::Text).err()?.path)
}

/// The first place where two values differ.
pub(crate) struct Unequal<'e, 'a> {
    /// Worded to follow the path of `expected`.
    pub(crate) problem: String,
    /// The way to `expected` from the whole that was compared.
    pub(crate) path: ValuePath,
    pub(crate) expected: Json<'e>,
    pub(crate) actual: Option<Json<'a>>,
    /// Whether `actual` has all that is expected, and more.
    pub(crate) has_extra: bool,
}

pub(crate) fn compare<'e, 'a>(
    expected: Json<'e>,
    actual: Json<'a>,
    same_number: SameNumber,
    keys: Keys,
) -> Result<(), Unequal<'e, 'a>> {
    let unequal = |problem: String, has_extra| {
        Err(Unequal {
            problem,
            path: ValuePath::default(),
            expected,
            actual: Some(actual),
            has_extra,
        })
    };
    if !(expected.is_object() && actual.is_object() || expected.is_array() && actual.is_array()) {
        return if is_same_scalar(expected, actual, same_number) {
            Ok(())
        } else {
            unequal("does not match".to_owned(), false)
        };
    }
    let (wanted, found) = (expected.children(), actual.children());
    let by_key = OnceCell::<HashMap<_, _>>::new();
    let by_key =
        || by_key.get_or_init(|| found.iter().rev().map(|(own, actual)| (own, actual)).collect());
    let as_found = |step: &PathStep| match step {
        PathStep::Key(key) if keys == Keys::Typed && !by_key().contains_key(step) => {
            json_spelling(key).map_or_else(|| step.clone(), PathStep::Key)
        }
        _ => step.clone(),
    };
    for (index, (step, child)) in wanted.iter().enumerate() {
        let in_place = found.get(index).filter(|(own, _)| own == step).map(|(_, actual)| actual);
        let elsewhere = || by_key().get(&as_found(step)).copied();
        let missing = || Unequal {
            problem: "is missing".to_owned(),
            path: ValuePath::default(),
            expected: *child,
            actual: None,
            has_extra: false,
        };
        let compared = in_place
            .or_else(elsewhere)
            .ok_or_else(missing)
            .and_then(|actual| compare(*child, *actual, same_number, keys));
        if let Err(unequal) = compared {
            let path =
                ValuePath::default().join(std::slice::from_ref(step)).join(unequal.path.steps());
            return Err(Unequal { path, ..unequal });
        }
    }
    if found.len() == wanted.len() && keys == Keys::Text {
        return Ok(());
    }
    // Two spellings of one number may have met the same key.
    let wanted_steps: HashSet<_> = wanted.iter().map(|(step, _)| as_found(step)).collect();
    match found.iter().find(|(step, _)| !wanted_steps.contains(step)) {
        Some((PathStep::Key(key), _)) => unequal(format!("has the unexpected key {key:?}"), true),
        None if found.len() == wanted.len() => Ok(()),
        _ => unequal(format!("has {} elements, not {}", found.len(), wanted.len()), true),
    }
}

fn is_same_scalar(a: Json<'_>, b: Json<'_>, same_number: SameNumber) -> bool {
    match (a.as_text(), b.as_text()) {
        _ if a.0 == b.0 => true,
        (Some(a), Some(b)) => a == b,
        _ => a.is_number() && b.is_number() && same_number(a, b),
    }
}
