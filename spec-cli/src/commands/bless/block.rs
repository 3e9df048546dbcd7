//! One element of a known file's `cases`, with the text that a person wrote for it.

use spec_planner::known::Entry;

use super::member::Member;
use super::spelling;

#[derive(Clone, Default)]
pub(super) struct Block {
    /// The comments above it.
    pub(super) comments: Vec<String>,
    /// The block's lines as they were written, and the number of the first. A block that has changed
    /// has no lines.
    pub(super) lines: Vec<String>,
    pub(super) first_line: usize,
    /// Once it has changed, the lines of its reason, if that is still the same.
    pub(super) reason_lines: Vec<String>,
    /// An element with `test` has one member. An element with `tests` has a member for each test.
    pub(super) members: Vec<Member>,
}

impl Block {
    pub(super) fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.members.iter().filter(|member| !member.is_removed).map(|member| &member.entry)
    }

    /// Patterns and single tests come first, by name. Lists follow, by cause.
    pub(super) fn order(&self) -> (bool, String) {
        let Entry { test, listing, reason, .. } = &self.members[0].entry;
        listing.as_ref().map_or((false, test.clone()), |listing| {
            (true, listing.cause.as_ref().unwrap_or(reason).clone())
        })
    }

    /// Has the block written anew, since it is about to change. Its comments are kept, and the lines
    /// of its reason.
    pub(super) fn reopen(&mut self, indent: &str) {
        let key = format!("{indent}  {}:", spelling::reason_key(&self.members[0].entry));
        if let Some(start) = self.lines.iter().position(|line| line.starts_with(&key)) {
            let goes_on =
                |line: &&String| line.is_empty() || line.starts_with(&format!("{indent}   "));
            let length = 1 + self.lines[start + 1..].iter().take_while(goes_on).count();
            // Blank lines take their place, so that the later lines keep their numbers.
            self.reason_lines =
                self.lines[start..start + length].iter_mut().map(std::mem::take).collect();
        }
        self.keep_only_comments(indent);
    }

    /// Has the reason written anew too.
    pub(super) fn forget_reason_lines(&mut self, indent: &str) {
        let comments =
            std::mem::take(&mut self.reason_lines).into_iter().filter_map(|line| comment(&line));
        self.comments.extend(comments.map(|comment| format!("{indent}{comment}")));
    }

    /// A comment among the listed tests stays with the test on its line or the next. Others go above the block.
    fn keep_only_comments(&mut self, indent: &str) {
        let lines = std::mem::take(&mut self.lines);
        let list_start =
            lines.iter().position(|line| line.trim_start_matches([' ', '-']).starts_with("tests:"));
        for (index, comment) in
            lines.iter().enumerate().filter_map(|(index, line)| Some((index, comment(line)?)))
        {
            let next =
                self.members.partition_point(|member| member.entry.line < self.first_line + index);
            match self
                .members
                .get_mut(next)
                .filter(|_| list_start.is_some_and(|start| start < index))
            {
                Some(member) => member.comments.push(comment),
                None => self.comments.push(format!("{indent}{comment}")),
            }
        }
    }

    pub(super) fn text(&self, indent: &str) -> Vec<String> {
        let mut lines = self.comments.clone();
        let is_list = self.entries().any(|entry| entry.listing.is_some());
        let inner = self.members.iter().filter(|_| !is_list).flat_map(|member| &member.comments);
        lines.extend(inner.map(|comment| format!("{indent}{comment}")));
        match self.entries().next() {
            None if lines.iter().all(|line| line.trim().is_empty()) => lines.clear(),
            // A blank line keeps the comments from seeming to be about the next entry.
            None => lines.push(String::new()),
            Some(first) if self.lines.is_empty() => {
                lines.extend(spelling::yaml(first, &self.members, indent, &self.reason_lines))
            }
            Some(_) => lines.extend(self.lines.iter().cloned()),
        }
        lines
    }
}

/// The comment that ends `line`, if it has one.
pub(super) fn comment(line: &str) -> Option<String> {
    let (mut quote, mut previous, mut characters) = (None, ' ', line.char_indices());
    while let Some((at, character)) = characters.next() {
        match (quote, character) {
            (None, '#') if previous == ' ' => return Some(line[at..].to_owned()),
            (None, '"' | '\'') if " [{,'".contains(previous) => quote = Some(character),
            (Some('"'), '\\') => drop(characters.next()),
            (Some(open), _) if open == character => quote = None,
            _ => {}
        }
        previous = character;
    }
    None
}
