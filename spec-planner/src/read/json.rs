//! A strict JSON parser. Unlike `serde_json`, it keeps positions and sees duplicate keys.

use std::sync::Arc;

use spec_core::Position;

use super::error::{MAX_DEPTH, ReadError};
use super::object::ObjectBuilder;
use super::scalar;
use crate::{Kind, Node};

/// The document, if there is one, and whether it has flaws.
pub(super) fn parse(text: &str) -> Result<Option<(Node, bool)>, ReadError> {
    parse_from(text, 1, 0)
}

/// The value on each line that is not blank, as an array, and whether any has flaws.
pub(super) fn parse_lines(text: &str) -> Result<Option<(Node, bool)>, ReadError> {
    let (mut values, mut has_flaws) = (Vec::new(), false);
    for (index, line) in text.split('\n').enumerate() {
        let in_line = |error: ReadError| ReadError {
            message: error.message.replace(
                "the end of the file",
                "the end of the line; keep each value on one line, or use `read = \"json\"`",
            ),
            ..error
        };
        if let Some((value, is_flawed)) = parse_from(line, index + 1, 1).map_err(in_line)? {
            values.push(value);
            has_flaws |= is_flawed;
        }
    }
    Ok((!values.is_empty()).then(|| (Node::of_documents(values), has_flaws)))
}

/// Parses `text`, which starts on `line` and is nested `depth` deep.
fn parse_from(text: &str, line: usize, depth: usize) -> Result<Option<(Node, bool)>, ReadError> {
    let mut parser = Parser {
        text,
        rest: text.as_bytes(),
        line,
        line_start: 0,
        has_flaws: false,
        half_pair: None,
    };
    if parser.skip_space().is_none() {
        return Ok(None);
    }
    let document = parser.value(depth)?;
    match parser.skip_space() {
        None => Ok(Some((document, parser.has_flaws))),
        Some(_) if depth > 0 => Err(parser.error("a second value starts here; keep one on each line")),
        Some(_) => Err(parser.error("a second document starts here; keep one document per file, or use `read = \"json-lines\"`")),
    }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a [u8],
    line: usize,
    /// The offset of the line, moved on by each UTF-8 continuation byte so columns count characters.
    line_start: usize,
    has_flaws: bool,
    /// The flaw of the string that was just read.
    half_pair: Option<Kind>,
}

