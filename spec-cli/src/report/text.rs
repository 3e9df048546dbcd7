//! The strings of a report, which are safe to print and cheap to copy.

use std::borrow::Borrow;
use std::cell::RefCell;
use std::collections::HashSet;
use std::fmt;
use std::ops::Deref;
use std::rc::Rc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use spec_core::one_line;

/// Text from a fixture, a test or a saved report. Its control characters are spelt out, so it cannot
/// drive a terminal. It has line ends only if it was made by [`Text::of_lines`].
#[derive(Clone, Debug, Default, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub(crate) struct Text(Rc<str>);

thread_local! {
    /// During [`sharing`], each distinct text that has been made.
    static POOL: RefCell<Option<HashSet<Text>>> = const { RefCell::new(None) };
}

/// Does `work`, during which equal texts share their memory. The cells of a matrix repeat nearly all
/// of their text, and serde has no way to hand a pool to each value that it reads.
pub(super) fn sharing<T>(work: impl FnOnce() -> T) -> T {
    POOL.set(Some(HashSet::new()));
    let done = work();
    POOL.set(None);
    done
}

impl Text {
    /// `text`, on one line.
    pub(crate) fn new(text: &str) -> Self {
        Self::shared(&one_line(text))
    }

    /// `text`, with its line ends.
    pub(crate) fn of_lines(text: &str) -> Self {
        Self::shared(&Vec::from_iter(text.lines().map(one_line)).join("\n"))
    }

    /// `text` on one line, unless it is empty.
    pub(crate) fn if_any(text: &str) -> Option<Self> {
        (!text.is_empty()).then(|| Self::new(text))
    }

    fn shared(text: &str) -> Self {
        POOL.with_borrow_mut(|pool| {
            let Some(pool) = pool else { return Self(text.into()) };
            pool.get(text).cloned().unwrap_or_else(|| {
                let new = Self(text.into());
                pool.insert(new.clone());
                new
            })
        })
    }
}

/// Reads a text that may have several lines.
pub(super) fn with_lines<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Text>, D::Error> {
    Ok(Option::<String>::deserialize(from)?.map(|text| Text::of_lines(&text)))
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        String::deserialize(from).map(|text| Self::new(&text))
    }
}

impl Serialize for Text {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(self)
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for Text {
    fn borrow(&self) -> &str {
        self
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Such as "1 test" or "2 tests".
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
