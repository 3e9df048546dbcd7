//! The command monitoring format's placeholders, and where it allows extra keys.

use serde_json::Value;
use spec_core::Step;

use super::extended::{self, Number};
use super::{Matcher, Mismatch};

pub(super) enum Placeholder {
    CursorId,
    ErrorCode,
    ErrorMessage,
}

/// The keys of `path`, with `#` for each index.
fn shape(path: &[Step]) -> Vec<&str> {
    path.iter().map(|step| if let Step::Key(key) = step { key.as_str() } else { "#" }).collect()
}

fn is_error(shape: &[&str]) -> bool {
    matches!(shape, ["reply"] | ["reply", "writeErrors", "#"] | ["reply", "writeConcernError"])
}

pub(super) fn allows_extra_keys(path: &[Step]) -> bool {
    let shape = shape(path);
    is_error(&shape) || matches!(shape[..], ["command"] | ["reply", "cursor"])
}

/// What `expected` stands for at `path`. Anywhere else, such as in a document, 42 is just 42.
pub(super) fn placeholder(path: &[Step], expected: &Value) -> Option<Placeholder> {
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

impl Matcher {
    pub(super) fn monitoring_placeholder(
        &mut self,
        placeholder: Placeholder,
        expected: &Value,
        actual: Option<&Value>,
    ) -> Result<(), Mismatch> {
        let positive = actual.and_then(Number::of).filter(|number| *number > Number::Integer(0));
        match (placeholder, positive) {
            (Placeholder::ErrorMessage, _) => {
                let has_text = actual.and_then(Value::as_str).is_some_and(|text| !text.is_empty());
                self.require(has_text, "must be a message that is not empty", expected, actual)
            }
            (_, None) => Err(self.mismatch("must be a number above 0", expected, actual)),
            (Placeholder::ErrorCode, Some(_)) => Ok(()),
            (Placeholder::CursorId, Some(id)) => {
                let first = *self.cursor_id.get_or_insert(id);
                self.require(
                    id == first,
                    "must be the same cursor id as before",
                    &first.into(),
                    actual,
                )
            }
        }
    }
}
