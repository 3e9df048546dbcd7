//! The part of JSONPath (RFC 9535) that says where a file's cases are.

use std::fmt;

use crate::read::node::Node;

/// A path such as `$[*].tests[*]`.
#[derive(Clone, Debug, PartialEq)]
pub struct Selector {
    text: String,
    pub(crate) segments: Vec<Segment>,
}

/// One step down, to each child that any of its choices accepts.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Segment(Vec<Choice>);

#[derive(Clone, Debug, PartialEq)]
enum Choice {
    Name(String),
    /// From the end, if it is negative.
    Index(i64),
    All,
    /// The children in which `path` does, or does not, lead to a value.
    Having {
        path: Vec<Choice>,
        exists: bool,
    },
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
    pub fn new(text: &str) -> Result<Self, String> {
        let mut parser = Parser { text, rest: text };
        parser.expect("$", "`$`")?;
        let mut segments = vec![parser.segment()?];
        while !parser.rest.trim_start().is_empty() {
            segments.push(parser.segment()?);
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
        vec![Self(vec![Choice::Name(key.to_owned())]), Self(vec![Choice::All])]
    }

    /// Whether it leads to one fixed key, which then tells no case from another.
    pub(crate) fn is_one_key(&self) -> bool {
        matches!(self.0[..], [Choice::Name(_)])
    }

    pub(crate) fn accepts(&self, slot: Slot<'_>, child: &Node) -> bool {
        self.0.iter().any(|choice| match (choice, slot) {
            (Choice::All, _) => true,
            (Choice::Name(name), Slot::Key(key)) => name == key,
            (Choice::Index(wanted), Slot::Element { index, of }) => {
                from_start(*wanted, of) == Some(index)
            }
            (Choice::Having { path, exists }, _) => {
                path.iter().try_fold(child, follow).is_some() == *exists
            }
            _ => false,
        })
    }
}

fn from_start(index: i64, length: usize) -> Option<usize> {
    usize::try_from(if index < 0 { index.checked_add(length as i64)? } else { index }).ok()
}

fn follow<'a>(node: &'a Node, step: &Choice) -> Option<&'a Node> {
    match step {
        Choice::Name(name) => node.get(name),
        Choice::Index(index) => {
            node.items().and_then(|items| items.get(from_start(*index, items.len())?))
        }
        Choice::All | Choice::Having { .. } => None,
    }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
}

impl Parser<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, token: &str, wanted: &str) -> Result<(), String> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(wanted)) }
    }

    fn expected(&self, wanted: &str) -> String {
        let read = spec_core::one_line(&self.text[..self.text.len() - self.rest.len()]);
        let rest = self.rest.trim_start();
        if ["==", "!=", "<", ">", "&&", "||"].iter().any(|operator| rest.starts_with(operator)) {
            "a filter can only ask whether a key exists; write `[?@.key]` or `[?!@.key]`".to_owned()
        } else if rest.starts_with(':') {
            "slices are not supported; write `[*]`, or list the indexes as in `[0,1]`".to_owned()
        } else {
            format!("expected {wanted} after `{read}`; a selector is written like `$[*].tests[*]`")
        }
    }

    fn segment(&mut self) -> Result<Segment, String> {
        if self.eat("..") {
            return Err(
                "`..` is not supported; write each level out, as in `$[*].tests[*]`".to_owned()
            );
        }
        if self.eat(".") {
            return Ok(Segment(vec![if self.eat("*") { Choice::All } else { self.bare_name()? }]));
        }
        self.expect("[", "`.` or `[`")?;
        let mut choices = vec![self.choice()?];
        while self.eat(",") {
            choices.push(self.choice()?);
        }
        self.expect("]", "`,` or `]`").map(|()| Segment(choices))
    }

    fn choice(&mut self) -> Result<Choice, String> {
        if self.eat("*") {
            Ok(Choice::All)
        } else if self.eat("?") {
            self.filter()
        } else {
            self.name_or_index()
        }
    }

    fn filter(&mut self) -> Result<Choice, String> {
        let (mut exists, mut parentheses) = (true, 0);
        while !self.eat("@") {
            if self.eat("!") {
                exists = !exists;
            } else {
                self.expect("(", "`@`")?;
                parentheses += 1;
            }
        }
        let mut path = Vec::new();
        loop {
            if self.eat(".") {
                path.push(self.bare_name()?);
            } else if self.eat("[") {
                path.push(self.name_or_index()?);
                self.expect("]", "`]`")?;
            } else {
                break;
            }
        }
        (0..parentheses).try_for_each(|_| self.expect(")", "`)`"))?;
        Ok(Choice::Having { path, exists })
    }

    fn bare_name(&mut self) -> Result<Choice, String> {
        let is_letter = |c: char| c.is_ascii_alphanumeric() || c == '_' || !c.is_ascii();
        let (name, rest) =
            self.rest.split_at(self.rest.find(|c| !is_letter(c)).unwrap_or(self.rest.len()));
        if name.is_empty()
            || name.starts_with(|c: char| c.is_ascii_digit())
            || rest.starts_with('-')
        {
            return Err(self.expected("a plain name, or brackets as in `['a-b']`,"));
        }
        self.rest = rest;
        Ok(Choice::Name(name.to_owned()))
    }

    fn name_or_index(&mut self) -> Result<Choice, String> {
        self.rest = self.rest.trim_start();
        if let Some(quote) = self.rest.chars().next().filter(|first| matches!(first, '\'' | '"')) {
            return self
                .quoted(quote)
                .map(Choice::Name)
                .ok_or_else(|| self.expected("a name with its closing quote"));
        }
        let end =
            self.rest.find(|c: char| !c.is_ascii_digit() && c != '-').unwrap_or(self.rest.len());
        let index = self.rest[..end]
            .parse()
            .map_err(|_| self.expected("`*`, a quoted name, an index or a filter"))?;
        self.rest = &self.rest[end..];
        Ok(Choice::Index(index))
    }

    /// A quoted name, whose escapes are JSON's.
    fn quoted(&mut self, quote: char) -> Option<String> {
        let (mut json, mut characters) = (String::from('"'), self.rest[1..].chars());
        loop {
            match characters.next()? {
                end if end == quote => break,
                '\\' => match characters.next()? {
                    '\'' => json.push('\''),
                    escaped => json.extend(['\\', escaped]),
                },
                '"' => json.push_str("\\\""),
                character => json.push(character),
            }
        }
        json.push('"');
        let name = crate::read::text(&json, crate::read::Syntax::Json).ok()?.as_str()?.to_owned();
        self.rest = characters.as_str();
        Some(name)
    }
}
