//! Everything that is observed of a run, from its tests and from its test runner.

use std::collections::HashMap;

use spec_core::protocol::outcomes::{self, LINE_END, Record};

use crate::report::{Declaration, Outcome, Place, Problem, TestId, TestResult, Text};

/// The order of events means nothing.
#[derive(Clone, Debug)]
pub(super) enum Event {
    /// A case began a try. The result is the one that it has if it never ends.
    Began(CaseReport),
    /// A case ended a try, or says that it is ignored.
    Ended(CaseReport),
    /// The test runner judged one run of a test.
    Judged(TestId, Verdict),
    /// The test runner gave the reason why a test is ignored.
    IgnoredBecause(TestId, Text),
    /// Something went wrong that is no test's result.
    Incident(Problem),
    /// The test runner ended.
    Exited { is_success: bool },
}

impl Event {
    /// The test that the test runner judged, if that is what happened.
    pub(super) fn judged(&self) -> Option<&TestId> {
        if let Self::Judged(id, _) = self { Some(id) } else { None }
    }
}

/// What a case says of itself.
#[derive(Clone, Debug)]
pub(super) struct CaseReport {
    pub(super) id: TestId,
    pub(super) suite: Text,
    /// How many cases the suite has. The tests of earlier releases do not say.
    pub(super) suite_size: Option<usize>,
    pub(super) result: TestResult,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Verdict {
    /// The test's last try was as its attributes ask. It had this many tries before that.
    Passed {
        failed_tries: usize,
    },
    Failed,
    Ignored,
}

impl Verdict {
    /// A pass on the first try.
    pub(super) const PASSED: Self = Self::Passed { failed_tries: 0 };
}

/// The events in the `lines` that tests of any release wrote.
pub(super) fn of_cases(lines: &str) -> Vec<Event> {
    use outcomes::Event::{Began, Failed, FailedAsExpected, Passed};
    let mut events = Vec::new();
    // Tests of earlier releases write a failure first, and then may correct it within the same try.
    // This has the place among the events of each failure that may yet be corrected.
    let mut provisional = HashMap::new();
    for record in Record::all_in(lines) {
        let suite = Text::new(&format!("{} {}", record.package, record.suite));
        let id = TestId::in_suite(&suite, record.test);
        let (suite_size, result) = (record.suite_size, result_of(&record));
        let report = CaseReport { id: id.clone(), suite, suite_size, result };
        match record.event {
            Began => {
                provisional.remove(&id);
                events.push(Event::Began(report));
            }
            Failed => {
                provisional.insert(id, events.len());
                events.push(Event::Ended(report));
            }
            Passed | FailedAsExpected => match provisional.remove(&id) {
                Some(place) => events[place] = Event::Ended(report),
                None => events.push(Event::Ended(report)),
            },
            _ => events.push(Event::Ended(report)),
        }
    }
    events
}

fn result_of(record: &Record<'_>) -> TestResult {
    let passed = TestResult {
        description: Text::if_any(record.description),
        file: Text::if_any(record.file),
        line: record.line,
        seconds: record.seconds.map(Into::into),
        invalid_input: record.is_invalid_input,
        ..TestResult::new(Outcome::Passed)
    };
    let (reason, rerun) = (Text::if_any(record.reason), Text::if_any(record.rerun));
    let message = record.message.replace(LINE_END, "\n");
    let fault = Text::if_any(record.fault_file).zip(record.fault_line);
    let failed = |outcome, reason| TestResult {
        outcome,
        reason,
        cause: Text::if_any(record.cause),
        message: (!message.is_empty()).then(|| Text::of_lines(&message)),
        failed_at: fault.map(|(file, line)| Place { file, line }),
        rerun: rerun.clone(),
        ..passed.clone()
    };
    let despite = |declaration| TestResult {
        declared_to_fail: Some(declaration),
        rerun: rerun.clone(),
        ..passed.clone()
    };
    match record.event {
        outcomes::Event::Began | outcomes::Event::Failed => failed(Outcome::Failed, None),
        outcomes::Event::FailedAsExpected => failed(Outcome::ExpectedFailure, reason),
        outcomes::Event::PassedDespiteKnownFile => despite(Declaration::KnownFile),
        outcomes::Event::PassedDespiteAttribute => despite(Declaration::Attribute),
        outcomes::Event::Passed => TestResult { never_fired: reason, ..passed },
        outcomes::Event::Ignored => TestResult { outcome: Outcome::Ignored, reason, ..passed },
    }
}
