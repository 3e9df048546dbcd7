//! How a plan travels from the macro to the test binary.
//!
//! A suite is two literals: one text that holds every name and JSON document, and records of
//! offsets into it. The compiler has next to nothing to check, and a test reads only its own record.
//!
//! The records are little-endian `u32`s: a header, then one record per file, then one per test.
//! The fixtures are the first files, and those beside them follow.

/// The test that every suite has besides its cases.
pub const STALENESS_TEST: &str = "suite_is_current";

/// The key of a file's array of cases, unless its suite says otherwise.
pub const CASES_KEY: &str = "tests";
/// In a fixture's JSON, this and a string stand for a value that could not be read. The string has
/// the cause and then, after [`FLAW_SEPARATOR`], any spelling that the value had.
pub const FLAW_MARK: char = '\u{1}';
/// Ends the cause of a flaw.
pub const FLAW_SEPARATOR: char = '\0';

/// The number of files.
const HEADER_WORDS: usize = 1;
/// The path, the JSON, the JSON without its cases, the positions of its values, and the files beside it.
const FILE_WORDS: usize = 10;
/// Three numbers and seven strings, then three numbers and a string from a `known` file.
const TEST_WORDS: usize = 22;
/// Stands for a missing number.
pub const NONE: usize = u32::MAX as usize;

/// A packed plan.
#[derive(Clone, Copy, Debug)]
pub struct Table<'a> {
    /// The header and the records.
    pub records: &'a [u8],
    /// The strings that they point into.
    pub text: &'a str,
}

/// All that one test needs. If it has no fixture, its path and JSON are empty.
#[derive(Clone, Copy, Debug, Default)]
pub struct Entry<'a> {
    /// The index of its fixture.
    pub fixture: Option<usize>,
    /// Its index among the file's cases, unless it is the whole file.
    pub case_index: Option<usize>,
    /// Whether it is passed by refusing its input.
    pub is_invalid_input: bool,
    /// What it asks of a server, if it needs one, as its format's planner wrote that.
    pub requirements: Option<&'a str>,
    /// Why it cannot pass, even if it is run although it is ignored.
    pub cannot_pass: Option<&'a str>,
    /// Its path below the annotated item.
    pub name: &'a str,
    /// The name of its format.
    pub format: Option<&'a str>,
    /// Why it is ignored.
    pub ignored: Option<&'a str>,
    /// Why it must fail.
    pub expected_failure: Option<&'a str>,
    /// Its entry in a `known` file.
    pub known: Option<KnownEntry<'a>>,
    /// Its fixture's path from the root.
    pub path: &'a str,
    /// The whole file as JSON. It is empty if the file is not parsed.
    pub file_json: &'a str,
    /// The file as JSON with its cases taken out, if it has an array of them and is for a runner.
    pub header_json: &'a str,
    /// The case as JSON.
    pub case_json: &'a str,
    /// The position of each value in `file_json` as it opens, each followed by a space.
    pub positions: &'a str,
    beside: &'a str,
}

/// What a test keeps of its entry in a `known` file.
#[derive(Clone, Copy, Debug)]
pub struct KnownEntry<'a> {
    /// The entry's line.
    pub line: usize,
    /// How many tests it governs.
    pub tests: usize,
    /// How `text` says which failure is expected.
    pub pinning: Pinning,
    /// See [`Pinning`].
    pub text: &'a str,
}

/// How an entry of a `known` file says which failure it expects.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pinning {
    /// It accepts any failure.
    None,
    /// It accepts any failure, until `cargo spec bless` records one.
    NotYet,
    /// The failure must have the text somewhere in it.
    Message,
    /// The text is the failure's cause.
    Cause,
    /// Each line of the text is the exact pin of one mismatch.
    Exact,
}

impl Pinning {
    /// In the order of their numbers.
    const ALL: [Self; 5] = [Self::None, Self::NotYet, Self::Message, Self::Cause, Self::Exact];
}

impl Entry<'_> {
    /// The index of the file that template number `index` of `beside` names, if there is one.
    pub fn beside(&self, index: usize) -> Option<usize> {
        self.beside.split(' ').nth(index)?.parse().ok()
    }
}

impl<'a> Table<'a> {
    fn word(&self, at: usize) -> usize {
        let bytes = &self.records[at * 4..];
        u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]) as usize
    }

    fn string(&self, at: usize) -> &'a str {
        &self.text[self.word(at)..self.word(at + 1)]
    }

    /// Where the record of file number `index` starts.
    fn file_start(index: usize) -> usize {
        HEADER_WORDS + index * FILE_WORDS
    }

    fn tests_start(&self) -> usize {
        Self::file_start(self.word(0))
    }

    /// The entry of test number `index`.
    pub fn entry(&self, index: usize) -> Entry<'a> {
        let test = self.tests_start() + index * TEST_WORDS;
        let number = |at: usize| Some(self.word(test + at)).filter(|number| *number != NONE);
        let label = |at: usize| Some(self.string(test + at)).filter(|label| !label.is_empty());
        Entry {
            case_index: number(1),
            is_invalid_input: self.word(test + 2) != 0,
            case_json: self.string(test + 3),
            name: self.string(test + 5),
            format: label(7),
            requirements: label(9),
            cannot_pass: label(11),
            ignored: label(13),
            expected_failure: label(15),
            known: number(17).map(|line| KnownEntry {
                line,
                tests: self.word(test + 18),
                pinning: Pinning::ALL[self.word(test + 19)],
                text: self.string(test + 20),
            }),
            ..number(0).map(|index| self.file(index)).unwrap_or_default()
        }
    }

    /// File number `index`, as if it were a test's one case.
    pub fn file(&self, index: usize) -> Entry<'a> {
        let file = Self::file_start(index);
        Entry {
            fixture: Some(index),
            path: self.string(file),
            file_json: self.string(file + 2),
            case_json: self.string(file + 2),
            header_json: self.string(file + 4),
            positions: self.string(file + 6),
            beside: self.string(file + 8),
            ..Entry::default()
        }
    }

    /// Every test's entry.
    pub fn entries(self) -> impl Iterator<Item = Entry<'a>> {
        self.entries_from(0)
    }

    /// The entries from that of test number `first` on. Those of one fixture are adjacent.
    pub fn entries_from(self, first: usize) -> impl Iterator<Item = Entry<'a>> {
        (first..(self.records.len() / 4 - self.tests_start()) / TEST_WORDS)
            .map(move |index| self.entry(index))
    }

    /// Every file's path, even that of one with no cases.
    pub fn paths(self) -> impl Iterator<Item = &'a str> {
        (0..self.word(0)).map(move |index| self.string(Self::file_start(index)))
    }
}

/// What an `expect_fail` test panics with when it fails as it should, and at no other time.
pub fn expected_failure_message(reason: &str) -> String {
    format!("failed as expected: {reason}")
}
