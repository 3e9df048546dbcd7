//! Blames an error on what pasted text brought along, where the line looks right.

use spec_core::{Position, invisible_name};

use super::error::ReadError;

/// `error`, which also names the first such character on its line or the `lines_before` it.
pub(super) fn explain(error: ReadError, text: &str, lines_before: usize) -> ReadError {
    if text.split('\n').nth(error.position.line - 1).is_some_and(|line| line.starts_with("```")) {
        let position = Position { column: 1, ..error.position };
        return ReadError::new(position, "a Markdown code fence is not data; remove this line");
    }
    let first = error.position.line.saturating_sub(lines_before + 1);
    let mut nearby = text.split('\n').enumerate().take(error.position.line).skip(first);
    let Some((position, name)) = nearby.find_map(|(index, line)| {
        let (column, name) = first_suspect(line)?;
        Some((Position { line: index + 1, column }, name))
    }) else {
        return error;
    };
    let message = format!("{}; there is {name} at {position}, so retype that part", error.message);
    ReadError { message, ..error }
}

/// The name of the character that makes an unquoted YAML `key` of what looks like a list's item. The
/// item would otherwise be lost from its list, with no error.
pub(super) fn in_list_item(key: &str) -> Option<String> {
    // This runs for every key, unoptimised.
    if let [b'0'..=b'~', ..] = key.as_bytes() {
        return None;
    }
    let is_blank = |character| character == ' ' || invisible_name(character).is_some();
    let rest = key.trim_start_matches(is_blank).strip_prefix('-')?;
    let start = &key[..key.len() - rest.trim_start_matches(is_blank).len()];
    start.chars().find_map(invisible_name).filter(|_| rest.starts_with(is_blank))
}

/// The column and the name of the first such character that is in no string or comment.
fn first_suspect(line: &str) -> Option<(usize, String)> {
    let (mut open_quote, mut previous) = (None, ' ');
    for (index, character) in line.chars().enumerate() {
        match (open_quote, character) {
            (Some('"'), '"') if previous == '\\' => {}
            (Some(quote), _) => open_quote = Some(quote).filter(|quote| *quote != character),
            (None, '"' | '\'') if !previous.is_alphanumeric() => open_quote = Some(character),
            (None, '#') if previous == ' ' => return None,
            (None, '“' | '”' | '„' | '‘') => {
                return Some((index + 1, format!("a typographic quote ({character})")));
            }
            (None, _) => {
                if let Some(name) = invisible_name(character) {
                    return Some((index + 1, name));
                }
            }
        }
        previous = character;
    }
    None
}
