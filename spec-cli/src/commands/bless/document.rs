//! A `known` file as text, in which entries can be changed while all that people wrote is kept.

use serde_json::{Value, json};
use spec_planner::known;
use spec_planner::known::{Entry, version_for};
use spec_planner::read::{self, Syntax};

use super::spelling;
use crate::system::output::Result;

pub(super) struct Document {
    /// The lines up to `cases:`, and those after the last entry.
    head: Vec<String>,
    tail: Vec<String>,
    blocks: Vec<Block>,
    indent: String,
    line_end: &'static str,
    /// A file that is JSON stays JSON, for whatever else reads it.
    is_json: bool,
}

/// An entry, with the comments above it.
struct Block {
    comments: Vec<String>,
    /// Its lines as they were written; none once it has been changed.
    lines: Vec<String>,
    /// Once it has been changed, the lines of its reason if that is still the same.
    reason_lines: Vec<String>,
    entry: Entry,
    /// Only its comments are left.
    is_removed: bool,
}

impl Document {
    pub(super) fn read(content: &[u8]) -> Result<Self> {
        let entries = known::entries(content).map_err(|error| error.to_string())?;
        let text = read::decoded(content).map_err(|error| error.to_string())?;
        let file = read::optional(content, Syntax::Yaml).map_err(|error| error.to_string())?;
        let lines: Vec<String> = text.lines().map(str::to_owned).collect();
        let head = lines.iter().filter_map(|line| comment(line));
        // This is what becomes of a file in flow style, and of one with no `cases`.
        let afresh = Self {
            head: head
                .chain([format!("version: {}", version_for(entries.iter())), "cases:".to_owned()])
                .collect(),
            tail: Vec::new(),
            blocks: entries.into_iter().map(Block::new).collect(),
            indent: "  ".to_owned(),
            line_end: if content.contains(&b'\r') { "\r\n" } else { "\n" },
            is_json: text.contains("\"version\"") && read::bytes(content, Syntax::Json).is_ok(),
        };
        let cases =
            file.as_ref().and_then(|file| file.get("cases")).map(|cases| cases.position.line);
        let as_written = cases.and_then(|cases| afresh.laid_out_as(lines, cases));
        Ok(as_written
            .filter(|document| !document.is_json && document.reads_back())
            .unwrap_or(afresh))
    }

    /// The same entries with their own `lines`, if each starts a line. `cases` is that key's line.
    fn laid_out_as(&self, mut lines: Vec<String>, cases: usize) -> Option<Self> {
        let is_in_list = |line: &String| {
            line.starts_with([' ', '#']) || line.starts_with("- ") || line == "-" || line.is_empty()
        };
        let mut end = cases + lines[cases..].iter().take_while(|line| is_in_list(line)).count();
        while end > cases && is_remark(&lines[end - 1]) {
            end -= 1;
        }
        let (tail, mut blocks, mut indent) =
            (lines.split_off(end), Vec::new(), self.indent.clone());
        for Block { entry, .. } in self.blocks.iter().rev() {
            let dash =
                lines.iter().take(entry.line).rposition(|line| line.trim_start().starts_with('-'));
            let own = lines.split_off(dash.filter(|dash| *dash >= cases)?);
            indent = own[0].chars().take_while(|c| *c == ' ').collect();
            let comments = lines.split_off(
                lines.iter().rposition(|line| !is_remark(line)).map_or(0, |last| last + 1),
            );
            blocks.push(Block { comments, lines: own, ..Block::new(entry.clone()) });
        }
        blocks.reverse();
        // It may have said `cases: []`.
        let remark = comment(&lines[cases - 1]).map(|remark| format!(" {remark}"));
        lines[cases - 1] = format!("cases:{}", remark.unwrap_or_default());
        Some(Self { head: lines, tail, blocks, indent, ..*self })
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.blocks.iter().filter(|block| !block.is_removed).map(|block| &block.entry)
    }

    fn block_at(&self, line: usize) -> Option<usize> {
        self.blocks
            .iter()
            .position(|block| line > 0 && block.entry.line == line && !block.is_removed)
    }

