//! The tokens that selectors and filters share.

use super::error::QueryError;
use crate::Node;

/// One key or one element.
#[derive(Clone, Debug)]
pub(super) enum Child {
    Name(String),
    /// From the end, if it is negative.
    Index(i64),
}

impl Child {
    pub(super) fn of<'a>(&self, node: &'a Node) -> Option<&'a Node> {
        match self {
            Self::Name(name) => node.get(name),
            Self::Index(index) => {
                node.items().and_then(|items| items.get(from_start(*index, items.len())?))
            }
        }
    }
}

pub(super) fn from_start(index: i64, length: usize) -> Option<usize> {
    usize::try_from(if index < 0 { index.checked_add(length as i64)? } else { index }).ok()
}

pub(super) struct Scanner<'a> {
    pub(super) text: &'a str,
    pub(super) rest: &'a str,
    /// How such a text is written, for the end of an error.
    pub(super) example: &'static str,
}

impl Scanner<'_> {
    pub(super) fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    pub(super) fn expect(&mut self, token: &str, wanted: &'static str) -> Result<(), QueryError> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(wanted)) }
    }

    pub(super) fn expected(&self, wanted: &'static str) -> QueryError {
        let after = spec_core::one_line(&self.text[..self.text.len() - self.rest.len()]);
        match self.rest.trim_start().as_bytes() {
            [b'<' | b'>', ..] => QueryError::ComparesByOrder,
            [b':', ..] => QueryError::Slice,
            _ => QueryError::Expected { wanted, after, example: self.example },
        }
    }

    pub(super) fn bare_name(&mut self) -> Result<Child, QueryError> {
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
        Ok(Child::Name(name.to_owned()))
    }

    pub(super) fn name_or_index(&mut self) -> Result<Child, QueryError> {
        self.rest = self.rest.trim_start();
        if let Some(quote) = self.rest.chars().next().filter(|first| matches!(first, '\'' | '"')) {
            return self
                .quoted(quote)
                .map(Child::Name)
                .ok_or_else(|| self.expected("a name with its closing quote"));
        }
        let end =
            self.rest.find(|c: char| !c.is_ascii_digit() && c != '-').unwrap_or(self.rest.len());
        let index = self.rest[..end]
            .parse()
            .map_err(|_| self.expected("`*`, a quoted name, an index or a filter"))?;
        self.rest = &self.rest[end..];
        Ok(Child::Index(index))
    }

    /// A quoted name, whose escapes are JSON's.
    pub(super) fn quoted(&mut self, quote: char) -> Option<String> {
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
