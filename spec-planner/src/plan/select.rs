//! Finds a file's cases while writing it as JSON, and names them.

use std::borrow::Cow;
use std::ops::Range;

use crate::names::{self, Label, Style};
use crate::query::Template;
use crate::query::selector::{Segment, Slot};
use crate::read::node::{Kind, Node, write_json_string};

/// A case, or something that encloses cases.
pub(super) struct Found<'a> {
    node: &'a Node,
    /// The value's key, if it is in an object.
    key: Option<&'a str>,
    json: Range<usize>,
    /// The cases and groups inside this group. A case has none.
    inside: Vec<Found<'a>>,
}

/// A case, with its `::`-separated name within the file and its part of the JSON.
pub(super) struct Named<'a> {
    pub(super) node: &'a Node,
    pub(super) name: String,
    pub(super) description: Option<String>,
    pub(super) json: Range<usize>,
}

/// Writes `node` to `json`, and gives what `segments` select in it.
pub(super) fn write<'a>(node: &'a Node, segments: &[Segment], json: &mut String) -> Vec<Found<'a>> {
    let (mut found, Some((segment, rest))) = (Vec::new(), segments.split_first()) else {
        node.write_json(json);
        return Vec::new();
    };
    let mut child = |slot: Slot<'a>, node: &'a Node, json: &mut String| {
        if !segment.accepts(slot, node) {
            return node.write_json(json);
        }
        let start = json.len();
        let inside = write(node, rest, json);
        let key = if let Slot::Key(key) = slot { Some(key) } else { None };
        if segment.is_one_key() && !rest.is_empty() {
            found = inside;
        } else if rest.is_empty() || !inside.is_empty() {
            found.push(Found { node, key, json: start..json.len(), inside });
        }
    };
    match &node.kind {
        Kind::Array(items) => {
            json.push('[');
            for (index, item) in items.iter().enumerate() {
                json.push_str(if index == 0 { "" } else { "," });
                child(Slot::Element { index, of: items.len() }, item, json);
            }
            json.push(']');
        }
        Kind::Object(entries) => {
            json.push('{');
            for (index, (key, value)) in entries.iter().enumerate() {
                json.push_str(if index == 0 { "" } else { "," });
                write_json_string(key, json);
                json.push(':');
                child(Slot::Key(key), value, json);
            }
            json.push('}');
        }
        _ => node.write_json(json),
    }
    found
}

/// Whether `segments` select anything in `node`.
pub(super) fn finds_any(node: &Node, segments: &[Segment]) -> bool {
    let Some((segment, rest)) = segments.split_first() else { return true };
    let leads_on = |slot, child| segment.accepts(slot, child) && finds_any(child, rest);
    match &node.kind {
        Kind::Array(items) => (items.iter().enumerate())
            .any(|(index, item)| leads_on(Slot::Element { index, of: items.len() }, item)),
        Kind::Object(entries) => entries.iter().any(|(key, value)| leads_on(Slot::Key(key), value)),
        _ => false,
    }
}

/// The cases among `found`, in order. Each thing that encloses some is a module.
pub(super) fn name<'a>(
    found: Vec<Found<'a>>,
    json: &str,
    template: Option<&Template>,
) -> Vec<Named<'a>> {
    let texts: Vec<_> = found.iter().map(|found| found.text(template)).collect();
    let labels: Vec<_> = (found.iter().zip(&texts))
        .map(|(found, text)| match text {
            Some(text) => Label { text, identity: text },
            // With no description it is known by its content, since its index would change with others.
            None => Label {
                text: if found.inside.is_empty() { "" } else { "group" },
                identity: &json[found.json.clone()],
            },
        })
        .collect();
    let names = names::assign_in(Style::of(template.is_some()), &labels, &[]);
    let mut cases = Vec::new();
    for ((Found { node, json: range, inside, .. }, own), text) in
        found.into_iter().zip(names).zip(texts)
    {
        if inside.is_empty() {
            cases.push(Named { node, name: own, description: text.map(Into::into), json: range });
        } else {
            let below = name(inside, json, template).into_iter();
            cases.extend(below.map(|case| Named { name: format!("{own}::{}", case.name), ..case }));
        }
    }
    cases
}

impl<'a> Found<'a> {
    fn text(&self, template: Option<&Template>) -> Option<Cow<'a, str>> {
        match self.key.filter(|_| !self.inside.is_empty()) {
            Some(key) => Some(key.into()),
            None => description(self.node, self.key, template),
        }
    }
}

/// The fixture's own words for `node`, which has this `key` if it is in an object.
pub(super) fn description<'a>(
    node: &'a Node,
    key: Option<&'a str>,
    template: Option<&Template>,
) -> Option<Cow<'a, str>> {
    let own = || node.text("description").or_else(|| node.text("name")).or(key).or(node.as_str());
    template
        .and_then(|template| template.fill(node))
        .map(Cow::Owned)
        .or_else(|| own().map(Cow::Borrowed))
}
