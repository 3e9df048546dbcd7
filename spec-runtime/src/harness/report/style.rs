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

/// Which of the characters that show as nothing, or as a plain space, are spelt out.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Escapes {
    All,
    /// All but those that follow a character outside ASCII. Those are part of ordinary text, as are the
    /// joiners in an emoji or a Persian word, and the spaces of Japanese.
    Stray,
}

/// `text` on one line of at most `width` characters.
pub(crate) fn shorten(text: &str, width: usize) -> String {
    Escapes::Stray.shorten(text, width)
}

impl Escapes {
    /// The escapes with which two texts do not look alike.
    pub(super) fn to_tell_apart(expected: &str, actual: &str) -> Self {
        let look = |text: &str| text.replace(|own| own == ' ' || is_invisible(own), "");
        if look(expected) == look(actual) { Self::All } else { Self::Stray }
    }

    /// `text` on one line of at most `width` characters.
    pub(super) fn shorten(self, text: &str, width: usize) -> String {
        // Passwords are hidden before the text is cut, since half a password would not be recognised.
        let text = spec_core::without_secrets(text);
        match text.char_indices().nth(width) {
            Some((end, _)) => self.applied_to(&text[..end]) + "…",
            None => self.applied_to(&text),
        }
    }

    fn applied_to(self, text: &str) -> String {
        let (mut shown, mut previous) = (String::new(), ' ');
        for character in one_line(text).chars() {
            let is_stray = previous.is_ascii() || is_invisible(previous);
            if is_invisible(character) && (is_stray || self == Self::All) {
                shown.extend(character.escape_unicode());
            } else {
                shown.push(character);
            }
            previous = character;
        }
        shown
    }
}

fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
        || (character.is_whitespace() && character != ' ')
}
