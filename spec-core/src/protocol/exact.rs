//! Text that must equal a failure's from its start to its end: a field of a data pin, or a whole pin
//! of version 3, which is a sentence.
//!
//! A pin is one line. Its marks are characters that [`escaped`] never lets through, so no answer can
//! pass for one: `…` is any text, `⏎` is a line end, and `‹` and `›` enclose a stand-in.

use super::pin::GAP;

pub(super) const LINE_END: char = '⏎';
/// A piece of a pin that has more bytes than this is written as its start and a hash.
const MAX_BYTES: usize = 240;
const KEPT_BYTES: usize = 120;

/// `text` on one line. No two texts give the same line.
pub fn escaped(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for character in text.chars() {
        let is_mark = matches!(character, GAP | LINE_END | '‹' | '›');
        let is_unseen =
            character.is_control() || character.is_whitespace() || character == '\u{feff}';
        match character {
            '\n' => line.push(LINE_END),
            ' ' => line.push(' '),
            _ if is_mark || is_unseen => {
                line += &stand_in(&format!("U+{:04X}", u32::from(character)))
            }
            _ => line.push(character),
        }
    }
    line
}

/// The mark for something that a pin names and does not spell out.
pub fn stand_in(name: &str) -> String {
    format!("‹{name}›")
}

/// `pin` for the case with this JSON alone. Cases with one description are numbered in order, so a
/// case that is added before another takes its name.
pub fn with_identity(case_json: &str, pin: &str) -> String {
    format!("case {:08x}: {pin}", crate::stable_hash(case_json))
}

/// The hash of the case that `pin` starts with, and the rest of it.
fn split_identity(pin: &str) -> Option<(&str, &str)> {
    let (hash, rest) = pin.strip_prefix("case ")?.split_at_checked(8)?;
    Some((hash, rest.strip_prefix(": ")?))
}

/// The hash of the case that `pin` is for, if it is for one alone.
pub fn identity(pin: &str) -> Option<&str> {
    split_identity(pin).map(|(hash, _)| hash)
}

/// `pin` without the identity of its case.
pub fn without_identity(pin: &str) -> &str {
    split_identity(pin).map_or(pin, |(_, rest)| rest)
}

/// `pin` as a known file stores it: each long piece between its gaps is cut to its start and a hash.
pub fn abbreviated(pin: &str) -> String {
    let short = |piece: &str| {
        if piece.len() <= MAX_BYTES {
            return piece.to_owned();
        }
        let end = (0..=KEPT_BYTES).rfind(|end| piece.is_char_boundary(*end)).unwrap_or(0);
        let (start, rest) = piece.split_at(end);
        start.to_owned()
            + &stand_in(&format!("{} more bytes, hash {:016x}", rest.len(), hash(rest)))
    };
    pin.split(GAP).map(short).collect::<Vec<_>>().join(&GAP.to_string())
}

/// Whether the failures `actual` are those that are `pinned`, one for one.
pub fn all_match<'a>(pinned: impl IntoIterator<Item = &'a str>, actual: &[String]) -> bool {
    let mut actual = actual.iter();
    let is_next = |pin| {
        actual.next().is_some_and(|own| matches(pin, own) || matches(pin, without_identity(own)))
    };
    pinned.into_iter().all(is_next) && actual.next().is_none()
}

/// Whether the text `actual` is `pinned` from its start to its end, but for the gaps.
pub(super) fn matches(pinned: &str, actual: &str) -> bool {
    let pieces: Vec<_> = pinned.split(GAP).map(Piece::read).collect();
    let mut from = 0;
    for (index, piece) in pieces.iter().enumerate() {
        let Some(latest) = actual.len().checked_sub(piece.len()).filter(|latest| *latest >= from)
        else {
            return false;
        };
        let first = if index + 1 == pieces.len() { latest } else { from };
        let last = if index == 0 { 0 } else { latest };
        match (first..=last).find(|start| {
            actual.get(*start..start + piece.len()).is_some_and(|text| piece.is(text))
        }) {
            Some(start) => from = start + piece.len(),
            None => return false,
        }
    }
    true
}

/// The part of a pin between two gaps.
struct Piece<'a> {
    start: &'a str,
    /// The length and the hash of what follows `start`, if the piece is abbreviated.
    rest: Option<(usize, u64)>,
}

impl<'a> Piece<'a> {
    fn read(text: &'a str) -> Self {
        let abbreviation = || {
            let (start, mark) = text.strip_suffix('›')?.rsplit_once('‹')?;
            let (length, hash) = mark.split_once(" more bytes, hash ")?;
            Some(Self {
                start,
                rest: Some((length.parse().ok()?, u64::from_str_radix(hash, 16).ok()?)),
            })
        };
        abbreviation().unwrap_or(Self { start: text, rest: None })
    }

    fn len(&self) -> usize {
        self.start.len().saturating_add(self.rest.map_or(0, |(length, _)| length))
    }

    /// `text` has this piece's length.
    fn is(&self, text: &str) -> bool {
        text.strip_prefix(self.start)
            .is_some_and(|rest| self.rest.is_none_or(|(_, own)| own == hash(rest)))
    }
}

/// FNV-1a in 64 bits, which no release may change.
fn hash(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}

#[cfg(test)]
mod tests {
    use super::{abbreviated, all_match, matches};

    #[test]
    fn a_pin_holds_from_end_to_end_but_for_its_gaps() {
        let long = "é".repeat(300);
        for (pinned, actual, holds) in [
            ("host is 1".to_owned(), "proxy.host is 1".to_owned(), false),
            ("is 1".into(), "is 10".into(), false),
            ("pid … is lost".into(), "pid 41 is lost".into(), true),
            ("a…a".into(), "a".into(), false),
            (format!("{long}1…{long}"), format!("{long}1 and {long}"), true),
            (format!("{long}1…{long}"), format!("{long}2 and {long}"), false),
        ] {
            assert!(abbreviated(&pinned).len() < 400);
            assert_eq!(matches(&abbreviated(&pinned), &actual), holds, "{pinned} on {actual}");
        }
        let two = ["case 0123abcd: a".to_owned(), "b".to_owned()];
        assert!(
            all_match(["a", "b"], &two)
                && !all_match(["a"], &two)
                && !all_match(["a", "b", "c"], &two)
        );
        assert!(!all_match(["case ffffffff: a", "b"], &two));
    }
}
