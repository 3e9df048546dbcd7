//! Reads any text as the matches of a regular expression.

use std::ops::Range;
use std::sync::Arc;

use regex::Regex;
use spec_core::Position;

use super::error::ReadError;
use super::lines::Lines;
use super::{decode, usable};
use crate::{Kind, Node};

spec_core::error_enum! {
    /// Why a text cannot be the value of `split`.
    pub enum SplitError {
        Invalid { cause: regex::Error } => "{cause}";
        NoGroup => "the expression has no named group, so a case would have no keys; name each part, as in `(?<input>.*)`";
    }
}

/// The expression of `split`. Each match is an object, whose keys are its named groups.
#[derive(Clone, Debug)]
pub struct Split(Regex);

impl Split {
    /// Compiles `expression`, or says what is wrong with it.
    pub fn new(expression: &str) -> Result<Self, SplitError> {
        let regex = Regex::new(expression).map_err(|cause| SplitError::Invalid { cause })?;
        if regex.capture_names().flatten().next().is_none() {
            return Err(SplitError::NoGroup);
        }
        Ok(Self(regex))
    }

    /// The array of a file's matches, and the first text that is neither blank nor in a match.
    pub fn read(&self, content: &[u8]) -> Result<(Node, Option<Position>), ReadError> {
        let text = decode::text(usable(content)?)?;
        let lines = Lines::of(&text);
        let first_word = |range: Range<usize>| {
            let found = text[range.clone()].find(|character: char| !character.is_whitespace())?;
            Some(lines.position(range.start + found))
        };
        let (mut cases, mut uncovered, mut covered_to) = (Vec::new(), None, 0);
        for captures in self.0.captures_iter(&text) {
            // An expression whose every part is optional also matches between any two characters.
            let Some(whole) = captures.get(0).filter(|whole| !whole.is_empty()) else { continue };
            uncovered = uncovered.or_else(|| first_word(covered_to..whole.start()));
            covered_to = whole.end();
            let entry = |name: &str| {
                let group = captures.name(name)?;
                Some((
                    name.to_owned(),
                    Node {
                        position: lines.position(group.start()),
                        kind: Kind::String(group.as_str().to_owned()),
                    },
                ))
            };
            cases.push(Node {
                position: first_word(whole.range())
                    .unwrap_or_else(|| lines.position(whole.start())),
                kind: Kind::Object(Arc::new(
                    self.0.capture_names().flatten().filter_map(entry).collect(),
                )),
            });
        }
        Ok((Node::of_documents(cases), uncovered.or_else(|| first_word(covered_to..text.len()))))
    }
}
