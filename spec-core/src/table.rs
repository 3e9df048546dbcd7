//! How a plan travels from the macro to the test binary.
//!
//! A suite is two literals: one text that holds every name and JSON document, and records of
//! offsets into it. The compiler has next to nothing to check, and a test reads only its own record.
//!
//! The [records](crate::records) are the number of files, then one for each file, then one for each test.
//! The fixtures are the first files, and those beside them follow.

use crate::records::Reader;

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
/// Three numbers and nine strings, then three numbers and a string from a `known` file.
const TEST_WORDS: usize = 26;
const WHOLE: &str = "the macro wrote every record whole";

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
    /// The case's index among its file's cases, unless the case is the whole file.
    pub case_index: Option<usize>,
    /// Whether the right answer to this case is to refuse its input.
    pub is_invalid_input: bool,
    /// The case's server requirements, as the planner packed them, if it needs a server.
    pub requirements: Option<&'a str>,
    /// The reason why the case must fail even when it is run with `--include-ignored`.
    pub cannot_pass: Option<&'a str>,
    /// The test's path below the annotated item.
    pub name: &'a str,
    /// The fixture's own words for the case. It is empty if the fixture has none.
    pub description: &'a str,
    /// The name of its format.
    pub format: Option<&'a str>,
    /// The reason why the test is ignored.
    pub ignored: Option<&'a str>,
    /// The reason why the test is expected to fail.
    pub expected_failure: Option<&'a str>,
    /// The test's entry in a `known` file.
    pub known: Option<KnownEntry<'a>>,
    /// The packed [`Candidate`](crate::cell::Candidate)s for `known`, if the cell is to decide.
    pub candidates: &'a str,
    /// The fixture's path from the root.
    pub path: &'a str,
    /// The whole file as JSON. It is empty if the file is not parsed.
    pub file_json: &'a str,
    /// The file as JSON with its cases taken out, if it has an array of them and is for a runner.
    pub header_json: &'a str,
    /// The case as JSON.
    pub case_json: &'a str,
    /// The position of each value in `file_json` as it opens, each followed by a space.
    pub positions: &'a str,
    pub(crate) beside: &'a str,
}

/// The parts of a `known` file's entry that a running test needs.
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
    /// The entry accepts any failure.
    None,
    /// The entry accepts any failure, until `cargo spec bless` records the present one.
    NotYet,
    /// The failure must have the text somewhere in it.
    Message,
    /// The text is the failure's cause.
    Cause,
    /// Each line of the text is the pin of one mismatch, as a sentence.
    Exact,
    /// Each line of the text is the pin of one mismatch, as data.
    Data,
}

impl Pinning {
    /// In the order of their numbers.
    pub(crate) const ALL: [Self; 6] =
        [Self::None, Self::NotYet, Self::Message, Self::Cause, Self::Exact, Self::Data];
}

impl Entry<'_> {
    /// The index of the file that template number `index` of `beside` names, if there is one.
    pub fn beside(&self, index: usize) -> Option<usize> {
        self.beside.split(' ').nth(index)?.parse().ok()
    }
}

impl<'a> Table<'a> {
    fn reader(&self) -> Reader<'a> {
        Reader { records: self.records, text: self.text }
    }

    fn file_count(&self) -> usize {
        self.reader().number().expect(WHOLE)
    }

    /// A reader at the record of file number `index`. The tests' records follow the last file's.
    fn at_file(&self, index: usize) -> Reader<'a> {
        self.reader().skip(HEADER_WORDS + index * FILE_WORDS)
    }

    /// The entry of test number `index`.
    pub fn entry(&self, index: usize) -> Entry<'a> {
        self.read_test(self.at_file(self.file_count()).skip(index * TEST_WORDS)).expect(WHOLE)
    }

    fn read_test(&self, mut test: Reader<'a>) -> Option<Entry<'a>> {
        let file = test.optional()?.map(|index| self.file(index)).unwrap_or_default();
        Some(Entry {
            case_index: test.optional()?,
            is_invalid_input: test.number()? != 0,
            case_json: test.string()?,
            name: test.string()?,
            description: test.string()?,
            format: test.label()?,
            requirements: test.label()?,
            cannot_pass: test.label()?,
            ignored: test.label()?,
            expected_failure: test.label()?,
            candidates: test.string()?,
            known: match test.optional()? {
                Some(line) => Some(KnownEntry {
                    line,
                    tests: test.number()?,
                    pinning: Pinning::ALL[test.number()?],
                    text: test.string()?,
                }),
                None => None,
            },
            ..file
        })
    }

    /// File number `index`, as if it were a test's one case.
    pub fn file(&self, index: usize) -> Entry<'a> {
        let mut file = self.at_file(index);
        let [path, file_json, header_json, positions, beside] =
            [(); 5].map(|()| file.string().expect(WHOLE));
        Entry {
            fixture: Some(index),
            path,
            file_json,
            case_json: file_json,
            header_json,
            positions,
            beside,
            ..Entry::default()
        }
    }

    /// Every test's entry.
    pub fn entries(self) -> impl Iterator<Item = Entry<'a>> {
        self.entries_from(0)
    }

    /// The entries from that of test number `first` on. The tests of one fixture are adjacent.
    pub fn entries_from(self, first: usize) -> impl Iterator<Item = Entry<'a>> {
        (first..self.test_count()).map(move |index| self.entry(index))
    }

    /// How many tests there are.
    pub fn test_count(&self) -> usize {
        self.at_file(self.file_count()).words_left() / TEST_WORDS
    }

    /// Every file's path, even that of one with no cases.
    pub fn paths(self) -> impl Iterator<Item = &'a str> {
        (0..self.file_count()).map(move |index| self.file(index).path)
    }
}

/// The panic message of an `expect_fail` test that fails as it should. `#[should_panic]` looks for this
/// text.
pub fn expected_failure_message(reason: &str) -> String {
    format!("failed as expected: {reason}")
}
