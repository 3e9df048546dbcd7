//! A JSON value that remembers where it was written.

use std::fmt::Write;
use std::sync::Arc;

use spec_core::table::{FLAW_MARK, FLAW_SEPARATOR};
use spec_core::{PathStep, Position, ValuePath};

/// A value read from a fixture. Collections are shared, so a YAML alias costs no copy.
#[derive(Clone, Debug)]
pub struct Node {
    /// Where the value starts or, inside an object, where its key does.
    pub position: Position,
    /// The value.
    pub kind: Kind,
}

/// The kinds of JSON value.
#[derive(Clone, Debug)]
pub enum Kind {
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A number.
    Number {
        /// As JSON spells it, so that integers stay integers.
        json: String,
        /// As the file spells it, if that differs: an unquoted version 4.10 is not 4.1.
        written: Option<Box<str>>,
    },
    /// A string.
    String(String),
    /// An array.
    Array(Arc<Vec<Node>>),
    /// An object, in the order written.
    Object(Arc<Vec<(String, Node)>>),
    /// Something that JSON cannot hold. Only [`with_flaws`](crate::read::with_flaws) gives one.
    Flaw(Arc<Flaw>),
}

/// Why a value could not be read, though the rest of its file could.
#[derive(Debug)]
pub struct Flaw {
    /// Where the value is written.
    pub position: Position,
    /// The cause and the remedy.
    pub message: String,
    /// The value as the file spells it, if it is valid YAML that JSON has no form for.
    pub written: Option<String>,
}

impl Kind {
    pub(crate) fn flaw(position: Position, message: impl Into<String>) -> Self {
        Self::Flaw(Arc::new(Flaw { position, message: message.into(), written: None }))
    }

    /// The flaw of a value that is spelt as `written`, and that JSON has no form for.
    pub(crate) fn foreign(position: Position, message: String, written: String) -> Self {
        Self::Flaw(Arc::new(Flaw { position, message, written: Some(written) }))
    }
}

impl Node {
    /// A file's several documents, as one array.
    pub(super) fn of_documents(documents: Vec<Node>) -> Self {
        Self { position: Position::START, kind: Kind::Array(Arc::new(documents)) }
    }

