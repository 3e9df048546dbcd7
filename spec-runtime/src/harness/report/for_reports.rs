//! A case's description and its failure, as the conformance report keeps them.
//!
//! They have no colours, no passwords and a bounded length. The log of events is left out, because
//! its times differ on every run.

use spec_core::protocol::outcomes::LINE_END;
use spec_core::table::Entry;
use spec_core::{one_line, without_secrets};

use super::failure::{Panics, explanation_lines};
use super::style::without_colours;
use crate::failure::Failure;
use crate::harness::suite::Suite;

const MAX_MESSAGE_CHARS: usize = 16_000;
const MAX_DESCRIPTION_CHARS: usize = 1_000;

pub(crate) fn description(entry: &Entry<'static>) -> String {
    one_line(&cut(without_secrets(entry.description), MAX_DESCRIPTION_CHARS, " "))
}

pub(crate) fn message(suite: &Suite, entry: &Entry<'static>, failure: &Failure) -> String {
    let mut text =
        without_colours(&explanation_lines(suite, entry, failure, Panics::Whole).join("\n"));
    if text.lines().any(|line| line.ends_with('…')) {
        text += "\n\nA … at the end of a line marks where a long value was cut.";
    }
    bounded(&text)
}

/// Any `text`, as a record's message.
pub(crate) fn bounded(text: &str) -> String {
    // Passwords are hidden before the text is cut, since half a password would not be recognised.
    let text = cut(without_secrets(text), MAX_MESSAGE_CHARS, "\n");
    Vec::from_iter(text.lines().map(one_line)).join(LINE_END.encode_utf8(&mut [0; 4]))
}

fn cut(text: String, max_chars: usize, separator: &str) -> String {
    let Some((end, _)) = text.char_indices().nth(max_chars) else { return text };
    let left_out = text[end..].chars().count();
    format!("{}…{separator}[cut here: {left_out} more characters are left out]", &text[..end])
}
