//! Builds a document from YAML events.

use std::collections::VecDeque;
use std::sync::Arc;

use granit_parser::{Event, Marker, Parser, ScalarStyle, ScanError, StrInput, Tag};
use spec_core::Position;

use super::conflict::{self, Role};
use super::error::{MAX_ALIAS_BYTES, MAX_ALIAS_VALUES, MAX_DEPTH, ReadError};
use super::object::ObjectBuilder;
use super::pasted;
use super::scalar::{self, ScalarError};
use crate::{Kind, Node};

/// The document, if there is one, and whether it may have flaws.
pub(super) fn parse(text: &str) -> Result<Option<(Node, bool)>, ReadError> {
    let (mut documents, has_flaws) = parse_stream(text, false)?;
    Ok(documents.pop().map(|document| (document, has_flaws)))
}

/// Every document, as an array, and whether any may have flaws.
pub(super) fn parse_all(text: &str) -> Result<Option<(Node, bool)>, ReadError> {
    let (documents, has_flaws) = parse_stream(text, true)?;
    Ok((!documents.is_empty()).then(|| (Node::of_documents(documents), has_flaws)))
}

fn parse_stream(text: &str, allows_several: bool) -> Result<(Vec<Node>, bool), ReadError> {
    // Another crate in the build may turn on the feature that makes comments events by default.
    let options = granit_parser::options! { emit_unresolved_aliases: true, emit_comments: false };
    let mut markers = VecDeque::from(conflict::markers(text));
    markers.retain(|marker| marker.role != Role::Divides);
    let mut reader = Reader {
        text,
        parser: Parser::new_from_str_with_options(text, options),
        markers,
        anchors: Vec::new(),
        total: Size::default(),
        aliased: Size::default(),
        deepest: 0,
        has_flaws: false,
    };
    let documents = reader.documents(allows_several);
    // Inside `[…]`, markers would otherwise read as strings, and both sides would be kept.
    match reader.markers.front() {
        Some(marker) => Err(marker.error()),
        None => Ok((documents?, reader.has_flaws)),
    }
}

/// How much there is once aliases are written out.
#[derive(Clone, Copy, Default)]
struct Size {
    values: usize,
    bytes: usize,
}

struct Anchor {
    kind: Kind,
    /// The text of a scalar, for an alias that is a key.
    spelling: Option<String>,
    size: Size,
    height: usize,
}

struct Reader<'a> {
    text: &'a str,
    parser: Parser<'a, StrInput<'a>>,
    /// The conflict markers that have not been found inside a quoted or a block scalar.
    markers: VecDeque<conflict::Marker>,
    /// By the parser's id, which is new for each definition of a name.
    anchors: Vec<Option<Anchor>>,
    total: Size,
    aliased: Size,
    /// The greatest depth reached within the node being read.
    deepest: usize,
    has_flaws: bool,
}

impl<'a> Reader<'a> {
    fn documents(&mut self, allows_several: bool) -> Result<Vec<Node>, ReadError> {
        let mut documents = Vec::new();
        loop {
            match self.next()? {
                (Event::StreamEnd { .. }, _) => return Ok(documents),
                (
                    Event::StreamStart { .. }
                    | Event::DocumentStart { .. }
                    | Event::DocumentEnd { .. },
                    _,
                ) => {}
                // A stray `---` opens a document with nothing in it.
                (Event::Scalar { style: ScalarStyle::Plain { implicit: true, .. }, .. }, _) => {}
                (_, position) if !allows_several && !documents.is_empty() => {
                    let message = "a second document starts here; keep one document per file, or use `read = \"yaml-documents\"`";
                    return Err(ReadError::new(position, message));
                }
                (event, position) => {
                    documents.push(self.node(event, position, usize::from(allows_several))?)
                }
            }
        }
    }

    fn next(&mut self) -> Result<(Event<'a>, Position), ReadError> {
        match self.parser.next_event() {
            Some(Ok((event, span))) => {
                if !self.markers.is_empty() {
                    self.pass_markers_in(
                        &event,
                        [span.start, span.end].map(|end| position_of(&end)),
                    );
                }
                Ok((event, position_of(&span.start)))
            }
            Some(Err(error)) => Err(self.explain(&error)),
            None => Err(ReadError::new(Position::after(self.text), "the file ends too early")),
        }
    }

