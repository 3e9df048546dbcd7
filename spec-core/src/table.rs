//! How a plan travels from the macro to the test binary.
//!
//! A suite is two literals: one text that holds every name and JSON document, and fixed-size
//! records of offsets into it. The compiler has next to nothing to check, and a test reads only
//! its own record.

use std::ops::Range;

use crate::formats::Prose;
use crate::plan::{Plan, Subject, Test};

/// The `u32`s in a record: four numbers, then the two ends of eight strings.
const WORDS: usize = 4 + 2 * 8;
/// Stands for a missing number.
const NONE: usize = u32::MAX as usize;

/// A packed plan.
#[derive(Clone, Copy, Debug)]
pub struct Table<'a> {
    /// A record per test.
    pub records: &'a [u8],
    /// The strings that the records point into.
    pub text: &'a str,
}

/// All that one test needs.
#[derive(Clone, Copy, Debug)]
pub struct Entry<'a> {
    /// The index of its fixture; a prose test has none.
    pub fixture: Option<usize>,
    /// Its index in the file's array of cases, unless it is the whole file.
    pub case_index: Option<usize>,
    /// The prose test that it is.
    pub prose: Option<Prose>,
    /// Whether it needs a server.
    pub needs_server: bool,
    /// Its path below the annotated item.
    pub name: &'a str,
    /// The name of its format.
    pub format: Option<&'a str>,
    /// Why it is ignored.
    pub ignored: Option<&'a str>,
    /// Why it must fail.
    pub expected_failure: Option<&'a str>,
    /// Its fixture's path from the root.
    pub path: &'a str,
    /// The whole file as JSON.
    pub file_json: &'a str,
    /// The case as JSON.
    pub case_json: &'a str,
    case_list: (usize, usize),
}

impl Entry<'_> {
    /// The file as JSON, with its array of cases emptied.
    pub fn header_json(&self) -> String {
        [&self.file_json[..self.case_list.0], &self.file_json[self.case_list.1..]].concat()
    }
}

/// Packs `plan` into a table's records and text.
pub fn pack(plan: &Plan) -> (Vec<u8>, String) {
    let mut text = String::new();
    let mut store = |string: &str| {
        text.push_str(string);
        text.len() - string.len()..text.len()
    };
    let files: Vec<_> =
        plan.fixtures.iter().map(|fixture| (store(&fixture.path), store(&fixture.json))).collect();
    let mut records = Vec::with_capacity(plan.tests.len() * WORDS * 4);
    for test in &plan.tests {
        let Test { name, ignored, expected_failure, .. } = test;
        let (numbers, [path, file, case, case_list]) = match test.subject {
            Subject::Case { fixture, case } => {
                let (path, file) = files[fixture].clone();
                let planned = &plan.fixtures[fixture];
                let within = &planned.cases[case].json;
                let case_json = file.start + within.start..file.start + within.end;
                let case_index = if planned.has_case_list { case } else { NONE };
                ([fixture, case_index, NONE], [path, file, case_json, planned.case_list.clone()])
            }
            Subject::Prose(prose) => ([NONE, NONE, prose as usize], <[Range<usize>; 4]>::default()),
        };
        let format = plan.format_of(test).map(|format| format.name);
        let labels = [Some(name.as_str()), format, ignored.as_deref(), expected_failure.as_deref()];
        let mut write = |word: usize| {
            records.extend_from_slice(
                &u32::try_from(word).expect("a suite is under 4 GiB").to_le_bytes(),
            );
        };
        numbers.into_iter().chain([usize::from(test.needs_server)]).for_each(&mut write);
        for range in labels
            .map(|label| store(label.unwrap_or_default()))
            .into_iter()
            .chain([path, file, case, case_list])
        {
            write(range.start);
            write(range.end);
        }
    }
    (records, text)
}

impl<'a> Table<'a> {
    /// The entry of test number `index`.
    pub fn entry(&self, index: usize) -> Entry<'a> {
        let (words, _) = self.records[index * WORDS * 4..].as_chunks();
        let word = |at: usize| u32::from_le_bytes(words[at]) as usize;
        let number = |at: usize| Some(word(at)).filter(|number| *number != NONE);
        let string = |at: usize| &self.text[word(at)..word(at + 1)];
        let label = |at: usize| Some(string(at)).filter(|label| !label.is_empty());
        Entry {
            fixture: number(0),
            case_index: number(1),
            prose: number(2).map(|prose| Prose::ALL[prose]),
            needs_server: word(3) != 0,
            name: string(4),
            format: label(6),
            ignored: label(8),
            expected_failure: label(10),
            path: string(12),
            file_json: string(14),
            case_json: string(16),
            case_list: (word(18), word(19)),
        }
    }

    /// Every test's entry.
    pub fn entries(self) -> impl Iterator<Item = Entry<'a>> {
        (0..self.records.len() / (WORDS * 4)).map(move |index| self.entry(index))
    }
}

/// What an `expect_fail` test panics with when it fails as it should, and at no other time.
pub fn expected_failure_message(reason: &str) -> String {
    format!("failed as expected: {reason}")
}