    pub(super) fn entry_at(&self, line: usize) -> Option<&Entry> {
        self.block_at(line).map(|index| &self.blocks[index].entry)
    }

    pub(super) fn add(&mut self, entry: Entry) {
        self.blocks.push(Block::new(Entry { line: 0, ..entry }));
    }

    /// Puts `entry` in the place of the one on its line.
    pub(super) fn replace(&mut self, entry: Entry) {
        if let Some(index) = self.block_at(entry.line) {
            let block = &mut self.blocks[index];
            if entry.reason == block.entry.reason {
                block.keep_reason_lines(&self.indent);
            } else {
                block.reason_lines.clear();
            }
            block.forget_lines(&self.indent);
            block.entry = entry;
        }
    }

    pub(super) fn remove(&mut self, line: usize) {
        if let Some(index) = self.block_at(line) {
            self.blocks[index].forget_lines(&self.indent);
            self.blocks[index].is_removed = true;
        }
    }

    /// The file, sorted. It is read back first, so that what is written is what was meant.
    pub(super) fn render(mut self) -> Result<String> {
        self.blocks.sort_by(|a, b| a.entry.test.cmp(&b.entry.test));
        if !self.reads_back() {
            // An alias has lost its anchor, or come before it.
            for block in &mut self.blocks {
                block.lines.append(&mut block.reason_lines);
                block.forget_lines(&self.indent);
            }
        }
        if self.reads_back() {
            Ok(self.text())
        } else {
            Err("1: it cannot be rewritten in this layout; write `version:` and `cases:` on a line each".to_owned())
        }
    }

    fn reads_back(&self) -> bool {
        let meant = self.entries().map(spelling::json);
        known::entries(self.text().as_bytes())
            .is_ok_and(|read| read.iter().map(spelling::json).eq(meant))
    }

    fn text(&self) -> String {
        if self.is_json {
            let cases: Value = self.entries().map(spelling::json).collect();
            let file = json!({ "version": version_for(self.entries()), "cases": cases });
            return format!("{file:#}\n").replace('\n', self.line_end);
        }
        let mut lines = self.head.clone();
        for Block { comments, lines: own, reason_lines, entry, is_removed } in &self.blocks {
            match (is_removed, own.is_empty()) {
                (true, _) if comments.iter().all(|line| line.trim().is_empty()) => {}
                // A blank line keeps them from seeming to be about the next entry.
                (true, _) => lines.extend(comments.iter().cloned().chain([String::new()])),
                (false, true) => lines.extend(comments.iter().cloned().chain(spelling::yaml(
                    entry,
                    &self.indent,
                    reason_lines,
                ))),
                (false, false) => lines.extend(comments.iter().chain(own).cloned()),
            }
        }
        lines.iter().chain(&self.tail).flat_map(|line| [line, self.line_end]).collect()
    }
}

impl Block {
    fn new(entry: Entry) -> Self {
        let (comments, lines, reason_lines) = Default::default();
        Self { comments, lines, reason_lines, entry, is_removed: false }
    }

    /// Sets aside the lines of the reason, if it has lines of its own.
    fn keep_reason_lines(&mut self, indent: &str) {
        let key = format!("{indent}  {}:", spelling::reason_key(&self.entry));
        let Some(start) = self.lines.iter().position(|line| line.starts_with(&key)) else { return };
        let goes_on = |line: &&String| line.is_empty() || line.starts_with(&format!("{indent}   "));
        let length = 1 + self.lines[start + 1..].iter().take_while(goes_on).count();
        self.reason_lines = self.lines.drain(start..start + length).collect();
    }

    /// Has the entry written anew, with the comments that were among its lines above it.
    fn forget_lines(&mut self, indent: &str) {
        let inner = std::mem::take(&mut self.lines).into_iter().filter_map(|line| comment(&line));
        self.comments.extend(inner.map(|comment| format!("{indent}{comment}")));
    }
}

fn is_remark(line: &str) -> bool {
    line.trim().is_empty() || line.trim_start().starts_with('#')
}

