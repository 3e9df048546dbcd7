//! Builds a document from TOML.

use std::ops::Range;
use std::sync::Arc;

use spec_core::Position;
use toml_edit::{Document, Item, TableLike, Value};

use super::error::{MAX_DEPTH, ReadError};
use super::lines::Lines;
use super::scalar;
use crate::{Kind, Node};

/// The document, unless it has no keys, and whether it has flaws.
pub(super) fn parse(text: &str) -> Result<Option<(Node, bool)>, ReadError> {
    let mut reader = Reader { text, lines: Lines::of(text), has_flaws: false };
    let document = Document::parse(text).map_err(|error| {
        let cause = spec_core::one_line(error.message().trim_end());
        ReadError::new(
            reader.position(error.span(), Position::START),
            format!("invalid TOML: {cause}"),
        )
    })?;
    let kind = reader.table(document.as_table(), Position::START, 0)?;
    Ok((!document.is_empty())
        .then_some((Node { position: Position::START, kind }, reader.has_flaws)))
}

struct Reader<'a> {
    text: &'a str,
    lines: Lines,
    has_flaws: bool,
}

impl Reader<'_> {
    /// A table that only a dotted key implies has no span, and takes the `outer` position.
    fn position(&self, span: Option<Range<usize>>, outer: Position) -> Position {
        span.map_or(outer, |span| self.lines.position(span.start))
    }

    fn table(
        &mut self,
        table: &dyn TableLike,
        position: Position,
        depth: usize,
    ) -> Result<Kind, ReadError> {
        let depth = deeper(depth, position)?;
        let mut entries = Vec::new();
        for (key, item) in table.iter() {
            let position = self.position(table.key(key).and_then(|key| key.span()), position);
            let kind = match item {
                Item::None => continue,
                Item::Value(value) => self.value(value, position, depth)?,
                Item::Table(table) => self.table(table, position, depth)?,
                Item::ArrayOfTables(tables) => {
                    let (depth, mut items) = (deeper(depth, position)?, Vec::new());
                    for table in tables {
                        let position = self.position(table.span(), position);
                        items.push(Node { position, kind: self.table(table, position, depth)? });
                    }
                    Kind::Array(Arc::new(items))
                }
            };
            entries.push((key.to_owned(), Node { position, kind }));
        }
        Ok(Kind::Object(Arc::new(entries)))
    }

    fn value(
        &mut self,
        value: &Value,
        position: Position,
        depth: usize,
    ) -> Result<Kind, ReadError> {
        let written = value.span().and_then(|span| self.text.get(span)).unwrap_or_default();
        Ok(match value {
            Value::String(text) => Kind::String(text.value().clone()),
            Value::Boolean(flag) => Kind::Bool(*flag.value()),
            Value::Integer(integer) => {
                Kind::Number { json: integer.value().to_string(), written: None }
            }
            Value::Float(float) if float.value().is_finite() => Kind::Number {
                json: scalar::decimal(&written.replace('_', ""), *float.value()),
                written: None,
            },
            Value::Float(_) => {
                self.has_flaws = true;
                Kind::foreign(
                    position,
                    format!("JSON has no `{written}`; quote it"),
                    written.to_owned(),
                )
            }
            Value::Datetime(_) => Kind::String(written.to_owned()),
            Value::InlineTable(table) => self.table(table, position, depth)?,
            Value::Array(values) => {
                let (depth, mut items) = (deeper(depth, position)?, Vec::new());
                for value in values {
                    let position = self.position(value.span(), position);
                    items.push(Node { position, kind: self.value(value, position, depth)? });
                }
                Kind::Array(Arc::new(items))
            }
        })
    }
}

/// The depth inside a collection that is itself at `depth`.
fn deeper(depth: usize, position: Position) -> Result<usize, ReadError> {
    if depth < MAX_DEPTH { Ok(depth + 1) } else { Err(ReadError::too_deep(position)) }
}
