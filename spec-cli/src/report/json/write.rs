//! Writes the JSON report, one cell at a time.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::schema::{
    self, LargestFirst, Names, OtherTest, SavedCell, SavedChange, SavedChanges, SavedComparison,
    SavedMatrix, SavedSuite, THE_RUN, VERSION,
};
use crate::report::cell::Cell;
use crate::report::changes::{Change, Changes};
use crate::report::matrix::Report;
use crate::report::problem::{Problem, Trouble};
use crate::report::suite::{Counts, Row, Suite, grouped};
use crate::report::test::{Outcome, State, Test, TestId, TestResult};
use crate::report::text::Text;

pub(in crate::report) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let (ok, expected_cells) = (report.is_green(), report.unmet_cell_count());
    let changes = report.changes.as_ref().map(changes);
    let comparison = report.changes.as_ref().map(comparison);
    if let Some(only) = report.only_cell() {
        let saved = SavedCell { ok: Some(ok), expected_cells, changes, comparison, ..cell(only) };
        serde_json::to_writer_pretty(&mut *out, &saved)?;
    } else {
        let never_ran = report.never_ran();
        let reasons = never_ran.iter().map(|(reason, tests)| (Text::new(reason), tests.len()));
        let total = |cell: &Cell| with_the_run(cell.total(), &cell.problems());
        let saved = SavedMatrix {
            version: VERSION,
            ok,
            about: report.about(),
            total: report.cells.iter().map(total).sum(),
            expected_cells,
            cells: EachCell(&report.cells),
            never_ran: never_ran.iter().flat_map(|(_, ids)| ids).map(|id| &id.name).collect(),
            never_ran_by_reason: LargestFirst(reasons.collect()),
            changes,
            comparison,
        };
        serde_json::to_writer_pretty(&mut *out, &saved)?;
    }
    writeln!(out)
}

struct EachCell<'a>(&'a [Cell]);

impl Serialize for EachCell<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(self.0.iter().map(cell))
    }
}

fn cell(cell: &Cell) -> SavedCell {
    let (problems, total, keys) = (cell.problems(), cell.total(), OtherKeys::new(cell));
    let mut suites: BTreeMap<_, _> = (cell.suites().iter())
        .map(|(row, own)| (Text::new(row.name()), suite(row, own, &keys)))
        .collect();
    if let Some(problem) = stands_for_the_run(total, &problems) {
        let id = TestId { target: Text::default(), name: Text::new(cell.status().words()) };
        let test = Test::reported(None, TestResult::failure(&problem.summary()));
        let own = Suite { tests: vec![(&id, &test)], counts: Counts::of(&test), unnamed: None };
        suites.insert(Text::new(THE_RUN), suite(&Row::Suite(Text::new(THE_RUN)), &own, &keys));
    }
    let names = |wanted: &dyn Fn(&Test) -> bool| {
        let mut names = Names::new();
        for (id, test) in cell.tests.iter().filter(|(_, test)| wanted(test)) {
            let owner = test.suite.as_ref().unwrap_or(&id.target);
            names.entry(owner.clone()).or_default().push(id.name.clone());
        }
        names
    };
    let other_test = |(id, test): (&TestId, &Test)| {
        let result = test.result().filter(|_| !test.is_case(id))?.clone();
        Some((keys.of(id), OtherTest { result, target: id.target.clone() }))
    };
    SavedCell {
        version: Some(VERSION),
        server: cell.server.as_ref().map(|server| Text::new(&server.to_string())),
        cell: Some(Text::new(&cell.id.server.to_string())),
        label: cell.id.label.clone(),
        status: cell.status(),
        ok: Some(cell.is_green()),
        about: cell.about.clone(),
        seconds: cell.seconds,
        total: with_the_run(total, &problems),
        problems: Some(problems),
        parts: cell.parts.clone(),
        suites: Some(suites),
        other_tests: cell.tests.iter().filter_map(other_test).collect(),
        other_tests_not_run: names(&|test| test.state == State::NotRun && test.suite.is_none()),
        in_other_parts: names(&|test| test.state == State::InOtherPart),
        filtered_out: names(&|test| test.state == State::FilteredOut),
        expected_cells: None,
        changes: None,
        comparison: None,
        cells: None,
    }
}

