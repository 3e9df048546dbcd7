//! A `known` file as text, in which entries can be changed while all that people wrote is kept.

use std::collections::{BTreeMap, HashMap};

use serde_json::{Value, json};
use spec_core::files::glob::Glob;
use spec_planner::known::{self, Entry, Expected, Scope, version_for};
use spec_planner::read::{self, MAX_FILE_BYTES, Syntax};

use super::block::{Block, comment};
use super::error::FileError;
use super::member::Member;
use super::spelling;

/// The index of a block, and that of a member there. It stays valid as the document changes.
pub(super) type EntryId = (usize, usize);

#[derive(Clone, Default)]
pub(super) struct Document {
    /// The lines up to `cases:`, and those after the last entry.
    head: Vec<String>,
    tail: Vec<String>,
    blocks: Vec<Block>,
    indent: String,
    line_end: &'static str,
    /// A file that is JSON stays JSON, for whatever else reads it.
    is_json: bool,
    /// The entries that were read, by their lines. In flow style several share a line.
    by_line: HashMap<usize, Vec<EntryId>>,
    /// A test has one entry at most in each scope.
    by_place: HashMap<(String, Scope), EntryId>,
    /// The block that a listed test joins.
    lists: HashMap<ListKey, usize>,
}

/// The keys that entries must share to be written in one `tests` list.
#[derive(Clone, Eq, Hash, PartialEq)]
struct ListKey {
    is_skip: bool,
    cause: Option<String>,
    /// The reason is `None` where the cause is reason enough, so that such a test can join a list with
    /// any reason.
    reason: Option<String>,
    scope: Scope,
}

impl ListKey {
    fn of(entry: &Entry) -> Option<Self> {
        let cause = entry.listing.as_ref()?.cause.clone();
        let reason = Some(entry.reason.clone()).filter(|reason| Some(reason) != cause.as_ref());
        Some(Self {
            is_skip: entry.expected == Expected::Skip,
            cause,
            reason,
            scope: entry.scope(),
        })
    }
}

impl Document {
    pub(super) fn read(content: &[u8]) -> Result<Self, FileError> {
        let (text, file) = (read::decoded(content)?, read::optional(content, Syntax::Yaml)?);
        let lines: Vec<String> = text.lines().map(str::to_owned).collect();
        // A file in flow style, or with no `cases`, cannot be edited in place, so it is written afresh.
        let mut afresh = Self {
            head: lines
                .iter()
                .filter_map(|line| comment(line))
                .chain(["version: 1".to_owned(), "cases:".to_owned()])
                .collect(),
            indent: "  ".to_owned(),
            line_end: if content.contains(&b'\r') { "\r\n" } else { "\n" },
            is_json: text.contains("\"version\"") && read::bytes(content, Syntax::Json).is_ok(),
            ..Self::default()
        };
        known::entries(content)?.into_iter().for_each(|entry| afresh.append_as_read(entry));
        let cases =
            file.as_ref().and_then(|file| file.get("cases")).map(|cases| cases.position.line);
        let as_written = cases.and_then(|cases| afresh.clone().laid_out_as(lines, cases));
        Ok(as_written
            .filter(|document| !document.is_json && document.text_that_reads_back().is_some())
            .unwrap_or(afresh))
    }

    fn append_as_read(&mut self, entry: Entry) {
        let list_of = |entry: &Entry| Some((entry.listing.as_ref()?.line, ListKey::of(entry)?));
        let last = self.blocks.last().map(|block| &block.members[0].entry);
        if list_of(&entry).is_none_or(|own| last.and_then(list_of) != Some(own)) {
            self.blocks.push(Block::default());
        }
        let (line, id) = (entry.line, self.push(self.blocks.len() - 1, Member::new(entry)));
        self.by_line.entry(line).or_default().push(id);
    }