    /// Forgets the markers that are data, since `event` is a string that has them between its ends.
    fn pass_markers_in(&mut self, event: &Event<'a>, ends: [Position; 2]) {
        if matches!(event, Event::Scalar { style, .. } if !matches!(style, ScalarStyle::Plain { .. }))
        {
            let [start, end] = ends.map(|end| (end.line, end.column));
            while self.markers.front().is_some_and(|next| (start..end).contains(&(next.line, 1))) {
                self.markers.pop_front();
            }
        }
    }

    fn explain(&self, error: &ScanError) -> ReadError {
        let position = position_of(error.marker());
        let line = self.text.lines().nth(position.line - 1).unwrap_or_default();
        let indentation = &line[..line.len() - line.trim_start().len()];
        match (indentation.find('\t'), error.info()) {
            (Some(tab), _) => ReadError::new(
                Position { column: tab + 1, ..position },
                "a tab is used for indentation, which YAML forbids; use spaces",
            ),
            (None, cause) if cause.contains("recursion limit") => ReadError::too_deep(position),
            // The scanner may notice only on the next line.
            (None, cause) => pasted::explain(
                ReadError::new(position, format!("invalid YAML: {cause}")),
                self.text,
                1,
            ),
        }
    }

    fn node(
        &mut self,
        event: Event<'a>,
        position: Position,
        depth: usize,
    ) -> Result<Node, ReadError> {
        let before = self.total;
        let deepest_outside = std::mem::replace(&mut self.deepest, depth);
        self.total.values += usize::from(!event.is_alias());
        let spelling = match event {
            Event::Scalar { anchor_id: 1.., .. } => self.spelling(&event),
            _ => None,
        };
        let (kind, anchor_id) = match event {
            Event::Scalar { value, style, anchor_id, tag, .. } => {
                self.total.bytes += value.len();
                let text = value.to_string();
                let kind = match (&tag, style) {
                    (Some(tag), _) => core_tag(tag).and_then(|name| scalar::tagged(name, text)),
                    (None, ScalarStyle::Plain { .. }) => scalar::plain(text),
                    (None, _) => Ok(Kind::String(text)),
                };
                let written = || {
                    tag.map_or_else(
                        || value.to_string(),
                        |tag| format!("{} {value}", tag.original()),
                    )
                };
                (kind.unwrap_or_else(|cause| self.foreign(position, cause, written())), anchor_id)
            }
            Event::SequenceStart { anchor_id, tag, .. } => {
                let foreign = self.enter(tag.as_deref(), "seq", position, depth)?;
                let sequence = Node { position, kind: self.sequence(depth + 1)? };
                let written = |tag: &Tag| format!("{} {}", tag.original(), sequence.to_json());
                let flaw =
                    foreign.map(|tag| self.foreign(position, unsupported(tag), written(tag)));
                (flaw.unwrap_or(sequence.kind), anchor_id)
            }
            Event::MappingStart { anchor_id, tag, .. } => {
                // The flaw is one more entry, so that a tagged case still has its name.
                let mut object = ObjectBuilder::default();
                if let Some(tag) = self.enter(tag.as_deref(), "map", position, depth)? {
                    let kind = self.foreign(position, unsupported(tag), tag.original().to_string());
                    object.insert("!".to_owned(), Node { position, kind });
                }
                (self.mapping(object, depth + 1)?, anchor_id)
            }
            Event::Alias { anchor_id, .. } => (self.alias(anchor_id, position, depth)?, 0),
            Event::UnresolvedAlias { name, .. } => {
                let message =
                    format!("unknown alias `*{name}`; define the anchor `&{name}` above it");
                return Err(ReadError::new(position, message));
            }
            _ => return Err(ReadError::new(position, "invalid YAML: expected a value")),
        };
        if anchor_id != 0 {
            let size = Size {
                values: self.total.values - before.values,
                bytes: self.total.bytes - before.bytes,
            };
            self.anchors.resize_with(self.anchors.len().max(anchor_id + 1), || None);
            self.anchors[anchor_id] =
                Some(Anchor { kind: kind.clone(), spelling, size, height: self.deepest - depth });
        }
        if deepest_outside > self.deepest {
            self.deepest = deepest_outside;
        }
        Ok(Node { position, kind })
    }

