//! A `known` file as text, in which entries can be changed while all that people wrote is kept.

use spec_planner::known;
use spec_planner::known::{Entry, Expected, VERSION};
use spec_planner::read::{self, Syntax};

use crate::output::Result;

pub(super) struct Document {
    /// The lines up to `cases:`, and those after the last entry.
    head: Vec<String>,
    tail: Vec<String>,
    blocks: Vec<Block>,
    indent: String,
    line_end: &'static str,
}

/// An entry, with the comments above it.
struct Block {
    comments: Vec<String>,
    /// Its lines as they were written; none once it has been changed.
    lines: Vec<String>,
    entry: Entry,
    /// Only its comments are left.
    is_removed: bool,
}

impl Document {
    pub(super) fn read(content: &[u8]) -> Result<Self> {
        let entries = known::entries(content).map_err(|error| error.to_string())?;
        let text = read::decoded(content).map_err(|error| error.to_string())?;
        let file = read::optional(content, Syntax::Yaml).map_err(|error| error.to_string())?;
        let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
        let line_end = if content.contains(&b'\r') { "\r\n" } else { "\n" };
        let mut document = Self {
            head: Vec::new(),
            tail: Vec::new(),
            blocks: Vec::new(),
            indent: "  ".to_owned(),
            line_end,
        };

        let Some(cases) =
            file.as_ref().and_then(|file| file.get("cases")).map(|cases| cases.position.line)
        else {
            let has_version = file.is_some_and(|file| file.has_any(&["version"]));
            // What else it can hold is `{}`, `null` or a marker.
            document.head = if has_version {
                lines
            } else {
                lines.iter().filter_map(|line| comment(line)).collect()
            };
            document.head.extend((!has_version).then(|| format!("version: {VERSION}")));
            document.head.push("cases:".to_owned());
            return Ok(document);
        };
        let is_in_list = |line: &String| {
            line.starts_with([' ', '#']) || line.starts_with("- ") || line == "-" || line.is_empty()
        };
        let mut end = cases + lines[cases..].iter().take_while(|line| is_in_list(line)).count();
        while end > cases && is_remark(&lines[end - 1]) {
            end -= 1;
        }
        document.tail = lines.split_off(end);
        for entry in entries.into_iter().rev() {
            let dash =
                lines.iter().take(entry.line).rposition(|line| line.trim_start().starts_with('-'));
            let dash = dash.filter(|dash| *dash >= cases).ok_or_else(|| {
                format!("{}: write each entry on lines of its own, starting with `- `", entry.line)
            })?;
            let own = lines.split_off(dash);
            document.indent = own[0].chars().take_while(|c| *c == ' ').collect();
            let comments = lines.split_off(
                lines.iter().rposition(|line| !is_remark(line)).map_or(0, |last| last + 1),
            );
            document.blocks.push(Block { comments, lines: own, entry, is_removed: false });
        }
        document.blocks.reverse();
        // It may have said `cases: []`.
        lines[cases - 1] = ["cases:".to_owned()]
            .into_iter()
            .chain(comment(&lines[cases - 1]))
            .collect::<Vec<_>>()
            .join(" ");
        document.head = lines;
        Ok(document)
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
        self.blocks.push(Block {
            comments: Vec::new(),
            lines: Vec::new(),
            entry,
            is_removed: false,
        });
    }

    /// Puts `entry` in the place of the one on its line.
    pub(super) fn replace(&mut self, entry: Entry) {
        if let Some(index) = self.block_at(entry.line) {
            self.blocks[index].forget_lines(&self.indent);
            self.blocks[index].entry = entry;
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
            self.blocks.iter_mut().for_each(|block| block.forget_lines(&self.indent));
        }
        if self.reads_back() {
            Ok(self.text())
        } else {
            Err("1: it cannot be rewritten in this layout; write `version:` and `cases:` on a line each".to_owned())
        }
    }

    fn reads_back(&self) -> bool {
        let meant = self
            .blocks
            .iter()
            .filter(|block| !block.is_removed)
            .map(|block| written(&block.entry, ""));
        known::entries(self.text().as_bytes())
            .is_ok_and(|read| read.iter().map(|entry| written(entry, "")).eq(meant))
    }

    fn text(&self) -> String {
        let mut lines = self.head.clone();
        for Block { comments, lines: own, entry, is_removed } in &self.blocks {
            match (is_removed, own.is_empty()) {
                (true, _) if comments.iter().all(|line| line.trim().is_empty()) => {}
                // A blank line keeps them from seeming to be about the next entry.
                (true, _) => lines.extend(comments.iter().cloned().chain([String::new()])),
                (false, true) => {
                    lines.extend(comments.iter().cloned().chain(written(entry, &self.indent)))
                }
                (false, false) => lines.extend(comments.iter().chain(own).cloned()),
            }
        }
        lines.iter().chain(&self.tail).flat_map(|line| [line, self.line_end]).collect()
    }
}

impl Block {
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

fn written(
    Entry { test, expected, reason, message, servers, except, .. }: &Entry,
    indent: &str,
) -> Vec<String> {
    let kind = if *expected == Expected::Skip { "skip" } else { "expect_fail" };
    let mut lines =
        vec![format!("- test: {}", scalar(test)), format!("  {kind}: {}", scalar(reason))];
    lines.extend(message.iter().map(|message| format!("  message: {}", scalar(message))));
    lines.extend(servers.iter().map(|servers| format!("  servers: {}", servers.written)));
    lines.extend((!except.is_empty()).then(|| "  except:".to_owned()));
    lines.extend(except.iter().map(|test| format!("    - {}", scalar(test))));
    lines.into_iter().map(|line| format!("{indent}{line}")).collect()
}

/// `text` with the lightest quoting that YAML reads back as it.
fn scalar(text: &str) -> String {
    let is_printable = spec_core::one_line(text) == text
        && !text.contains(['\u{2028}', '\u{2029}', '\u{feff}', '\u{fffe}', '\u{ffff}']);
    let reads_back = |spelling: &String| {
        let read = read::bytes(format!("key: {spelling}").as_bytes(), Syntax::Yaml);
        is_printable && read.is_ok_and(|read| read.text("key") == Some(text))
    };
    let escape = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        ' '..='~' => character.to_string(),
        _ => format!("\\U{:08x}", u32::from(character)),
    };
    let spellings = [text.to_owned(), format!("'{}'", text.replace('\'', "''"))];
    spellings
        .into_iter()
        .find(reads_back)
        .unwrap_or_else(|| format!("\"{}\"", text.chars().map(escape).collect::<String>()))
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
