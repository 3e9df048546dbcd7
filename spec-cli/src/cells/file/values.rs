//! Reads the values of one table of the file.

use std::ops::Range;

use spec_core::suggest;
use toml_edit::{Item, TableLike, Value};

use crate::cells::mistake::{Located, Mistake};

pub(super) type Read<T> = Result<T, Located>;

/// A key, and an example of its use.
#[derive(Clone, Copy)]
pub(super) struct Key(pub(super) &'static str, pub(super) &'static str);

impl Key {
    /// The error for a value at `span` that this key cannot have.
    pub(super) fn refuse(self, span: Option<Range<usize>>) -> Located {
        Mistake::Value { key: self.0, example: self.1 }.at(span)
    }

    /// `value`, which must be a string, as `parse` reads it.
    pub(super) fn parsed<T, E: std::error::Error + Send + Sync + 'static>(
        self,
        value: &Value,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> Read<T> {
        let text = value.as_str().ok_or_else(|| self.refuse(value.span()))?;
        parse(text).map_err(|cause| Mistake::Refused(cause.into()).at(value.span()))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Fields<'a>(pub(super) &'a dyn TableLike);

impl<'a> Fields<'a> {
    /// Fails if the table has a key that is not among the `known`.
    pub(super) fn check_keys(self, known: &[&str]) -> Read<()> {
        let Some((key, _)) = self.0.iter().find(|(key, _)| !known.contains(key)) else {
            return Ok(());
        };
        let choices = suggest::choices(key, known);
        Err(Mistake::UnknownKey { key: key.to_owned(), choices }.at(self.place(key)))
    }

    /// Where `key` is written.
    pub(super) fn place(self, key: &str) -> Option<Range<usize>> {
        self.0.key(key)?.span()
    }

    /// The value of `key`, or each of its list, as `read` reads it. There are none if the key is missing.
    pub(super) fn each<T>(self, key: Key, read: impl Fn(&'a Value) -> Read<T>) -> Read<Vec<T>> {
        match self.0.get(key.0) {
            None => Ok(Vec::new()),
            Some(Item::Value(Value::Array(list))) if list.is_empty() => {
                Err(Mistake::EmptyList(key.0).at(list.span()))
            }
            Some(Item::Value(Value::Array(list))) => list.iter().map(read).collect(),
            Some(Item::Value(one)) => Ok(vec![read(one)?]),
            Some(_) => Err(key.refuse(self.place(key.0))),
        }
    }

    /// The one value of `key`, if it has one, as `read` reads it.
    pub(super) fn one<T>(self, key: Key, read: impl Fn(&Item) -> Option<T>) -> Read<Option<T>> {
        let read = |item| read(item).ok_or_else(|| key.refuse(self.place(key.0)));
        self.0.get(key.0).map(read).transpose()
    }

    /// Each name in the table `key` with its value as text, as `read` reads the two.
    pub(super) fn pairs<T>(
        self,
        key: Key,
        read: impl Fn(&str, String) -> Result<T, Mistake>,
    ) -> Read<Vec<T>> {
        let Some(item) = self.0.get(key.0) else { return Ok(Vec::new()) };
        let table = item.as_table_like().ok_or_else(|| key.refuse(self.place(key.0)))?;
        let pair = |(name, item): (&str, &Item)| {
            let place = Self(table).place(name);
            let text =
                item.as_value().and_then(as_text).ok_or_else(|| key.refuse(place.clone()))?;
            read(name, text).map_err(|mistake| mistake.at(place))
        };
        table.iter().map(pair).collect()
    }
}

/// A string, a number or a boolean, as a command line would have it.
fn as_text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.value().clone()).filter(|text| !text.contains('\0')),
        Value::Integer(number) => Some(number.value().to_string()),
        Value::Float(number) => Some(format!("{:?}", number.value())),
        Value::Boolean(truth) => Some(truth.value().to_string()),
        _ => None,
    }
}
