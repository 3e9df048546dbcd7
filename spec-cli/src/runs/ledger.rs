//! Decides how each listed test ended, from the events of a run.
//!
//! A test is green only if the test runner says that it passed and, if it is a case, the case says so
//! too. Whatever is missing or does not fit leaves the cell red.

use std::collections::{BTreeMap, BTreeSet};

use super::events::{CaseReport, Event, Verdict};
use super::listing::{Choice, Listed, Listing};
use crate::report::{Outcome, Problem, State, Test, TestId, TestResult, Text, Trouble};

/// The results of one run.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Ledger {
    pub(super) tests: BTreeMap<TestId, Test>,
    pub(super) incidents: BTreeSet<Problem>,
    /// The cases that were running when their process ended.
    pub(super) unfinished: BTreeSet<TestId>,
}

/// All the events of one test.
#[derive(Default)]
struct Account {
    suite: Option<Text>,
    beginnings: Vec<TestResult>,
    endings: Vec<TestResult>,
    /// What the case says of itself if it is ignored.
    as_ignored: Option<TestResult>,
    /// The test runner's reason for ignoring it, which serves if the case gives none.
    reason: Option<Text>,
    verdicts: Vec<Verdict>,
}

/// The events of a run, sorted by what they concern.
#[derive(Default)]
struct Sorted {
    accounts: BTreeMap<TestId, Account>,
    /// Each suite of which some case reported, with its number of cases if that was given.
    suite_sizes: BTreeMap<Text, Option<usize>>,
    incidents: BTreeSet<Problem>,
    /// Whether the test runner succeeded. It is empty until the runner ends.
    exits: Vec<bool>,
}

impl Sorted {
    fn new(events: Vec<Event>) -> Self {
        let mut sorted = Self::default();
        for event in events {
            if let Event::Began(report) | Event::Ended(report) = &event {
                let size = sorted.suite_sizes.entry(report.suite.clone()).or_default();
                *size = report.suite_size.max(*size);
            }
            match event {
                Event::Began(CaseReport { id, suite, result, .. }) => {
                    sorted.accounts.entry(id).or_default().of_case(suite).beginnings.push(result);
                }
                Event::Ended(CaseReport { id, suite, result, .. }) => {
                    let account = sorted.accounts.entry(id).or_default().of_case(suite);
                    match result.outcome {
                        Outcome::Ignored => {
                            account.as_ignored = account.as_ignored.take().max(Some(result))
                        }
                        _ => account.endings.push(result),
                    }
                }
                Event::Judged(id, verdict) => {
                    sorted.accounts.entry(id).or_default().verdicts.push(verdict)
                }
                Event::IgnoredBecause(id, why) => {
                    sorted.accounts.entry(id).or_default().reason = Some(why)
                }
                Event::Incident(problem) => drop(sorted.incidents.insert(problem)),
                Event::Exited { is_success } => sorted.exits.push(is_success),
            }
        }
        sorted
    }
}

impl Ledger {
    pub(super) fn new(listing: &Listing, events: Vec<Event>) -> Self {
        let Sorted { mut accounts, suite_sizes, incidents, exits } = Sorted::new(events);
        let mut ledger = Self { incidents, ..Self::default() };
        let mut unjudged = None;
        for (id, listed) in &listing.tests {
            let account = accounts.remove(id).unwrap_or_default();
            let lacks_verdict = account.verdicts.is_empty();
            let test = ledger.settle(id, listed, account);
            let has_run = test.result().is_some_and(|result| result.outcome != Outcome::Ignored);
            unjudged = unjudged.or((has_run && lacks_verdict).then_some(id));
            ledger.tests.insert(id.clone(), test);
        }
        // Records of other cases come from a run that a test started, which that test judges.
        if let Some((id, _)) = accounts.iter().find(|(_, account)| !account.verdicts.is_empty()) {
            ledger.note_unaccounted(&format!("{} ran, and was not listed", id.name));
        }
        if !ledger.unfinished.is_empty() {
            ledger.incidents.insert(Trouble::ProcessEnded.into());
        }
        if let Some(id) = silent_case(listing, &ledger.tests, &suite_sizes).cloned() {
            ledger.note_unaccounted(&format!(
                "{} passed, and never reported as a case\nA runner or a wrapper must run each test with the \
                 variables that it is given. If this is a plain test, move it out of the suite's module.",
                id.name
            ));
        }
        // The problems below would follow from any incident, so they are noted only if there is none.
        let has_red_test = ledger.tests.values().any(Test::is_red);
        match (&exits[..], unjudged) {
            _ if !ledger.incidents.is_empty() => {}
            ([], _) => drop(ledger.incidents.insert(Trouble::Stopped.into())),
            (exits, _) if exits.contains(&false) && !has_red_test => {
                ledger.incidents.insert(Trouble::RunnerFailed.into());
            }
            (_, Some(id)) => ledger.note_unaccounted(&format!("it gave no result for {}", id.name)),
            (_, None) => {}
        }
        ledger
    }

