//! Where each value and each comment of a YAML text is, as its parser says.

use std::collections::HashMap;
use std::ops::Range;

use granit_parser::{Event, Parser, ScalarStyle, StructureStyle};

/// A text's values, its comments, and each alias with the value that it stands for.
#[derive(Default)]
pub(super) struct Outline {
    pub(super) root: Option<Part>,
    pub(super) comments: Vec<Range<usize>>,
    pub(super) aliases: Vec<(Range<usize>, Part)>,
}

#[derive(Clone)]
pub(super) struct Part {
    pub(super) range: Range<usize>,
    pub(super) shape: Shape,
}

#[derive(Clone)]
pub(super) enum Shape {
    Scalar { text: String, is_plain: bool },
    Alias,
    Collection { is_map: bool, is_flow: bool, members: Vec<Member> },
}

#[derive(Clone)]
pub(super) struct Member {
    /// From its dash, its key or its anchor to the end of its value.
    pub(super) range: Range<usize>,
    pub(super) key: Option<Part>,
    pub(super) value: Part,
}

impl Part {
    pub(super) fn members(&self) -> &[Member] {
        match &self.shape {
            Shape::Collection { members, .. } => members,
            _ => &[],
        }
    }

    pub(super) fn is_flow(&self) -> bool {
        matches!(self.shape, Shape::Collection { is_flow: true, .. })
    }

    pub(super) fn is_map(&self) -> bool {
        matches!(self.shape, Shape::Collection { is_map: true, .. })
    }

    /// The place of `key` among the members.
    pub(super) fn position(&self, key: &str) -> Option<usize> {
        let is_key = |own: &Part| matches!(&own.shape, Shape::Scalar { text, .. } if text == key);
        self.members().iter().position(|member| member.key.as_ref().is_some_and(is_key))
    }

    pub(super) fn get(&self, key: &str) -> Option<&Part> {
        self.position(key).map(|at| &self.members()[at].value)
    }
}

struct Reader<'a> {
    text: &'a str,
    events: std::vec::IntoIter<(Event<'a>, Range<usize>)>,
    anchors: HashMap<usize, Part>,
    aliases: Vec<(Range<usize>, Part)>,
}

impl Outline {
    /// The outline of `text`, which has been read as a known file and so is of a harmless depth.
    pub(super) fn of(text: &str) -> Option<Self> {
        let options = granit_parser::options! { emit_comments: true, max_buffered_comment_events: usize::MAX };
        let (mut events, mut comments) = (Vec::new(), Vec::new());
        for event in Parser::new_from_str_with_options(text, options) {
            let (event, span) = event.ok()?;
            match event {
                Event::Comment { .. } => comments.push(span.byte_range()?),
                Event::StreamStart { .. } | Event::DocumentStart { .. } => {}
                _ => events.push((event, span.byte_range()?)),
            }
        }
        comments.sort_by_key(|comment| comment.start);
        let (anchors, aliases) = Default::default();
        let mut reader = Reader { text, events: events.into_iter(), anchors, aliases };
        Some(Self { root: reader.part(0).ok(), comments, aliases: reader.aliases })
    }
}

impl Reader<'_> {
    /// The next value, which comes after the offset `from`, or else the end of what holds it.
    fn part(&mut self, from: usize) -> Result<Part, Range<usize>> {
        let (event, range) = self.events.next().ok_or(from..from)?;
        let (part, anchor) = match event {
            Event::Scalar { value, style, anchor_id, .. } => {
                let source = &self.text[range.clone()];
                let end = match style {
                    // The span of a block of text runs on to whatever comes next.
                    ScalarStyle::Literal { .. } | ScalarStyle::Folded { .. } => {
                        range.start + source.trim_end().len()
                    }
                    // That of a value which is left out is before its colon.
                    _ if source.is_empty() && self.text[range.end..].starts_with(':') => {
                        range.end + 1
                    }
                    _ => range.end,
                };
                let is_plain = matches!(style, ScalarStyle::Plain { .. });
                let start = if source.is_empty() { end } else { range.start };
                (
                    Part {
                        range: start..end,
                        shape: Shape::Scalar { text: value.into(), is_plain },
                    },
                    anchor_id,
                )
            }
            Event::Alias { anchor_id, .. } => {
                self.aliases
                    .extend(self.anchors.get(&anchor_id).map(|own| (range.clone(), own.clone())));
                (Part { range, shape: Shape::Alias }, 0)
            }
            Event::SequenceStart { style, anchor_id, .. } => {
                (self.collection(false, style, from, range), anchor_id)
            }
            Event::MappingStart { style, anchor_id, .. } => {
                (self.collection(true, style, from, range), anchor_id)
            }
            _ => return Err(range),
        };
        if anchor > 0 {
            self.anchors.insert(anchor, part.clone());
        }
        Ok(part)
    }

    fn collection(
        &mut self,
        is_map: bool,
        style: StructureStyle,
        from: usize,
        opener: Range<usize>,
    ) -> Part {
        let is_flow = matches!(style, StructureStyle::Flow);
        let has_dashes = !is_flow && !is_map;
        let (mut members, mut end) = (Vec::new(), if has_dashes { from } else { opener.end });
        let closer = loop {
            let start =
                if has_dashes { next_dash(self.text, end) } else { next_word(self.text, end) };
            let first = match self.part(start) {
                Ok(first) => first,
                Err(closer) => break closer,
            };
            let (key, value) = match is_map.then(|| self.part(first.range.end)) {
                Some(Ok(value)) => (Some(first), value),
                _ => (None, first),
            };
            end = value.range.end;
            members.push(Member { range: start..end, key, value });
        };
        let start =
            members.first().filter(|_| !is_flow).map_or(opener.start, |first| first.range.start);
        let range = start..if is_flow { closer.end } else { end };
        Part { range, shape: Shape::Collection { is_map, is_flow, members } }
    }
}

/// The offset of the first thing from `at` on that is no space, comma or comment.
fn next_word(text: &str, at: usize) -> usize {
    let next = next_mark(text, at);
    if text[next..].starts_with(',') { next_mark(text, next + 1) } else { next }
}

/// The offset of the first thing from `at` on that is no space or comment.
pub(super) fn next_mark(text: &str, mut at: usize) -> usize {
    loop {
        at = text.len() - text[at..].trim_start_matches([' ', '\t', '\r', '\n']).len();
        if !text[at..].starts_with('#') {
            return at;
        }
        at = line_end(text, at);
    }
}

/// The offset of the dash that starts a line after the one that holds `at`.
fn next_dash(text: &str, at: usize) -> usize {
    let mut next = next_mark(text, line_end(text, at));
    // An anchor or a tag may have a line to itself.
    while text[next..].starts_with(['&', '!']) {
        next = next_mark(text, line_end(text, next));
    }
    next
}

/// The offset of the line end that follows `at`, or of the text's end.
pub(super) fn line_end(text: &str, at: usize) -> usize {
    text[at..].find(['\r', '\n']).map_or(text.len(), |length| at + length)
}
