//! Colour and width.

use std::env;
use std::io::{self, IsTerminal};

use spec_core::one_line;

#[derive(Clone, Copy)]
pub(crate) enum Colour {
    #[cfg(feature = "runners")]
    Dim = 2,
    Red = 31,
    Green = 32,
}

pub(crate) fn has_colour() -> bool {
    let is_set = |name| env::var_os(name).is_some_and(|value| !value.is_empty() && value != "0");
    !is_set("NO_COLOR") && (is_set("CLICOLOR_FORCE") || io::stderr().is_terminal())
}

impl Colour {
    pub(crate) fn paint(self, text: &str) -> String {
        if has_colour() { format!("\x1b[{}m{text}\x1b[0m", self as u8) } else { text.to_owned() }
    }
}

/// `text` without the marks that [`Colour::paint`] added. Any other escape in it is spelt out already.
pub(super) fn without_colours(text: &str) -> String {
    let mut pieces = text.split("\x1b[");
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |plain, piece| plain + piece.split_once('m').map_or(piece, |(_, rest)| rest))
}

/// `text` on one line of at most `width` characters.
pub(crate) fn shorten(text: &str, width: usize) -> String {
    // Passwords are hidden before the text is cut, since half a password would not be recognised.
    let text = spec_core::without_secrets(text);
    match text.char_indices().nth(width) {
        Some((end, _)) => visible(&text[..end]) + "…",
        None => visible(&text),
    }
}

/// `text` with an escape for each character that shows as nothing, or as a plain space.
fn visible(text: &str) -> String {
    let mut shown = String::new();
    for character in one_line(text).chars() {
        let has_no_width =
            matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}');
        if has_no_width || (character.is_whitespace() && character != ' ') {
            shown.extend(character.escape_unicode());
        } else {
            shown.push(character);
        }
    }
    shown
}