impl Parser<'_> {
    fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn position(&self) -> Position {
        Position { line: self.line, column: self.offset() - self.line_start + 1 }
    }

    fn error(&self, message: &str) -> ReadError {
        ReadError::new(self.position(), message)
    }

    fn expected(&self, what: &str) -> ReadError {
        let (before, rest) = self.text.split_at(self.offset());
        let found = match rest.chars().next() {
            _ if rest.starts_with("NaN") || rest.starts_with("Infinity") => {
                "a number that is not finite, which JSON does not have; quote it".to_owned()
            }
            Some(end @ (']' | '}')) if before.trim_end().ends_with(',') => {
                format!("{end:?}; remove the comma before it")
            }
            Some('/') => "a comment, which JSON does not have".to_owned(),
            Some(character) => format!("{character:?}"),
            None => "the end of the file".to_owned(),
        };
        self.error(&format!("invalid JSON: expected {what}, found {found}"))
    }

    /// Moves to the next significant byte and returns it.
    fn skip_space(&mut self) -> Option<u8> {
        loop {
            match self.rest {
                [b' ' | b'\t', tail @ ..] => self.rest = tail,
                [b'\n', tail @ ..] => {
                    self.rest = tail;
                    self.line += 1;
                    self.line_start = self.offset();
                }
                [next, ..] => return Some(*next),
                [] => return None,
            }
        }
    }

    fn eat(&mut self, token: &[u8]) -> bool {
        self.rest.strip_prefix(token).map(|tail| self.rest = tail).is_some()
    }

    fn punctuation(&mut self, byte: u8) -> bool {
        let found = self.skip_space() == Some(byte);
        if found {
            self.rest = &self.rest[1..];
        }
        found
    }

    fn value(&mut self, depth: usize) -> Result<Node, ReadError> {
        let first = self.skip_space();
        let position = self.position();
        let kind = match first {
            Some(b'[' | b'{') if depth == MAX_DEPTH => return Err(ReadError::too_deep(position)),
            Some(b'[') => self.array(depth + 1)?,
            Some(b'{') => self.object(depth + 1)?,
            Some(b'"') => {
                let text = self.string()?;
                self.half_pair.take().unwrap_or(Kind::String(text))
            }
            Some(b'-' | b'0'..=b'9') => self.number()?,
            _ if self.eat(b"true") => Kind::Bool(true),
            _ if self.eat(b"false") => Kind::Bool(false),
            _ if self.eat(b"null") => Kind::Null,
            _ => return Err(self.expected("a value")),
        };
        Ok(Node { position, kind })
    }

    fn array(&mut self, depth: usize) -> Result<Kind, ReadError> {
        self.punctuation(b'[');
        let mut items = Vec::new();
        while !self.punctuation(b']') {
            if !items.is_empty() && !self.punctuation(b',') {
                return Err(self.expected("`,` or `]`"));
            }
            items.push(self.value(depth)?);
        }
        Ok(Kind::Array(Arc::new(items)))
    }

    fn object(&mut self, depth: usize) -> Result<Kind, ReadError> {
        self.punctuation(b'{');
        let mut object = ObjectBuilder::default();
        let mut is_first = true;
        while !self.punctuation(b'}') {
            if !std::mem::take(&mut is_first) && !self.punctuation(b',') {
                return Err(self.expected("`,` or `}`"));
            }
            if self.skip_space() != Some(b'"') {
                return Err(self.expected("a key in double quotes"));
            }
            let position = self.position();
            let (key, flaw) = (self.string()?, self.half_pair.take());
            if !self.punctuation(b':') {
                return Err(self.expected("`:`"));
            }
            let value = self.value(depth)?;
            object.insert(key, Node { position, kind: flaw.unwrap_or(value.kind) });
        }
        object.finish(&mut self.has_flaws)
    }

    fn digits(&mut self) -> Result<(), ReadError> {
        let start = self.offset();
        while let [b'0'..=b'9', tail @ ..] = self.rest {
            self.rest = tail;
        }
        if self.offset() > start { Ok(()) } else { Err(self.expected("a digit")) }
    }

    fn number(&mut self) -> Result<Kind, ReadError> {
        let (start, position) = (self.offset(), self.position());
        self.eat(b"-");
        if !self.eat(b"0") {
            self.digits()?;
        }
        if self.eat(b".") {
            self.digits()?;
        }
        if let [b'e' | b'E', b'+' | b'-', tail @ ..] | [b'e' | b'E', tail @ ..] = self.rest {
            self.rest = tail;
            self.digits()?;
        }
        let number = &self.text[start..self.offset()];
        if !number.parse().is_ok_and(f64::is_finite) {
            self.has_flaws = true;
            return Ok(Kind::foreign(
                position,
                scalar::out_of_range(number).to_string(),
                number.to_owned(),
            ));
        }
        Ok(Kind::Number { json: number.to_owned(), written: None })
    }

    fn string(&mut self) -> Result<String, ReadError> {
        self.punctuation(b'"');
        let mut string = String::new();
        loop {
            let start = self.offset();
            while let [byte @ (0x20..=0x21 | 0x23..=0x5b | 0x5d..), tail @ ..] = self.rest {
                if let 0x80..=0xbf = byte {
                    self.line_start += 1;
                }
                self.rest = tail;
            }
            string.push_str(&self.text[start..self.offset()]);
            match self.rest {
                [b'"', tail @ ..] => {
                    self.rest = tail;
                    return Ok(string);
                }
                [b'\\', ..] => string.push(self.escape()?),
                _ => return Err(self.expected("a closing `\"`")),
            }
        }
    }

    fn escape(&mut self) -> Result<char, ReadError> {
        let invalid = self.error("invalid JSON: a bad escape; write `\\\\` for a backslash");
        let character = match self.rest.get(1) {
            Some(&byte @ (b'"' | b'\\' | b'/')) => char::from(byte),
            Some(b'b') => '\x08',
            Some(b'f') => '\x0c',
            Some(b'n') => '\n',
            Some(b'r') => '\r',
            Some(b't') => '\t',
            _ => {
                let first = self.utf16_unit().ok_or_else(|| invalid.clone())?;
                let after_first = self.rest;
                // The decoder asks for a second unit only after a high surrogate.
                let units = std::iter::once(first).chain(std::iter::from_fn(|| self.utf16_unit()));
                if let Some(Ok(character)) = char::decode_utf16(units).next() {
                    return Ok(character);
                }
                let message =
                    "a bad escape: it is half of a surrogate pair, which no string can hold";
                (self.rest, self.has_flaws) = (after_first, true);
                self.half_pair.get_or_insert(Kind::foreign(
                    invalid.position,
                    message.into(),
                    "(half of a surrogate pair)".into(),
                ));
                return Ok(char::REPLACEMENT_CHARACTER);
            }
        };
        self.rest = &self.rest[2..];
        Ok(character)
    }

    fn utf16_unit(&mut self) -> Option<u16> {
        let (digits, tail) = self.rest.strip_prefix(b"\\u")?.split_at_checked(4)?;
        let unit = digits
            .iter()
            .try_fold(0, |unit, &digit| Some(unit * 16 + char::from(digit).to_digit(16)?))?;
        self.rest = tail;
        u16::try_from(unit).ok()
    }
}
