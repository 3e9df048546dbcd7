//! The encoding of plans, both in the test binary and in the planner's cache.
//!
//! Numbers are little-endian `u32`s. A string is its start and its end in a separate text. So a reader
//! can begin at any record, and borrows every string without copying or parsing it.

use std::ops::Range;

const WORD_BYTES: usize = 4;
/// Stands for a missing number.
const NONE: usize = u32::MAX as usize;

/// Records as they are written.
#[derive(Default)]
pub struct Writer {
    /// The numbers.
    pub records: Vec<u8>,
    /// The strings that they point into.
    pub text: String,
}

impl Writer {
    /// Writes one word.
    pub fn number(&mut self, number: usize) {
        self.records.extend_from_slice(
            &u32::try_from(number).expect("a suite is under 4 GiB").to_le_bytes(),
        );
    }

    /// Writes one word, for a number that may be missing.
    pub fn optional(&mut self, number: Option<usize>) {
        self.number(number.unwrap_or(NONE));
    }

    /// Writes two words. A range within the text can be read as a string.
    pub fn range(&mut self, range: Range<usize>) {
        self.number(range.start);
        self.number(range.end);
    }

    /// Writes two words, and adds `string` to the text.
    pub fn string(&mut self, string: &str) {
        self.range(self.text.len()..self.text.len() + string.len());
        self.text.push_str(string);
    }

    /// Writes a string that may be missing, and is otherwise not empty.
    pub fn label(&mut self, label: Option<&str>) {
        self.string(label.unwrap_or(""));
    }
}

/// Reads what a [`Writer`] wrote, in the same order. Each method gives `None` if the input was cut short.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    /// The numbers that are still to be read.
    pub records: &'a [u8],
    /// The whole text.
    pub text: &'a str,
}

impl<'a> Reader<'a> {
    /// A reader that starts this many `words` further on.
    pub fn skip(self, words: usize) -> Self {
        Self { records: self.records.get(words * WORD_BYTES..).unwrap_or_default(), ..self }
    }

    /// How many words are still to be read.
    pub fn words_left(&self) -> usize {
        self.records.len() / WORD_BYTES
    }

    /// See [`Writer::number`].
    pub fn number(&mut self) -> Option<usize> {
        let [a, b, c, d, rest @ ..] = self.records else { return None };
        self.records = rest;
        Some(u32::from_le_bytes([*a, *b, *c, *d]) as usize)
    }

    /// See [`Writer::optional`].
    pub fn optional(&mut self) -> Option<Option<usize>> {
        let number = self.number()?;
        Some(if number == NONE { None } else { Some(number) })
    }

    /// See [`Writer::range`].
    pub fn range(&mut self) -> Option<Range<usize>> {
        Some(self.number()?..self.number()?)
    }

    /// See [`Writer::string`].
    pub fn string(&mut self) -> Option<&'a str> {
        self.text.get(self.range()?)
    }

    /// See [`Writer::label`].
    pub fn label(&mut self) -> Option<Option<&'a str>> {
        let label = self.string()?;
        Some(if label.is_empty() { None } else { Some(label) })
    }
}
