//! Changes to a YAML text, each of which replaces one range of it.

use std::collections::BTreeSet;
use std::ops::Range;

use serde_json::Value;

use super::outline::{Member, Part, line_end, next_mark};
use super::spelling::{self, Style};

/// A member that is to be added to a collection. In a map it has a key.
pub(super) type New = (Option<String>, Value);

pub(super) struct Splices<'a> {
    text: &'a str,
    /// A file that is JSON stays JSON, for whatever else reads it.
    is_json: bool,
    /// Each range, with its new text and with the entry that the change is made for.
    all: Vec<(Range<usize>, String, usize)>,
    /// The number of the entry that is being changed.
    pub(super) entry: usize,
    /// The lines of each test in a list that goes, in order, with the number of the test's entry.
    tests: Vec<(Range<usize>, usize)>,
}

impl<'a> Splices<'a> {
    pub(super) fn new(text: &'a str, is_json: bool) -> Self {
        Self { text, is_json, all: Vec::new(), entry: 0, tests: Vec::new() }
    }

    pub(super) fn replace(&mut self, range: Range<usize>, text: String) {
        self.all.push((range, text, self.entry));
    }

    /// Makes the scalar `part` say `text`, in the quotes that it has if they will do.
    pub(super) fn respell(&mut self, part: &Part, text: &str) {
        let spelt = match self.text[part.range.clone()].chars().next() {
            Some(quote @ ('"' | '\'')) if !text.contains([quote, '\\']) => {
                format!("{quote}{text}{quote}")
            }
            _ if text.parse::<u8>().is_ok() => text.to_owned(),
            _ => spelling::scalar(text, Style::Flow),
        };
        self.replace(part.range.clone(), spelt);
    }