/// The problem that is counted as the failure of the suite [`THE_RUN`]. None is needed if the cell
/// stopped at a failed test, which is counted already.
fn stands_for_the_run(total: Counts, problems: &[Problem]) -> Option<&Problem> {
    let has_failure = total.failed > 0;
    let follows_from_it = |kind| matches!(kind, Trouble::TestsNotRun | Trouble::ProcessEnded);
    problems.iter().find(|problem| !(has_failure && follows_from_it(problem.kind)))
}

/// A cell's `total`, with any failure of the suite [`THE_RUN`].
fn with_the_run(total: Counts, problems: &[Problem]) -> Counts {
    Counts { failed: total.failed + stands_for_the_run(total, problems).iter().len(), ..total }
}

/// How many of a cell's other tests have each name.
struct OtherKeys<'a>(HashMap<&'a str, usize>);

impl<'a> OtherKeys<'a> {
    fn new(cell: &'a Cell) -> Self {
        let mut counts = HashMap::new();
        for (id, _) in cell.tests.iter().filter(|(id, test)| !test.is_case(id)) {
            *counts.entry(&*id.name).or_default() += 1;
        }
        Self(counts)
    }

    fn of(&self, id: &TestId) -> Text {
        match self.0.get(&*id.name) {
            Some(2..) => Text::new(&format!("{}{}", id.name, schema::qualifier(&id.target))),
            _ => id.name.clone(),
        }
    }
}

fn suite(row: &Row, suite: &Suite<'_>, keys: &OtherKeys<'_>) -> SavedSuite {
    let key = |id: &TestId| if *row == Row::OtherTests { keys.of(id) } else { id.name.clone() };
    let short_name = |id: &TestId| match row {
        Row::Suite(name) => Text::new(id.within(name)),
        Row::OtherTests => keys.of(id),
    };
    let causes = |outcome| {
        let groups = grouped(suite.with(outcome).map(|(_, result)| (result.cause(), ())));
        LargestFirst(groups.iter().map(|(cause, group)| (Text::new(cause), group.len())).collect())
    };
    let Counts { passed, failed, expected_failures, ignored, .. } = suite.counts;
    let not_run = suite.tests.iter().filter(|(_, test)| test.state == State::NotRun);
    let scores = suite.input_scores();
    let cases = || suite.results().map(|(id, result)| (key(id), result.clone())).collect();
    SavedSuite {
        passed,
        failed,
        expected_failures,
        ignored,
        not_run: not_run.map(|(id, _)| key(id)).collect(),
        failed_tests: suite.with(Outcome::Failed).map(|(id, _)| short_name(id)).collect(),
        failed_by_cause: causes(Outcome::Failed),
        expected_failures_by_reason: suite.reasons(Outcome::ExpectedFailure),
        expected_failures_by_cause: causes(Outcome::ExpectedFailure),
        ignored_by_reason: suite.reasons(Outcome::Ignored),
        fail_points_never_fired: (suite.results())
            .filter_map(|(id, result)| {
                result.never_fired.clone().map(|idle| (short_name(id), idle))
            })
            .collect(),
        valid_input: scores.map(|[valid, _]| valid),
        invalid_input: scores.map(|[_, invalid]| invalid),
        cases: suite.unnamed.is_none().then(cases),
    }
}

fn changes(changes: &Changes) -> SavedChanges {
    changes.kinds.iter().map(|(kind, tests)| (*kind, changed_tests(tests))).collect()
}

fn changed_tests(tests: &BTreeMap<TestId, Change>) -> Vec<SavedChange> {
    let saved = |(id, change): (&TestId, &Change)| SavedChange {
        suite: Text::new(change.row.name()),
        target: Some(id.target.clone()),
        test: id.name.clone(),
        earlier_name: change.earlier_name.clone(),
        description: change.description.clone(),
        cells: change.cells().cloned().collect(),
        now: Text::new(&change.outcome_now()),
        shifts: change.shifts.clone(),
    };
    tests.iter().map(saved).collect()
}

fn comparison(changes: &Changes) -> SavedComparison {
    SavedComparison {
        ok: changes.are_harmless(),
        has_regression: changes.has_regression,
        compared_cells: changes.compared,
        renamed: changed_tests(&changes.renamed),
        limits: changes.limits.clone(),
        earlier: changes.earlier.clone(),
    }
}
