//! Reads any text as the matches of a regular expression.

use std::ops::Range;
use std::sync::Arc;

use regex::Regex;
use spec_core::Position;

use super::conflict::{self, Marker, Role};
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

/// A match that is not empty.
struct Match<'a> {
    whole: Range<usize>,
    /// The named groups that took part in it.
    groups: Vec<(&'a str, Range<usize>)>,
}

impl Match<'_> {
    /// A match with no named group, such as a comment, only covers its text.
    fn is_case(&self) -> bool {
        !self.groups.is_empty()
    }
}

impl Split {
    /// Compiles `expression`, or says what is wrong with it.
    pub fn new(expression: &str) -> Result<Self, SplitError> {
        let regex = Regex::new(expression).map_err(|cause| SplitError::Invalid { cause })?;
        if regex.capture_names().flatten().next().is_none() {
            return Err(SplitError::NoGroup);
        }
        Ok(Self(regex))
    }

    /// The array of a file's cases, and the first text that is neither blank nor in a match.
    pub fn read(&self, content: &[u8]) -> Result<(Node, Option<Position>), ReadError> {
        let written = decode::text(usable(content)?)?;
        // A file's last case often lacks the line end, or the blank line, that follows every other.
        let text = format!("{written}{}", if written.ends_with('\n') { "\n" } else { "\n\n" });
        let matches = self.matches_with_best_end(&text, written.len());
        if let Some(marker) = first_real_marker(&text, &matches) {
            return Err(marker.error());
        }
        let lines = Lines::of(&text);
        let first_word = |range: Range<usize>| {
            let found = text[range.clone()].find(|character: char| !character.is_whitespace())?;
            Some(lines.position(range.start + found))
        };
        let entry = |(name, range): &(&str, Range<usize>)| {
            let kind = Kind::String(text[range.clone()].to_owned());
            ((*name).to_owned(), Node { position: lines.position(range.start), kind })
        };
        let (mut cases, mut uncovered, mut covered_to) = (Vec::new(), None, 0);
        for found in matches {
            uncovered = uncovered.or_else(|| first_word(covered_to..found.whole.start));
            covered_to = found.whole.end;
            if found.is_case() {
                cases.push(Node {
                    position: first_word(found.whole.clone())
                        .unwrap_or_else(|| lines.position(found.whole.start)),
                    kind: Kind::Object(Arc::new(found.groups.iter().map(entry).collect())),
                });
            }
        }
        Ok((Node::of_documents(cases), uncovered.or_else(|| first_word(covered_to..text.len()))))
    }

    /// The matches in the first `written` bytes of `text`. The line ends that follow those count only
    /// if the matches then take in more of what is written, so no value gains one needlessly.
    fn matches_with_best_end(&self, text: &str, written: usize) -> Vec<Match<'_>> {
        let mut matches = self.matches(&text[..written], 0);
        let last_case = matches.iter().rposition(Match::is_case);
        let start = last_case.map_or(0, |index| matches[index].whole.start);
        let mut best = matches.split_off(last_case.unwrap_or(0));
        let last_word = text.trim_end().len();
        for end in written + 1..=text.len() {
            let other = self.matches(&text[..end], start);
            // An added blank line must not stand for a value that a file which is cut short lacks.
            let mut groups = other.iter().flat_map(|found| &found.groups);
            let invents_value =
                end == text.len() && groups.any(|(_, range)| range.start + 1 >= end);
            if !invents_value && reach(&other, last_word) > reach(&best, last_word) {
                best = other;
            }
        }
        matches.append(&mut best);
        matches
    }

    fn matches(&self, text: &str, mut start: usize) -> Vec<Match<'_>> {
        let mut matches = Vec::new();
        while let Some(captures) = self.0.captures_at(text, start) {
            let whole = captures.get(0).expect("a match has its whole").range();
            start = whole.end;
            if whole.is_empty() {
                // An expression whose every part is optional also matches between any two characters.
                let Some(next) = text[start..].chars().next() else { break };
                start += next.len_utf8();
            } else {
                let names = self.0.capture_names().flatten();
                let groups = names.filter_map(|name| Some((name, captures.name(name)?.range())));
                matches.push(Match { whole, groups: groups.collect() });
            }
        }
        matches
    }
}

/// How far the values of `matches` go, then their cases, and then all of them, but no further than
/// `limit`.
fn reach(matches: &[Match<'_>], limit: usize) -> [usize; 3] {
    let last_case = matches.iter().rfind(|found| found.is_case());
    let values = last_case.and_then(|case| case.groups.iter().map(|(_, range)| range.end).max());
    [values, last_case.map(|case| case.whole.end), matches.last().map(|last| last.whole.end)]
        .map(|end| end.unwrap_or(0).min(limit))
}

/// The first conflict marker that is no case's data: it is in no case, or it opens a conflict that
/// closes outside its case.
fn first_real_marker(text: &str, matches: &[Match<'_>]) -> Option<Marker> {
    let case_of = |marker: Marker| {
        let index = matches.partition_point(|found| found.whole.end <= marker.offset);
        let found = matches.get(index)?;
        (found.is_case() && found.whole.contains(&marker.offset)).then_some(index)
    };
    let (mut opening, mut is_divided) = (None, false);
    for marker in conflict::markers(text) {
        match marker.role {
            Role::Divides => is_divided = true,
            // With no label, the line may be the suite's own separator.
            _ if !marker.has_label => {}
            // Alone, the line may quote a message seven levels deep.
            Role::Closes if opening.is_none() && !is_divided => {}
            _ if case_of(marker).is_none() => return Some(opening.unwrap_or(marker)),
            Role::Opens => (opening, is_divided) = (Some(marker), false),
            Role::Closes => match opening.take() {
                Some(first) if is_divided && case_of(first) != case_of(marker) => {
                    return Some(first);
                }
                _ => {}
            },
        }
    }
    None
}