    /// The same entries with their own `lines`, if each block starts a line. `cases` is that key's line.
    fn laid_out_as(mut self, mut lines: Vec<String>, cases: usize) -> Option<Self> {
        let is_in_list = |line: &&String| {
            line.starts_with([' ', '#'])
                || line.starts_with("- ")
                || *line == "-"
                || line.is_empty()
        };
        let is_remark =
            |line: &String| line.trim().is_empty() || line.trim_start().starts_with('#');
        let mut end = cases + lines[cases..].iter().take_while(is_in_list).count();
        while end > cases && is_remark(&lines[end - 1]) {
            end -= 1;
        }
        self.tail = lines.split_off(end);
        for block in self.blocks.iter_mut().rev() {
            let first = &block.members[0].entry;
            let start = first.listing.as_ref().map_or(first.line, |listing| listing.line);
            let dash = lines
                .iter()
                .take(start)
                .rposition(|line| line.trim_start().starts_with('-'))
                .filter(|dash| *dash >= cases)?;
            (block.lines, block.first_line) = (lines.split_off(dash), dash + 1);
            block.comments = lines.split_off(
                lines.iter().rposition(|line| !is_remark(line)).map_or(0, |last| last + 1),
            );
            self.indent = block.lines[0].chars().take_while(|c| *c == ' ').collect();
        }
        // The line may have been `cases: []`, so only its comment is kept.
        let remark = comment(&lines[cases - 1]).map(|remark| format!(" {remark}"));
        lines[cases - 1] = format!("cases:{}", remark.unwrap_or_default());
        Some(Self { head: lines, ..self })
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = (EntryId, &Entry)> {
        self.blocks.iter().enumerate().flat_map(|(block, own)| {
            let members = own.members.iter().enumerate().filter(|(_, member)| !member.is_removed);
            members.map(move |(index, member)| ((block, index), &member.entry))
        })
    }

    pub(super) fn get(&self, (block, member): EntryId) -> &Entry {
        &self.blocks[block].members[member].entry
    }

    /// The entry that was read on `line`, and names or covers `test`.
    pub(super) fn find(&self, line: usize, test: &str) -> Option<EntryId> {
        let on_line = self.by_line.get(&line)?;
        let covers = |id: &&EntryId| {
            Glob::new(&self.get(**id).test).is_ok_and(|glob| glob.covers(test, "::"))
        };
        on_line
            .iter()
            .find(|id| self.get(**id).test == test)
            .or_else(|| on_line.iter().find(covers))
            .copied()
    }

    /// The entry with the `test` and the scope of `entry`.
    pub(super) fn with_place_of(&self, entry: &Entry) -> Option<EntryId> {
        self.by_place.get(&(entry.test.clone(), entry.scope())).copied()
    }

    /// Adds `entry`, in place of any that has its `test` and its scope.
    pub(super) fn add(&mut self, entry: Entry) {
        self.insert(Member::new(entry));
    }

    fn insert(&mut self, mut member: Member) {
        self.with_place_of(&member.entry).into_iter().for_each(|other| self.remove(other));
        let block = ListKey::of(&member.entry)
            .and_then(|key| self.lists.get(&key))
            .copied()
            .unwrap_or(self.blocks.len());
        match self.blocks.get_mut(block) {
            Some(list) => {
                list.reopen(&self.indent);
                member.entry.reason.clone_from(&list.members[0].entry.reason);
            }
            None => self.blocks.push(Block::default()),
        }
        self.push(block, member);
    }

    fn push(&mut self, block: usize, member: Member) -> EntryId {
        let id = (block, self.blocks[block].members.len());
        self.by_place.insert((member.entry.test.clone(), member.entry.scope()), id);
        if let Some(key) = ListKey::of(&member.entry) {
            if member
                .entry
                .listing
                .as_ref()
                .is_some_and(|listing| listing.cause.is_some() && listing.pins.is_empty())
            {
                self.lists.entry(ListKey { reason: None, ..key.clone() }).or_insert(block);
            }
            self.lists.entry(key).or_insert(block);
        }
        self.blocks[block].members.push(member);
        id
    }

    /// Puts `entry` in the place of the entry `id`. Its comments stay with it.
    pub(super) fn replace(&mut self, id: EntryId, entry: Entry) {
        self.remove(id);
        let (old, block) = (self.get(id).clone(), &mut self.blocks[id.0]);
        let mut comments = std::mem::take(&mut block.members[id.1].comments);
        if old.listing.is_none() && (entry.listing.is_some() || entry.reason != old.reason) {
            block.forget_reason_lines(&self.indent);
        }
        if old.listing.is_none() && entry.listing.is_none() {
            self.with_place_of(&entry).into_iter().for_each(|other| self.remove(other));
            self.by_place.insert((entry.test.clone(), entry.scope()), id);
            self.blocks[id.0].members[id.1] = Member { entry, comments, is_removed: false };
            return;
        }
        if old.listing.is_none() {
            comments.splice(..0, block.comments.drain(..).filter_map(|line| comment(&line)));
        }
        self.insert(Member { entry, comments, is_removed: false });
    }

    /// Replaces entries all at once, since one may take the name that another gives up.
    pub(super) fn rename(&mut self, renamed: BTreeMap<EntryId, Entry>) {
        renamed.keys().for_each(|id| self.remove(*id));
        renamed.into_iter().for_each(|(id, entry)| self.replace(id, entry));
    }

    pub(super) fn remove(&mut self, id: EntryId) {
        self.blocks[id.0].reopen(&self.indent);
        let member = &mut self.blocks[id.0].members[id.1];
        if !std::mem::replace(&mut member.is_removed, true) {
            self.by_place.remove(&(member.entry.test.clone(), member.entry.scope()));
        }
    }

    /// The file, sorted. It is read back first, so that what is written is what was meant.
    pub(super) fn render(mut self) -> Result<String, FileError> {
        self.blocks.sort_by_cached_key(Block::order);
        for block in self.blocks.iter_mut().filter(|block| block.lines.is_empty()) {
            block.members.sort_by(|a, b| a.entry.test.cmp(&b.entry.test));
            if block.entries().next().is_none() {
                block.forget_reason_lines(&self.indent);
            }
        }
        let text = self.text_that_reads_back().or_else(|| {
            // An alias has lost its anchor, or come before it.
            for block in &mut self.blocks {
                block.reopen(&self.indent);
                block.forget_reason_lines(&self.indent);
            }
            self.text_that_reads_back()
        });
        text.ok_or_else(|| match self.text().len() {
            bytes if bytes > MAX_FILE_BYTES => FileError::TooLarge(bytes.div_ceil(1 << 20)),
            _ => FileError::Layout,
        })
    }

    fn text_that_reads_back(&self) -> Option<String> {
        let (text, alone) = (self.text(), |entry| spelling::json(&[entry]));
        let read = known::entries(text.as_bytes()).ok()?;
        read.iter().map(alone).eq(self.entries().map(|(_, entry)| alone(entry))).then_some(text)
    }

    fn text(&self) -> String {
        let version = version_for(self.entries().map(|(_, entry)| entry));
        if self.is_json {
            let blocks = self
                .blocks
                .iter()
                .map(|block| Vec::from_iter(block.entries()))
                .filter(|entries| !entries.is_empty());
            let file = json!({ "version": version, "cases": Value::from_iter(blocks.map(|entries| spelling::json(&entries))) });
            return format!("{file:#}\n").replace('\n', self.line_end);
        }
        let raised = |line: &String| {
            let written = line
                .strip_prefix("version:")
                .and_then(|rest| rest.trim_start().trim_start_matches(['"', '\'']).get(..1));
            written
                .filter(|written| **written < *version.to_string())
                .map_or(line.clone(), |old| line.replacen(old, &version.to_string(), 1))
        };
        let blocks = self.blocks.iter().flat_map(|block| block.text(&self.indent));
        let lines = self.head.iter().map(raised).chain(blocks).chain(self.tail.iter().map(raised));
        lines.map(|line| line + self.line_end).collect()
    }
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
            listing: None,
        }
    }

    #[test]
    fn what_people_wrote_survives_sorting_and_changes() {
        let before = "# top\nversion: 1\ncases: # list\n  # about z\n  - test: s::z # inline\n    skip: &why >\n      slow\n\n  - { test: s::m, skip: *why }\n  # about b\n  - test: s::b\n    expect_fail: \"a # b\" # mine\n# end\n";
        let mut document = Document::read(before.as_bytes()).unwrap();
        document.remove(document.find(11, "s::b").unwrap());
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
    fn a_list_keeps_each_comment_with_its_test_and_its_reason_for_new_tests() {
        let before = "version: 3\ncases:\n  # about the list\n  - cause: no x\n    expect_fail: >\n      planned\n    tests:\n      \
                      - s::b # slow\n      # about c\n      - s::c\n";
        let mut document = Document::read(before.as_bytes()).unwrap();
        let joining = Entry {
            test: "s::a".to_owned(),
            reason: "no x".to_owned(),
            ..document.get((0, 0)).clone()
        };
        document.add(joining);
        let expected = before.replace("- s::b # slow", "- s::a\n      # slow\n      - s::b");
        assert_eq!(document.render().unwrap(), expected);
    }

    #[test]
    fn flow_style_and_json_are_rewritten_and_a_reason_keeps_its_lines() {
        let changed = |before: &str| {
            let mut document = Document::read(before.as_bytes()).unwrap();
            let old = document.get((0, 0)).clone();
            document.replace((0, 0), Entry { except: vec!["s::z::x".to_owned()], ..old });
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
    fn a_version_in_quotes_is_raised_within_them() {
        let mut document = Document::read(b"version: '1'\ncases:\n- {test: s, skip: x}\n").unwrap();
        let when = known::Predicate::new("unix").ok();
        document.add(Entry { when, ..entry("s::a", "why") });
        assert!(document.render().unwrap().starts_with("version: '2'\n"));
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