    /// The text of a scalar or of an alias to one, unless its tag does not suit it. That text is what
    /// the scalar means as a key, so `3.10` stays apart from `3.1`.
    fn spelling(&self, event: &Event<'a>) -> Option<String> {
        match event {
            Event::Scalar {
                style: ScalarStyle::Plain { implicit: true, .. }, tag: None, ..
            } => Some(String::new()),
            Event::Scalar { value, tag, .. } => {
                let suits =
                    |tag| core_tag(tag).and_then(|name| scalar::tagged(name, value.to_string()));
                tag.as_deref().is_none_or(|tag| suits(tag).is_ok()).then(|| value.to_string())
            }
            Event::Alias { anchor_id, .. } => {
                self.anchors.get(*anchor_id)?.as_ref()?.spelling.clone()
            }
            _ => None,
        }
    }

    fn flaw(&mut self, position: Position, message: impl Into<String>) -> Kind {
        self.has_flaws = true;
        Kind::flaw(position, message)
    }

    fn foreign(&mut self, position: Position, cause: ScalarError, written: String) -> Kind {
        self.has_flaws = true;
        Kind::foreign(position, cause.to_string(), written)
    }

    /// Starts a collection. Gives its tag, if that is not the one that such a collection has anyway.
    fn enter<'t>(
        &mut self,
        tag: Option<&'t Tag>,
        own_tag: &str,
        position: Position,
        depth: usize,
    ) -> Result<Option<&'t Tag>, ReadError> {
        self.deepest = depth + 1;
        if depth >= MAX_DEPTH {
            return Err(ReadError::too_deep(position));
        }
        Ok(tag.filter(|tag| tag.core_suffix() != Some(own_tag)))
    }

    fn sequence(&mut self, depth: usize) -> Result<Kind, ReadError> {
        let mut items = Vec::new();
        loop {
            match self.next()? {
                (Event::SequenceEnd { .. }, _) => return Ok(Kind::Array(Arc::new(items))),
                (event, position) => items.push(self.node(event, position, depth)?),
            }
        }
    }

    fn mapping(&mut self, mut object: ObjectBuilder, depth: usize) -> Result<Kind, ReadError> {
        loop {
            let (event, position) = self.next()?;
            let is_plain = match event {
                Event::MappingEnd { .. } => return object.finish(&mut self.has_flaws),
                Event::Scalar { style: ScalarStyle::Plain { .. }, tag: None, .. } => true,
                _ => false,
            };
            let spelling = self.spelling(&event);
            if let Some(name) =
                spelling.as_deref().filter(|_| is_plain).and_then(pasted::in_list_item)
            {
                let message = format!(
                    "{name} makes a key of this item; use ordinary spaces, or quote the key"
                );
                return Err(ReadError::new(position, message));
            }
            let (key, flaw) = match (spelling, self.node(event, position, depth)?.kind) {
                (Some(key), _) => (key, None),
                (None, flaw @ Kind::Flaw(_)) => (format!("?{position}"), Some(flaw)),
                (None, _) => (
                    format!("?{position}"),
                    Some(self.flaw(position, "a key must be a scalar, as in JSON; quote it")),
                ),
            };
            let (event, value_position) = self.next()?;
            let value = self.node(event, value_position, depth)?;
            let value = Node { position, kind: flaw.unwrap_or(value.kind) };
            if is_plain && key == "<<" { object.merge(value) } else { object.insert(key, value) }
        }
    }

    fn alias(
        &mut self,
        anchor_id: usize,
        position: Position,
        depth: usize,
    ) -> Result<Kind, ReadError> {
        let Some(Some(anchor)) = self.anchors.get(anchor_id) else {
            let message = "a circular alias: it is inside the value that it names; move it out";
            return Err(ReadError::new(position, message));
        };
        for size in [&mut self.total, &mut self.aliased] {
            size.values += anchor.size.values;
            size.bytes += anchor.size.bytes;
        }
        if self.aliased.values > MAX_ALIAS_VALUES || self.aliased.bytes > MAX_ALIAS_BYTES {
            let message = format!(
                "aliases expand past the limit of {MAX_ALIAS_VALUES} values or {} MiB; use fewer, or split the file",
                MAX_ALIAS_BYTES >> 20
            );
            return Err(ReadError::new(position, message));
        }
        self.deepest = depth + anchor.height;
        if self.deepest > MAX_DEPTH {
            return Err(ReadError::too_deep(position));
        }
        Ok(anchor.kind.clone())
    }
}

fn position_of(marker: &Marker) -> Position {
    Position { line: marker.line(), column: marker.col() + 1 }
}

fn core_tag(tag: &Tag) -> Result<&str, ScalarError> {
    tag.core_suffix().ok_or_else(|| unsupported(tag))
}

fn unsupported(tag: &Tag) -> ScalarError {
    ScalarError::UnknownTag { tag: tag.original().to_string() }
}
