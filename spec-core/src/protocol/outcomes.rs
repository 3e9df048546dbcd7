//! How tests tell `cargo spec test` what became of each case.
//!
//! Each test appends lines to a file. Unlike a test runner's output, that is the same under
//! libtest and nextest, with any flags. Only this file knows how an [`Event`] is spelt there.

use std::{env, io};

use super::lines;

/// Names the file to append to.
pub const FILE_VARIABLE: &str = "SPEC_OUTCOMES";
/// Holds the command that a failure suggests in place of `cargo test`.
pub const RERUN_VARIABLE: &str = "SPEC_RERUN";
/// Holds that command for a case that needs no server, if the cell has a name or a label.
pub const RERUN_SERVERLESS_VARIABLE: &str = "SPEC_RERUN_WITHOUT_SERVER";
/// Holds the arguments by which that command chooses the build, in place of `-p PACKAGE`.
pub const RERUN_BUILD_VARIABLE: &str = "SPEC_RERUN_BUILD";
/// Lists the variables that the cell sets, with `=` between their names.
pub const CELL_VARIABLES_VARIABLE: &str = "SPEC_CELL_VARIABLES";

/// The cause of a test that began and never reported its end.
pub const UNFINISHED: &str = "the test process ended while the case was running";

/// How a line spells each event: as an outcome and, if several events share that outcome, a cause.
/// Released programs look for these very words, so they must not change.
const SPELLINGS: [(Event, &str, Option<&str>); 7] = [
    (Event::Began, "Failed", Some(UNFINISHED)),
    (
        Event::PassedDespiteKnownFile,
        "Failed",
        Some("the case now passes; run `cargo spec bless` to record that"),
    ),
    (
        Event::PassedDespiteAttribute,
        "Failed",
        Some("the case now passes; remove it from `expect_fail`"),
    ),
    (Event::Failed, "Failed", None),
    (Event::Passed, "Passed", None),
    (Event::FailedAsExpected, "ExpectedFailure", None),
    (Event::Ignored, "Ignored", None),
];

/// Stands for a line end in [`Record::message`]. No other control character is in a record.
pub const LINE_END: char = '\u{1f}';

/// What happened to a case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Event {
    /// The case began. If no other event follows, its process died.
    #[default]
    Began,
    /// The case ran and passed.
    Passed,
    /// The case passed, though a known file declares that it fails.
    PassedDespiteKnownFile,
    /// The case passed, though the attribute's `expect_fail` declares that it fails.
    PassedDespiteAttribute,
    /// The case failed.
    Failed,
    /// The case failed, as it is declared to.
    FailedAsExpected,
    /// The case's test is marked `#[ignore]`.
    Ignored,
}

/// One event, with all that is known of its case. A text that is not known is empty.
#[derive(Clone, Copy, Debug, Default)]
pub struct Record<'a> {
    /// The package that holds the suite.
    pub package: &'a str,
    /// The suite's module, starting with its crate.
    pub suite: &'a str,
    /// The test's name within the suite.
    pub test: &'a str,
    /// What happened.
    pub event: Event,
    /// The reason declared for that, on one line. For a pass, the fail points that never fired.
    pub reason: &'a str,
    /// The cause by which the report groups this failure with others. A line of version 1 has none.
    pub cause: &'a str,
    /// The command that runs the case again, unless it passed or was ignored.
    pub rerun: &'a str,
    /// Whether its input is to be refused, in a format that has such cases.
    pub is_invalid_input: bool,
    /// The file in which the case is written.
    pub file: &'a str,
    /// The case's line in that file.
    pub line: Option<usize>,
    /// How long it ran.
    pub seconds: Option<f64>,
    /// The fixture's own words for the case.
    pub description: &'a str,
    /// The whole failure, with [`LINE_END`] between its lines.
    pub message: &'a str,
    /// The file that has the value at fault, or the assertion that failed.
    pub fault_file: &'a str,
    /// The line of that value or assertion.
    pub fault_line: Option<usize>,
    /// How many cases the suite has. Any further test in its module is a plain one.
    pub suite_size: Option<usize>,
}

/// Whether anyone is collecting outcomes.
pub fn are_wanted() -> bool {
    env::var_os(FILE_VARIABLE).is_some()
}

impl<'a> Record<'a> {
    /// Appends the record, if anyone is collecting outcomes.
    pub fn append(&self) -> io::Result<()> {
        lines::append(FILE_VARIABLE, &self.to_lines())
    }

    /// The record as a line of version 1, and then as a line of version 2.
    pub fn to_lines(&self) -> String {
        let Self { package, suite, test, reason, rerun, is_invalid_input, file, .. } = self;
        let Self { description, message, fault_file, .. } = self;
        let spelling = SPELLINGS.iter().find(|(event, ..)| *event == self.event);
        let (_, outcome, cause) = spelling.expect("every event has a spelling");
        let cause = cause.unwrap_or(self.cause);
        let number = |line: Option<usize>| line.map(|line| line.to_string()).unwrap_or_default();
        let (line, fault_line) = (number(self.line), number(self.fault_line));
        let suite_size = number(self.suite_size);
        let seconds = self.seconds.map(|seconds| format!("{seconds:.6}")).unwrap_or_default();
        let first = format!("{package}\t{suite}\t{test}\t{outcome}\t{reason}");
        format!(
            "{first}\n2\t{first}\t{cause}\t{rerun}\t{is_invalid_input}\t{file}\t{line}\t{seconds}\t\
             {description}\t{message}\t{fault_file}\t{fault_line}\t{suite_size}\n"
        )
    }

    /// The records in `text`, which tests of any release wrote. A last line that was cut short is left out.
    pub fn all_in(text: &'a str) -> impl Iterator<Item = Self> {
        let whole_lines = text.split_inclusive('\n').filter_map(|line| line.strip_suffix('\n'));
        let mut versioned = whole_lines.map(lines::versioned).peekable();
        std::iter::from_fn(move || {
            let (version, fields) = versioned.next()?;
            // A line of version 1 counts only if no fuller line follows it.
            let fuller = versioned.next_if(|(next, _)| version == 1 && *next > 1);
            Some(Self::parse(fuller.map_or(fields, |(_, fields)| fields)))
        })
        .flatten()
    }

    fn parse(line: &'a str) -> Option<Self> {
        let mut fields = line.split('\t');
        let mut next = || fields.next().unwrap_or_default();
        let (package, suite, test, outcome, reason, cause) =
            (next(), next(), next(), next(), next(), next());
        let (event, ..) = SPELLINGS.into_iter().find(|(_, known, known_cause)| {
            *known == outcome && known_cause.is_none_or(|known| known == cause)
        })?;
        Some(Self {
            package,
            suite,
            test,
            event,
            reason,
            cause,
            rerun: next(),
            is_invalid_input: next() == "true",
            file: next(),
            line: next().parse().ok(),
            seconds: next().parse().ok(),
            description: next(),
            message: next(),
            fault_file: next(),
            fault_line: next().parse().ok(),
            suite_size: next().parse().ok(),
        })
    }
}
