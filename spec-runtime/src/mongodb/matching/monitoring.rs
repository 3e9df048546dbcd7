//! The command monitoring format's placeholders, and where it allows extra keys.

use serde_json::Value;
use spec_core::PathStep;

use crate::mongodb::matching::extended;

pub(super) enum Placeholder {
    CursorId,
    ErrorCode,
    ErrorMessage,
}

/// The keys of `path`, with `#` for each index.
fn shape(path: &[PathStep]) -> Vec<&str> {
    path.iter().map(|step| if let PathStep::Key(key) = step { key.as_str() } else { "#" }).collect()
}

fn is_error(shape: &[&str]) -> bool {
    matches!(shape, ["reply"] | ["reply", "writeErrors", "#"] | ["reply", "writeConcernError"])
}

pub(super) fn allows_extra_keys(path: &[PathStep]) -> bool {
    let shape = shape(path);
    is_error(&shape) || matches!(shape[..], ["command"] | ["reply", "cursor"])
}

/// The placeholder that `expected` is, if `path` allows one. Anywhere else, such as in a document, 42
/// is just 42.
pub(super) fn placeholder(path: &[PathStep], expected: &Value) -> Option<Placeholder> {
    let is_42 = extended::is_42(expected);
    if !is_42 && expected != "" {
        return None;
    }
    match &shape(path)[..] {
        ["command", "getMore"]
        | ["command", "cursors", "#"]
        | ["reply", "cursor", "id"]
        | ["reply", "cursorsKilled" | "cursorsNotFound" | "cursorsAlive" | "cursorsUnknown", "#"]
            if is_42 =>
        {
            Some(Placeholder::CursorId)
        }
        [error @ .., "code"] if is_42 && is_error(error) => Some(Placeholder::ErrorCode),
        [error @ .., "errmsg"] if !is_42 && is_error(error) => Some(Placeholder::ErrorMessage),
        _ => None,
    }
}
