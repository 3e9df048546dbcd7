//! Compares a file that is not parsed with the text or the bytes that a function made.

use serde_json::Value;
use spec_core::Position;

use crate::failure::{ComparedAs, Comparison, Failure, Got, Kind};

/// Fails with `blame`, at the first byte that differs, unless `actual` is the JSON of `expected`.
pub(super) fn compare(
    expected: &[u8],
    actual: &str,
    blame: &dyn Fn(Kind, &str) -> Failure,
) -> Result<(), Failure> {
    let as_text = serde_json::from_str(actual).map(String::into_bytes);
    let actual: Vec<u8> = as_text.or_else(|_| serde_json::from_str(actual)).map_err(|_| {
        let problem = "is not parsed, so it can only be compared with text or bytes";
        blame(Kind::Incomparable, problem).got(Got::Value(actual.to_owned()))
    })?;
    compare_bytes(expected, actual, blame)
}

/// Fails with `blame`, at the first byte that differs, unless the two are the same.
pub(super) fn compare_bytes(
    expected: &[u8],
    actual: Vec<u8>,
    blame: &dyn Fn(Kind, &str) -> Failure,
) -> Result<(), Failure> {
    if expected == actual {
        return Ok(());
    }
    let same = expected.iter().zip(&actual).take_while(|(a, b)| a == b).count();
    let mut failure = blame(Kind::Differs, "does not match");
    failure.position = Some(position(expected, same));
    failure.notes.extend(saving_note(expected, &actual));
    let texts = [expected, &actual].map(as_json);
    let is_text = [expected, &actual]
        .iter()
        .all(|bytes| std::str::from_utf8(bytes).is_ok_and(|text| !text.contains('\0')));
    let compared_as =
        if is_text { ComparedAs::Values } else { ComparedAs::Bytes(expected.to_vec(), actual) };
    let [expected, actual] = texts;
    Err(failure.compared(Comparison::of_wholes(expected, actual, compared_as)))
}

/// The cause and the remedy, if two unequal texts differ only by how a file was saved or checked out.
pub(super) fn saving_note(expected: &[u8], actual: &[u8]) -> Option<String> {
    let (expected, actual) =
        (std::str::from_utf8(expected).ok()?, std::str::from_utf8(actual).ok()?);
    let unmarked = [expected, actual].map(|text| text.trim_start_matches('\u{feff}'));
    let [old, new] = unmarked.map(|text| text.replace("\r\n", "\n").replace('\r', "\n"));
    let note = if unmarked[0] == unmarked[1] {
        "only a byte-order mark differs; if an editor added it, save the file as UTF-8 without one"
    } else if old == new {
        "only the line ends differ. Git's `core.autocrlf` changes them on checkout; to stop that, mark \
         the fixtures `-text` in .gitattributes, and check them out again"
    } else if old.trim_end_matches('\n') == new.trim_end_matches('\n') {
        "only the line ends after the last line differ; an editor may add or remove them when it saves"
    } else {
        return None;
    };
    Some(note.to_owned())
}

/// Where the character that has byte number `index` is.
pub(super) fn position(bytes: &[u8], index: usize) -> Position {
    let is_start = |at: &usize| bytes.get(*at).is_none_or(|byte| !(0x80..0xc0).contains(byte));
    let start = (0..=index).rev().find(is_start).unwrap_or(0);
    Position::after(&String::from_utf8_lossy(&bytes[..start]))
}

/// A JSON string in which each byte that is not UTF-8 is spelt out.
fn as_json(bytes: &[u8]) -> String {
    let chunks = bytes
        .utf8_chunks()
        .map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii()));
    Value::String(chunks.collect()).to_string()
}
