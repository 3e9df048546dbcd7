//! Finds what differs between a report and an earlier one.

use std::collections::{BTreeMap, BTreeSet};

use super::cell::Cell;
use super::changes::{Change, Changes, Earlier, EarlierCell, Kind, Limit, Uncompared};
use super::error::ReportError;
use super::pairing::{Entry, Pairing};
use super::problem::Status;
use super::standing::{Mark, Standing};
use super::suite::{Counts, Row};
use super::test::{Outcome, State, Test, TestResult};
use super::text::Text;

impl Changes {
    pub(crate) fn between(before: &[Cell], now: &[Cell]) -> Result<Self, ReportError> {
        let (mut changes, mut successors) = (Self::default(), BTreeMap::new());
        for cell in now {
            match counterpart(cell, now, before) {
                Some(earlier) => {
                    successors.entry(&earlier.id).or_insert_with(Vec::new).push(cell.name());
                    changes.compare(earlier, cell);
                }
                None => changes.limit(cell, Limit::OnlyNow),
            }
        }
        for earlier in before.iter().filter(|earlier| !successors.contains_key(&earlier.id)) {
            changes.limit(earlier, Limit::OnlyBefore);
        }
        if successors.is_empty() && now.iter().all(|cell| cell.status() == Status::Finished) {
            let names = |cells: &[Cell]| {
                Vec::from_iter(cells.iter().map(|cell| cell.id.to_string())).join(", ")
            };
            return Err(ReportError::NoCommonCell { now: names(now), before: names(before) });
        }
        let counted = |cell: &Cell| EarlierCell {
            name: cell.name(),
            compared_with: successors.get(&cell.id).cloned().unwrap_or_default(),
            status: cell.status(),
            ok: cell.is_green(),
            suites: cell
                .suites()
                .iter()
                .map(|(row, own)| (Text::new(row.name()), own.counts))
                .collect(),
        };
        changes.earlier = Earlier {
            about: before.iter().map(|cell| &cell.about).sum(),
            cells: before.iter().map(counted).collect(),
            local_folders: Cell::local_folders(before),
        };
        Ok(changes)
    }

    fn limit(&mut self, cell: &Cell, limit: Limit) {
        self.limits.push(Uncompared { cell: cell.name(), limit });
    }

    fn compare(&mut self, before: &Cell, now: &Cell) {
        // That a suite is current says nothing of its cases.
        let has_results = |cell: &Cell| {
            cell.has_cases() || cell.results().any(|(id, _)| id.module_that_it_checks().is_none())
        };
        match [before, now].map(has_results) {
            [_, false] => return self.limit(now, Limit::NoResultsNow),
            [false, _] => return self.limit(now, Limit::NoResultsBefore),
            [true, true] => self.compared += 1,
        }
        let [before, now] = [before, now].map(Side::new);
        if before.status != Status::Finished {
            self.limit(now.cell, Limit::EarlierRun { status: before.status });
        }
        // The report of an earlier release may lack a cause, or word it in another way.
        let has_like_reasons = before.cell.is_listed() && now.cell.is_listed();
        let name = now.cell.name();
        let Pairing { pairs, only_before, only_now } = Pairing::new(before.cell, now.cell);
        for [(earlier_id, earlier), (id, test)] in pairs {
            let kind = change_of(earlier, test)
                .filter(|kind| has_like_reasons || *kind != Kind::OtherReason);
            let is_renamed =
                earlier_id.name != id.name || (test.suite.is_some() && earlier_id != id);
            let Some(kind) = kind.or(is_renamed.then_some(Kind::Renamed)) else { continue };
            self.has_regression |= test.is_red() && !earlier.is_red();
            if let Some(change) = self.change(kind, (id, test)) {
                let earlier_name = (earlier_id.name != id.name).then(|| earlier_id.name.clone());
                change.earlier_name = change.earlier_name.take().or(earlier_name);
                if test.result().is_none() {
                    // A `#[server_test]` is known to be in a suite only when it reports.
                    change.row = Row::of(earlier);
                }
                change.add(&name, Standing::of(earlier), Standing::of(test));
            }
        }
        for (id, test) in only_before.into_iter().filter(|(_, test)| test.result().is_some()) {
            let Some(mark) = now.absence_of((id, test)) else { continue };
            let kind = if mark == Mark::Absent { Kind::Removed } else { Kind::FilteredOut };
            if let Some(change) = self.change(kind, (id, test)) {
                change.add(&name, Standing::of(test), mark.into());
            }
        }
        for (id, test) in only_now.into_iter().filter(|(_, test)| test.result().is_some()) {
            self.has_regression |= test.is_red();
            let (kind, mark) = match before.absence_of((id, test)) {
                Some(Mark::Absent) => (Kind::Added, Mark::Absent),
                mark if test.is_red() => (Kind::Changed, mark.unwrap_or(Mark::Unknown)),
                Some(mark) => (Kind::NowHasResult, mark),
                None => continue,
            };
            if let Some(change) = self.change(kind, (id, test)) {
                change.add(&name, mark.into(), Standing::of(test));
            }
        }
        if now.status == Status::Finished {
            self.compare_counts(before.cell, now.cell);
        }
    }