    /// The spaces before the offset `at`, if its line has nothing else before it.
    fn indent(&self, at: usize) -> Option<&'a str> {
        let before = self.text[..at].trim_end_matches([' ', '\t']);
        (before.is_empty() || before.ends_with(['\n', '\u{feff}']))
            .then(|| &self.text[before.len()..at])
    }

    /// The spaces that put a line in the column of the offset `at`.
    fn margin(&self, at: usize) -> String {
        let line = self.text[..at].rsplit(['\n', '\u{feff}']).next().unwrap_or_default();
        " ".repeat(line.chars().count())
    }

    /// The lines of `member` with the line end before them, if it has them to itself. They take in its
    /// comments, which are those right above it and those indented below it.
    fn own_lines(&self, member: &Member) -> Option<Range<usize>> {
        let depth = self.indent(member.range.start)?.len();
        let mut end = self.comma_after(member).map_or(member.range.end, |comma| comma + 1);
        let rest = self.text[end..].trim_start_matches([' ', '\t']);
        let mut before = self.text[..member.range.start - depth].strip_suffix('\n')?;
        if !rest.is_empty() && !rest.starts_with(['#', '\r', '\n']) {
            return None;
        }
        let comment_depth =
            |line: &str| line.find(|own| own != ' ').filter(|at| line[*at..].starts_with('#'));
        while let Some((earlier, _)) = before
            .rsplit_once('\n')
            .filter(|(_, line)| comment_depth(line).is_some_and(|own| own <= depth))
        {
            before = earlier;
        }
        end = line_end(self.text, end);
        loop {
            let next = self.text.len() - self.text[end..].trim_start_matches(['\r', '\n']).len();
            if comment_depth(&self.text[next..]).is_none_or(|own| own <= depth) {
                return Some(before.trim_end_matches('\r').len()..end);
            }
            end = line_end(self.text, next);
        }
    }

    /// Takes the members `removed` out of `collection`, and adds `new` ones at its end. `blame` gives the
    /// number of the entry that a member goes with.
    pub(super) fn rewrite(
        &mut self,
        collection: &Part,
        removed: &BTreeSet<usize>,
        new: &[New],
        blame: &dyn Fn(usize) -> usize,
    ) {
        let members = collection.members();
        let last_kept = (0..members.len()).rfind(|at| !removed.contains(at));
        for at in removed.iter().copied() {
            self.entry = blame(at);
            self.remove(&members[at], last_kept.is_none_or(|last| last < at));
        }
        let Some(last) = members.last() else {
            let inside = collection.range.start + 1;
            return self.replace(inside..inside, self.in_line(new));
        };
        let last_comma = self.comma_after(last);
        if let Some(kept) = last_kept.map(|at| &members[at]).filter(|_| collection.is_flow()) {
            match (self.comma_after(kept), new) {
                (Some(comma), []) if last_comma.is_none() => {
                    self.replace(comma..comma + 1, String::new())
                }
                (None, [_, ..]) => self.replace(kept.range.end..kept.range.end, ",".to_owned()),
                _ => {}
            }
        }
        let end = last_comma.map_or(last.range.end, |comma| comma + 1);
        if new.is_empty() {
            return;
        }
        let own_lines = self.own_lines(last);
        if collection.is_flow() && own_lines.is_none() {
            let space = if last_kept.is_some() { " " } else { "" };
            self.replace(end..end, format!("{space}{}", self.in_line(new)));
        } else {
            self.add_lines(
                own_lines.map_or(end, |lines| lines.end),
                &self.margin(last.range.start),
                &self.on_lines(new, collection.is_flow()),
            );
        }
    }

    /// Notes that the comments of each of `tests` go with its own entry. The first has the number `first`.
    pub(super) fn attribute_comments(&mut self, tests: &Part, first: usize) {
        for (member, number) in tests.members().iter().zip(first..) {
            self.tests.extend(self.own_lines(member).map(|lines| (lines, number)));
        }
    }

    /// Takes out `member`, with its comma. If it is `at_end`, no member stays after it.
    fn remove(&mut self, member: &Member, at_end: bool) {
        let Range { start, end } = member.range;
        let end = self.comma_after(member).map_or(end, |comma| comma + 1);
        let (before, after) =
            (self.text[..start].trim_end_matches(' '), self.text[end..].trim_start_matches(' '));
        let range = match self.own_lines(member) {
            Some(lines) => lines,
            None if self.indent(start).is_none()
                && (at_end || after.starts_with(['#', '\r', '\n'])) =>
            {
                before.len()..end
            }
            None if at_end => start..end,
            None => start..self.text.len() - after.len(),
        };
        self.replace(range, String::new());
    }

    /// Gives `new` members to the value of `member`, which is null or an empty list.
    pub(super) fn fill(&mut self, member: &Member, new: &[New], is_in_flow: bool) {
        let Range { start, end } = member.value.range;
        let (value, margin) =
            (self.text[..start].trim_end_matches(' ').len()..end, self.margin(member.range.start));
        if !is_in_flow {
            self.replace(value, String::new());
            self.add_lines(end, &format!("{margin}  "), &self.on_lines(new, false));
        } else if self.indent(member.range.start).is_some() {
            let lines = indented(&self.on_lines(new, true), &format!("{margin}  "));
            self.replace(value, format!(" [{lines}\n{margin}]"));
        } else {
            self.replace(value, format!(" [{}]", self.in_line(new)));
        }
    }

    /// Adds `lines` after the line that holds the offset `at`.
    fn add_lines(&mut self, at: usize, margin: &str, lines: &str) {
        let end = line_end(self.text, at);
        self.replace(end..end, indented(lines, margin));
    }

    /// `new` as members between brackets, on one line.
    fn in_line(&self, new: &[New]) -> String {
        let style = if self.is_json { Style::Json } else { Style::Flow };
        Vec::from_iter(new.iter().map(|own| spelling::member(own, style))).join(", ")
    }

    /// `new` as members that each start a line.
    fn on_lines(&self, new: &[New], is_flow: bool) -> String {
        let (style, separator) = match is_flow {
            true if self.is_json => (Style::JsonLines, ",\n"),
            true => (Style::Flow, ",\n"),
            false => (Style::Block, "\n"),
        };
        Vec::from_iter(new.iter().map(|own| spelling::member(own, style))).join(separator)
    }

    fn comma_after(&self, member: &Member) -> Option<usize> {
        Some(next_mark(self.text, member.range.end)).filter(|at| self.text[*at..].starts_with(','))
    }

    /// The new text, and each of `comments` that it lacks with the entry that it went with.
    pub(super) fn finish(mut self, comments: &[Range<usize>]) -> (String, Vec<(usize, String)>) {
        let ending = if self.text.contains("\r\n") { "\r\n" } else { "\n" };
        // What is inserted at one place keeps its order, and comes before what is replaced there.
        self.all.sort_by_key(|(range, ..)| (range.start, !range.is_empty()));
        let (mut text, mut lost, mut copied) = (String::new(), Vec::new(), 0);
        let owner = |at: usize| {
            let next = self.tests.get(self.tests.partition_point(|(lines, _)| lines.end <= at));
            next.filter(|(lines, _)| lines.contains(&at)).map(|(_, number)| *number)
        };
        for (range, new, entry) in &self.all {
            let range = range.start.max(copied)..range.end.max(copied);
            let inside = &comments[comments.partition_point(|own| own.start < range.start)..];
            let inside = inside.iter().take_while(|own| own.start < range.end);
            lost.extend(inside.map(|own| {
                (owner(own.start).unwrap_or(*entry), self.text[own.clone()].to_owned())
            }));
            text = text + &self.text[copied..range.start] + &new.replace('\n', ending);
            copied = range.end;
        }
        (text + &self.text[copied..], lost)
    }
}

/// Each of `lines` after a line end and `margin`.
fn indented(lines: &str, margin: &str) -> String {
    lines
        .split('\n')
        .map(|line| format!("\n{}{line}", if line.is_empty() { "" } else { margin }))
        .collect()
}
