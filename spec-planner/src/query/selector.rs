//! The part of JSONPath (RFC 9535) that says where a file's cases are.

use std::fmt;

use super::error::QueryError;
use super::filter::Filter;
use super::scanner::{Child, Scanner, from_start};
use crate::read::node::Node;

/// A path such as `$[*].tests[*]`.
#[derive(Clone, Debug)]
pub struct Selector {
    text: String,
    pub(crate) segments: Vec<Segment>,
}

/// One step down, to each child that any of its choices accepts.
#[derive(Clone, Debug)]
pub(crate) struct Segment(Vec<Choice>);

#[derive(Clone, Debug)]
enum Choice {
    One(Child),
    All,
    Where(Filter),
}

/// Where a child is in its parent.
#[derive(Clone, Copy)]
pub(crate) enum Slot<'a> {
    Key(&'a str),
    Element { index: usize, of: usize },
}

impl Selector {
    /// Whether `text` is meant as a selector, and not as a plain key.
    pub fn is_meant(text: &str) -> bool {
        text.starts_with("$.") || text.starts_with("$[")
    }

    /// Reads a selector, or says what is wrong with it.
    pub fn new(text: &str) -> Result<Self, QueryError> {
        let mut scanner =
            Scanner { text, rest: text, example: "a selector is written like `$[*].tests[*]`" };
        scanner.expect("$", "`$`")?;
        let mut segments = vec![segment(&mut scanner)?];
        while !scanner.rest.trim_start().is_empty() {
            segments.push(segment(&mut scanner)?);
        }
        Ok(Self { text: text.to_owned(), segments })
    }
}

impl fmt::Display for Selector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Segment {
    /// The steps to each element of the array under `key`.
    pub(crate) fn elements_of(key: &str) -> Vec<Self> {
        vec![Self(vec![Choice::One(Child::Name(key.to_owned()))]), Self::every_child()]
    }

    /// `[*]`.
    pub(crate) fn every_child() -> Self {
        Self(vec![Choice::All])
    }

    /// Whether the segment selects one fixed key. Such a key is the same for every case, so it is left
    /// out of names.
    pub(crate) fn is_one_key(&self) -> bool {
        matches!(self.0[..], [Choice::One(Child::Name(_))])
    }

    pub(crate) fn accepts(&self, slot: Slot<'_>, child: &Node) -> bool {
        self.0.iter().any(|choice| match (choice, slot) {
            (Choice::All, _) => true,
            (Choice::One(Child::Name(name)), Slot::Key(key)) => name == key,
            (Choice::One(Child::Index(wanted)), Slot::Element { index, of }) => {
                from_start(*wanted, of) == Some(index)
            }
            (Choice::Where(filter), _) => filter.holds(child),
            _ => false,
        })
    }
}

fn segment(scanner: &mut Scanner<'_>) -> Result<Segment, QueryError> {
    if scanner.eat("..") {
        return Err(QueryError::Descendants);
    }
    if scanner.eat(".") {
        return Ok(Segment(vec![if scanner.eat("*") {
            Choice::All
        } else {
            Choice::One(scanner.bare_name()?)
        }]));
    }
    scanner.expect("[", "`.` or `[`")?;
    let mut choices = vec![choice(scanner)?];
    while scanner.eat(",") {
        choices.push(choice(scanner)?);
    }
    scanner.expect("]", "`,` or `]`").map(|()| Segment(choices))
}

fn choice(scanner: &mut Scanner<'_>) -> Result<Choice, QueryError> {
    if scanner.eat("*") {
        Ok(Choice::All)
    } else if scanner.eat("?") {
        Filter::scan(scanner).map(Choice::Where)
    } else {
        scanner.name_or_index().map(Choice::One)
    }
}