    /// Compares the suites of which either side names only the failures.
    fn compare_counts(&mut self, before: &Cell, now: &Cell) {
        let names = BTreeSet::from_iter(before.unnamed.keys().chain(now.unnamed.keys()));
        if names.is_empty() {
            return;
        }
        let sides = [before, now].map(Cell::suites);
        for suite in names {
            let [old, new]: [Counts; 2] = sides.each_ref().map(|suites| {
                suites.get(&Row::Suite(suite.clone())).map(|own| own.counts).unwrap_or_default()
            });
            let removed = (old.ran() + old.ignored).saturating_sub(new.ran() + new.ignored);
            self.has_regression |= new.passed + removed < old.passed;
            if new.passed != old.passed {
                let passes =
                    Limit::Passes { suite: suite.clone(), before: old.passed, now: new.passed };
                self.limit(now, passes);
            }
        }
        self.limit(now, Limit::OnlyCounts);
    }

    /// The test's change of this `kind`, to which a cell is then added, unless it is not to be listed.
    fn change(&mut self, kind: Kind, (id, test): Entry<'_>) -> Option<&mut Change> {
        self.has_regression |= kind == Kind::NoLongerPasses;
        // This test comes and goes with its suite, whose cases are listed.
        let is_gone = matches!(kind, Kind::Removed | Kind::FilteredOut);
        if id.module_that_it_checks().is_some() && (is_gone || !test.is_red()) {
            return None;
        }
        let new = || Change {
            row: Row::of(test),
            earlier_name: None,
            description: test.result().and_then(|result| result.description.clone()),
            shifts: Vec::new(),
        };
        let tests = if kind == Kind::Renamed {
            &mut self.renamed
        } else {
            self.kinds.entry(kind).or_default()
        };
        Some(tests.entry(id.clone()).or_insert_with(new))
    }
}

/// The change to a test that both sides name, if there is one.
fn change_of(before: &Test, now: &Test) -> Option<Kind> {
    Some(match (before.result(), &now.state) {
        (None, State::Reported(result)) if result.is_red() => Kind::Changed,
        (None, State::Reported(_)) => Kind::NowHasResult,
        (None, _) => return None,
        (Some(_), State::FilteredOut) => Kind::FilteredOut,
        (Some(_), State::InOtherPart | State::NotRun) => Kind::DidNotRun,
        (Some(earlier), State::Reported(result)) => match (earlier.outcome, result.outcome) {
            (old, new) if old == new && result.is_red() != earlier.is_red() => Kind::Changed,
            (old, new) if old == new && has_other_reason(earlier, result) => Kind::OtherReason,
            (old, new) if old == new => return None,
            (Outcome::Passed, _) => Kind::NoLongerPasses,
            (_, Outcome::Passed) => Kind::NowPasses,
            _ => Kind::Changed,
        },
    })
}

fn has_other_reason(before: &TestResult, now: &TestResult) -> bool {
    // An ignored case has no reason in a part that lacks its suite's `suite_is_current`.
    let reasons = before.reason.as_ref().zip(now.reason.as_ref());
    reasons.is_some_and(|(old, new)| old != new)
        || before.cause != now.cause
        || before.flaky != now.flaky
        || before.never_fired != now.never_fired
}

/// One of the two cells that are compared.
struct Side<'a> {
    cell: &'a Cell,
    status: Status,
}

impl<'a> Side<'a> {
    fn new(cell: &'a Cell) -> Self {
        Self { cell, status: cell.status() }
    }

    /// Why this side does not name a test that the other side has, if that can be told.
    fn absence_of(&self, (id, test): Entry<'_>) -> Option<Mark> {
        let Self { cell, status } = self;
        match (cell.is_listed(), *status == Status::Finished) {
            (true, true) if cell.leaves_out(&id.target) => Some(Mark::FilteredOut),
            (true, false) if cell.leaves_out(&id.target) => None,
            (true, _) => Some(Mark::Absent),
            // An earlier release names no other test that passed, and an early one no case that did.
            (false, true) => (test.suite.as_ref())
                .filter(|suite| !cell.unnamed.contains_key(*suite))
                .map(|_| Mark::Absent),
            (false, false) => None,
        }
    }
}

/// The earlier cell with the id of `cell`, or else one that differs only in its patch release.
fn counterpart<'a>(cell: &Cell, now: &[Cell], before: &'a [Cell]) -> Option<&'a Cell> {
    let is_unpaired = |earlier: &&Cell| now.iter().all(|other| other.id != earlier.id);
    let of_the_series = || {
        before.iter().filter(|earlier| earlier.id.series() == cell.id.series()).find(is_unpaired)
    };
    before.iter().find(|earlier| earlier.id == cell.id).or_else(of_the_series)
}