    /// The value of `key`, if this is an object that has it.
    pub fn get(&self, key: &str) -> Option<&Node> {
        self.entries()?.iter().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    /// Whether this is an object with any of `keys`.
    pub fn has_any(&self, keys: &[&str]) -> bool {
        keys.iter().any(|key| self.get(key).is_some())
    }

    /// The elements of the array under `key`; none if there is no such array.
    pub fn list(&self, key: &str) -> &[Node] {
        self.get(key).and_then(Node::items).unwrap_or_default()
    }

    /// The string under `key`.
    pub fn text(&self, key: &str) -> Option<&str> {
        self.get(key)?.as_str()
    }

    /// The boolean under `key`.
    pub fn flag(&self, key: &str) -> Option<bool> {
        if let Kind::Bool(flag) = self.get(key)?.kind { Some(flag) } else { None }
    }

    /// The entries, if this is an object.
    pub fn entries(&self) -> Option<&[(String, Node)]> {
        match &self.kind {
            Kind::Object(entries) => Some(entries),
            _ => None,
        }
    }

    /// The elements, if this is an array.
    pub fn items(&self) -> Option<&[Node]> {
        match &self.kind {
            Kind::Array(items) => Some(items),
            _ => None,
        }
    }

    /// The text, if this is a string.
    pub fn as_str(&self) -> Option<&str> {
        match &self.kind {
            Kind::String(text) => Some(text),
            _ => None,
        }
    }

    /// The value at `path`.
    pub fn at(&self, path: &ValuePath) -> Option<&Node> {
        path.steps().iter().try_fold(self, Self::child)
    }

    fn child(&self, step: &PathStep) -> Option<&Node> {
        match step {
            PathStep::Key(key) => self.get(key),
            PathStep::Index(index) => self.items()?.get(*index),
        }
    }

    /// The first flaw in this value that `counts`.
    pub(crate) fn first_flaw(&self, counts: fn(&Flaw) -> bool) -> Option<&Flaw> {
        match &self.kind {
            Kind::Flaw(flaw) => Some(&**flaw).filter(|flaw| counts(flaw)),
            Kind::Array(items) => items.iter().find_map(|item| item.first_flaw(counts)),
            Kind::Object(entries) => entries.iter().find_map(|(_, value)| value.first_flaw(counts)),
            _ => None,
        }
    }

    /// The position of the value at `path`, or of the deepest part of `path` that exists.
    pub fn locate(&self, path: &ValuePath) -> Position {
        let mut node = self;
        for step in path.steps() {
            let Some(child) = node.child(step) else { break };
            node = child;
        }
        node.position
    }

    /// A string's own text, or any other value as JSON.
    pub fn to_plain(&self) -> String {
        self.as_str().map_or_else(|| self.to_json(), str::to_owned)
    }

    /// As [`to_plain`](Self::to_plain), but a number is spelled as in the file.
    pub fn as_written(&self) -> String {
        match &self.kind {
            Kind::Number { written: Some(written), .. } => (**written).to_owned(),
            _ => self.to_plain(),
        }
    }

    /// The value as compact JSON.
    pub fn to_json(&self) -> String {
        let mut json = String::new();
        self.write_json(&mut json);
        json
    }

    /// Writes the position of this value and then of each within it, in the order of the JSON.
    pub(crate) fn write_positions(&self, positions: &mut String) {
        let position =
            if let Kind::Flaw(flaw) = &self.kind { flaw.position } else { self.position };
        write!(positions, "{position} ").expect("a String accepts any write");
        match &self.kind {
            Kind::Array(items) => items.iter().for_each(|item| item.write_positions(positions)),
            Kind::Object(entries) => {
                entries.iter().for_each(|(_, value)| value.write_positions(positions))
            }
            _ => {}
        }
    }

    pub(crate) fn write_json(&self, json: &mut String) {
        match &self.kind {
            Kind::Flaw(flaw) => {
                json.push(FLAW_MARK);
                let written =
                    flaw.written.as_ref().map(|written| format!("{FLAW_SEPARATOR}{written}"));
                write_json_string(&(flaw.message.clone() + &written.unwrap_or_default()), json);
            }
            Kind::Null => json.push_str("null"),
            Kind::Bool(value) => json.push_str(if *value { "true" } else { "false" }),
            Kind::Number { json: number, .. } => json.push_str(number),
            Kind::String(text) => write_json_string(text, json),
            Kind::Array(items) => {
                json.push('[');
                let mut separator = "";
                for item in items.iter() {
                    json.push_str(std::mem::replace(&mut separator, ","));
                    item.write_json(json);
                }
                json.push(']');
            }
            Kind::Object(entries) => {
                json.push('{');
                let mut separator = "";
                for (key, value) in entries.iter() {
                    json.push_str(std::mem::replace(&mut separator, ","));
                    write_json_string(key, json);
                    json.push(':');
                    value.write_json(json);
                }
                json.push('}');
            }
        }
    }
}

pub(crate) fn write_json_string(text: &str, json: &mut String) {
    json.push('"');
    // Macros run unoptimised, where a slice pattern is many times faster than an iterator.
    let mut rest = text.as_bytes();
    while let [0x20..=0x21 | 0x23..=0x5b | 0x5d.., tail @ ..] = rest {
        rest = tail;
    }
    if rest.is_empty() {
        json.push_str(text);
    } else {
        for character in text.chars() {
            match character {
                '"' | '\\' => json.extend(['\\', character]),
                '\0'..='\x1f' => write!(json, "\\u{:04x}", u32::from(character))
                    .expect("a String accepts any write"),
                _ => json.push(character),
            }
        }
    }
    json.push('"');
}