/// The comment that ends `line`, if it has one.
fn comment(line: &str) -> Option<String> {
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

#[cfg(test)]
mod tests {
    use spec_planner::known;
    use spec_planner::known::{Entry, Expected};

    use super::Document;

    fn entry(test: &str, reason: &str) -> Entry {
        let (test, reason) = (test.to_owned(), reason.to_owned());
        Entry {
            line: 0,
            test,
            expected: Expected::Failure,
            message: Some(format!("m{reason}")),
            reason,
            servers: None,
            when: None,
            except: Vec::new(),
        }
    }

    #[test]
    fn what_people_wrote_survives_sorting_and_changes() {
        let before = "# top\nversion: 1\ncases: # list\n  # about z\n  - test: s::z # inline\n    skip: &why >\n      slow\n\n  - { test: s::m, skip: *why }\n  # about b\n  - test: s::b\n    expect_fail: \"a # b\" # mine\n# end\n";
        let mut document = Document::read(before.as_bytes()).unwrap();
        document.remove(11);
        document.add(entry("s::a", "new"));
        let after = document.render().unwrap();
        for comment in ["# top", "# list", "# about z", "# inline", "# about b", "# mine", "# end"]
        {
            assert_eq!(after.matches(comment).count(), 1, "{after}");
        }
        let read = known::entries(after.as_bytes()).unwrap();
        let read: Vec<_> = read.iter().map(|entry| (&*entry.test, entry.reason.trim())).collect();
        assert_eq!(read, [("s::a", "new"), ("s::m", "slow"), ("s::z", "slow")]);
    }

    #[test]
    fn flow_style_and_json_are_rewritten_and_a_reason_keeps_its_lines() {
        let changed = |before: &str| {
            let mut document = Document::read(before.as_bytes()).unwrap();
            let old = document.entries().next().unwrap().clone();
            document.replace(Entry { except: vec!["s::z::x".to_owned()], ..old });
            document.add(entry("s::a", "two\nlines"));
            document.render().unwrap()
        };
        let flow = changed("{version: 1, cases: [{test: s::z, skip: slow}]} # mine");
        assert!(
            flow.starts_with("# mine\nversion: 1\ncases:\n") && flow.contains("skip: slow"),
            "{flow}"
        );
        assert!(flow.contains("expect_fail: |-\n      two\n      lines\n"), "{flow}");
        let json = changed(r#"{"version": 1, "cases": [{"test": "s::z", "skip": "slow"}]}"#);
        assert_eq!(
            serde_json::from_str::<serde_json::Value>(&json).unwrap()["cases"][1]["skip"],
            "slow"
        );
        let folded = "  skip: >\n    very # slow\n    indeed\n";
        let kept = changed(&format!("version: 1\ncases:\n- test: s::z\n{folded}"));
        assert!(
            kept.ends_with(&format!("- test: s::z\n{folded}  except:\n    - s::z::x\n")),
            "{kept}"
        );
    }

    #[test]
    fn any_text_is_written_so_that_it_reads_back_and_a_second_pass_changes_nothing() {
        let pieces = [
            "a", " ", "#", ": ", "'", "\"", "\\", "\n", "\t", "- ", "*", "é", "\u{85}", "\u{2028}",
            "{", "null", "\u{1b}",
        ];
        let mut rng = fastrand::Rng::with_seed(1);
        for start in [
            "",
            "# only this\n",
            "version: 1\n",
            "version: 1\ncases: []\n",
            "cases:\r\nversion: 1\r\n",
            "{}",
        ]
        .repeat(100)
        {
            let mut document = Document::read(start.as_bytes()).unwrap();
            let reasons: Vec<String> = (0..3)
                .map(|_| {
                    (0..rng.usize(1..6)).map(|_| rng.choice(pieces).unwrap()).chain(["x"]).collect()
                })
                .collect();
            reasons
                .iter()
                .enumerate()
                .for_each(|(index, reason)| document.add(entry(&format!("s::t{index}"), reason)));
            let text = document.render().unwrap();
            assert!(
                known::entries(text.as_bytes())
                    .unwrap()
                    .iter()
                    .map(|entry| &entry.reason)
                    .eq(&reasons),
                "{text}"
            );
            assert_eq!(Document::read(text.as_bytes()).unwrap().render().unwrap(), text);
        }
    }
}