    fn note_unaccounted(&mut self, detail: &str) {
        self.incidents.insert(Problem::new(Trouble::Unaccounted, detail));
    }

    fn settle(&mut self, id: &TestId, listed: &Listed, mut account: Account) -> Test {
        let is_case = id.module_that_it_checks().is_none();
        let has_run = account.verdicts.iter().any(|verdict| *verdict != Verdict::Ignored);
        let has_reported = !account.beginnings.is_empty() || !account.endings.is_empty();
        let suite = account.suite.take();
        let was_started = has_run || (has_reported && listed.choice == Choice::Chosen);
        if !was_started {
            // Nextest gives no reasons, so plain tests go without, and both runners give one report.
            let reason = account.reason.filter(|_| listed.suite.is_some());
            let state = match listed.choice {
                Choice::FilteredOut => State::FilteredOut,
                Choice::InOtherPart => State::InOtherPart,
                Choice::Owed => State::NotRun,
                Choice::Chosen if account.verdicts.is_empty() => State::NotRun,
                Choice::Chosen | Choice::Ignored => State::Reported(Box::new(
                    account
                        .as_ignored
                        .unwrap_or(TestResult { reason, ..TestResult::new(Outcome::Ignored) }),
                )),
            };
            return Test { state, suite: suite.or(listed.suite.clone()) };
        }
        let (result, is_unfinished) = account.result();
        self.unfinished.extend(is_unfinished.then(|| id.clone()));
        // A test that ran and never spoke as a case is a plain test, in whichever module it is.
        Test::reported(suite.filter(|_| is_case || result.is_red()), result)
    }
}

/// A test in a suite's module that passed without reporting as a case, if any such test may be one.
///
/// The module may also hold plain tests: as many as it has beyond the suite's size.
fn silent_case<'a>(
    listing: &'a Listing,
    tests: &BTreeMap<TestId, Test>,
    suite_sizes: &BTreeMap<Text, Option<usize>>,
) -> Option<&'a TestId> {
    let mut suites = BTreeMap::<&Text, (usize, Vec<&TestId>)>::new();
    for (id, listed) in listing.tests.iter().filter(|(id, _)| id.module_that_it_checks().is_none())
    {
        let Some(suite) = &listed.suite else { continue };
        let (in_module, silent) = suites.entry(suite).or_default();
        *in_module += 1;
        let has_passed = tests[id].result().is_some_and(|result| result.outcome == Outcome::Passed);
        silent.extend((has_passed && tests[id].suite.is_none()).then_some(id));
    }
    suites.into_iter().find_map(|(suite, (in_module, silent))| {
        let most_plain_tests = match suite_sizes.get(suite) {
            Some(size) => in_module.saturating_sub(size.unwrap_or(0)),
            None => 0,
        };
        silent.get(most_plain_tests).copied()
    })
}

impl Account {
    fn of_case(&mut self, suite: Text) -> &mut Self {
        self.suite = self.suite.take().max(Some(suite));
        self
    }

    /// The result of a test that ran, and whether its process ended while it did.
    fn result(self) -> (TestResult, bool) {
        let forgiven = |verdict: &Verdict| match verdict {
            Verdict::Passed { failed_tries } => *failed_tries,
            Verdict::Failed | Verdict::Ignored => 0,
        };
        let failed_tries: usize = self.verdicts.iter().map(forgiven).sum();
        let has_failed = self.verdicts.contains(&Verdict::Failed);
        let cut_short = self.beginnings.len().saturating_sub(self.endings.len());
        let (red, green): (Vec<_>, Vec<_>) = self.endings.into_iter().partition(TestResult::is_red);
        let is_red = has_failed || red.len() + cut_short > failed_tries;
        let [red, green] = [red, green].map(|results| results.into_iter().max());
        let unfinished = self.beginnings.into_iter().max().filter(|_| cut_short > 0);
        let flaky = failed_tries > 0;
        match (red, unfinished, green) {
            (_, _, Some(green)) if !is_red => (TestResult { flaky, ..green }, false),
            (Some(red), ..) => (red, false),
            (None, Some(unfinished), _) => (unfinished, true),
            (None, None, Some(green)) => {
                let cause = "the case ended as it should, but its test failed, as by a signal, a leak or a time limit";
                let failed =
                    TestResult { outcome: Outcome::Failed, cause: Some(Text::new(cause)), ..green };
                (TestResult { reason: None, never_fired: None, message: None, ..failed }, false)
            }
            (None, None, None) if is_red => {
                let cause = "a test that is not a case failed; its output is in the run's log";
                (TestResult::failure(cause), false)
            }
            (None, None, None) => (TestResult { flaky, ..TestResult::new(Outcome::Passed) }, false),
        }
    }
}
