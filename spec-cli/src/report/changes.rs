//! What differs between a report and an earlier one.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::cell::Cell;
use super::cell_id::CellId;
use super::error::ReportError;
use super::pairing::{Entry, Pairing};
use super::problem::Status;
use super::suite::{Counts, Row};
use super::test::{Outcome, State, Test, TestId};
use super::text::{Text, counted};

#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Kind {
    NoLongerPasses,
    DidNotRun,
    NowPasses,
    /// The test's result changed in any other way.
    Changed,
    Added,
    Removed,
    FilteredOut,
}

impl Kind {
    pub(super) fn heading(self) -> &'static str {
        match self {
            Self::NoLongerPasses => "No longer passes",
            Self::DidNotRun => "Did not run",
            Self::NowPasses => "Now passes",
            Self::Changed => "Has another outcome",
            Self::Added => "Added",
            Self::Removed => "Removed",
            Self::FilteredOut => "Filtered out",
        }
    }
}

/// A change to one test, in each of the cells where it happened.
pub(super) struct Change {
    /// The test in the first of those cells. For a test that is gone, this has only its suite.
    pub(super) now: Test,
    /// The name that the test had before, if it was renamed.
    pub(super) earlier_name: Option<Text>,
    pub(super) cells: Vec<Text>,
}

impl Change {
    /// The test's outcome now, with its cause or reason. It is empty for a plain pass.
    pub(super) fn outcome_now(&self) -> String {
        let Some(result) = self.now.result() else { return String::new() };
        match (result.outcome, result.explanation()) {
            (Outcome::Passed, none) if none.is_empty() => none,
            (outcome, none) if none.is_empty() => outcome.verb().to_owned(),
            (outcome, explanation) => format!("{}: {explanation}", outcome.verb()),
        }
    }

    /// The test's earlier name, the cells in which it changed unless those are all that were
    /// `compared`, and its outcome now. Each that applies follows a space.
    pub(super) fn details(&self, compared: usize) -> String {
        let cells = Vec::from_iter(self.cells.iter().map(|cell| &**cell)).join(", ");
        let details = [
            self.earlier_name.as_ref().map(|name| format!("(was {name})")),
            (self.cells.len() < compared).then(|| format!("on {cells}")),
            Some(self.outcome_now()).filter(|outcome| !outcome.is_empty()),
        ];
        details.into_iter().flatten().map(|detail| format!(" {detail}")).collect()
    }
}

/// Why a cell was not compared, or not test by test.
pub(super) enum Limit {
    OnlyNow,
    OnlyBefore,
    NoResultsNow,
    NoResultsBefore,
    EarlierRun(Status),
    /// One side is an early release's report, which names only its failures.
    OnlyCounts,
    /// By such counts, another number of a suite's cases pass.
    Passes {
        suite: Text,
        before: usize,
        now: usize,
    },
}

#[derive(Default)]
pub(crate) struct Changes {
    /// How many cells were compared.
    pub(super) compared: usize,
    pub(super) kinds: BTreeMap<Kind, BTreeMap<TestId, Change>>,
    pub(super) limits: Vec<(CellId, Limit)>,
    /// Whether a test no longer passes, or is red and is not known to have been red before.
    has_regression: bool,
}

impl Changes {
    pub(crate) fn between(before: &[Cell], now: &[Cell]) -> Result<Self, ReportError> {
        let (mut changes, mut paired) = (Self::default(), BTreeSet::new());
        for cell in now {
            match counterpart(cell, now, before) {
                Some(earlier) => {
                    paired.insert(&earlier.id);
                    changes.compare(earlier, cell);
                }
                None => changes.limits.push((cell.id.clone(), Limit::OnlyNow)),
            }
        }
        let unpaired = before.iter().filter(|earlier| !paired.contains(&earlier.id));
        changes.limits.extend(unpaired.map(|earlier| (earlier.id.clone(), Limit::OnlyBefore)));
        if paired.is_empty() && now.iter().all(|cell| cell.status() == Status::Finished) {
            let names = |cells: &[Cell]| {
                Vec::from_iter(cells.iter().map(|cell| cell.id.to_string())).join(", ")
            };
            return Err(ReportError::NoCommonCell { now: names(now), before: names(before) });
        }
        Ok(changes)
    }

    /// Whether the comparison shows that nothing got worse.
    pub(crate) fn are_harmless(&self) -> bool {
        let is_blind =
            |limit: &Limit| matches!(limit, Limit::NoResultsNow | Limit::NoResultsBefore);
        self.compared > 0
            && !self.has_regression
            && !self.limits.iter().any(|(_, limit)| is_blind(limit))
    }

    /// One sentence, such as "Changes in the 2 cells compared: no longer passes 1, added 3."
    pub(super) fn summary(&self) -> String {
        let count = |(kind, tests): (&Kind, &BTreeMap<_, _>)| {
            format!("{} {}", kind.heading().to_lowercase(), tests.len())
        };
        let cells = counted(self.compared, "cell");
        match Vec::from_iter(self.kinds.iter().map(count)).join(", ") {
            _ if self.compared == 0 => "Nothing could be compared.".to_owned(),
            counts if !counts.is_empty() => format!("Changes in the {cells} compared: {counts}."),
            _ if self.has_regression => format!("Fewer cases pass, in the {cells} compared."),
            _ => format!("No change was found in the {cells} compared."),
        }
    }

    fn compare(&mut self, before: &Cell, now: &Cell) {
        let limit = |limit| (now.id.clone(), limit);
        // That a suite is current says nothing of its cases.
        let has_results = |cell: &Cell| {
            cell.has_cases() || cell.results().any(|(id, _)| id.module_that_it_checks().is_none())
        };
        match [before, now].map(has_results) {
            [_, false] => return self.limits.push(limit(Limit::NoResultsNow)),
            [false, _] => return self.limits.push(limit(Limit::NoResultsBefore)),
            [true, true] => self.compared += 1,
        }
        let [before, now] = [before, now].map(Side::new);
        if before.status != Status::Finished {
            self.limits.push(limit(Limit::EarlierRun(before.status)));
        }
        let name = Text::new(&now.cell.id.to_string());
        let Pairing { pairs, only_before, only_now } = Pairing::new(before.cell, now.cell);
        for [(earlier_id, earlier), (id, test)] in pairs {
            let earlier_name = (earlier_id.name != id.name).then(|| earlier_id.name.clone());
            if let Some(kind) = change_of(earlier, test) {
                self.has_regression |= test.is_red() && !earlier.is_red();
                self.add(kind, (id, test), earlier_name, &name);
            }
        }
        for (id, test) in only_before.into_iter().filter(|(_, test)| test.result().is_some()) {
            let gone = Test { state: State::FilteredOut, suite: test.suite.clone() };
            let kind = now.absence_of((id, test));
            kind.into_iter().for_each(|kind| self.add(kind, (id, &gone), None, &name));
        }
        for (id, test) in only_now.into_iter().filter(|(_, test)| test.result().is_some()) {
            self.has_regression |= test.is_red();
            if before.absence_of((id, test)) == Some(Kind::Removed) {
                self.add(Kind::Added, (id, test), None, &name);
            } else if test.is_red() {
                self.add(Kind::Changed, (id, test), None, &name);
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
                self.limits.push((now.id.clone(), passes));
            }
        }
        self.limits.push((now.id.clone(), Limit::OnlyCounts));
    }

    fn add(&mut self, kind: Kind, (id, test): Entry<'_>, earlier_name: Option<Text>, cell: &Text) {
        self.has_regression |= kind == Kind::NoLongerPasses;
        // This test comes and goes with its suite, whose cases are listed.
        if id.module_that_it_checks().is_some() && !test.is_red() {
            return;
        }
        let new = || Change { now: test.clone(), earlier_name, cells: Vec::new() };
        let tests = self.kinds.entry(kind).or_default();
        tests.entry(id.clone()).or_insert_with(new).cells.push(cell.clone());
    }
}

/// The change to a test that both sides name, if there is one.
fn change_of(before: &Test, now: &Test) -> Option<Kind> {
    let Some(earlier) = before.result() else { return now.is_red().then_some(Kind::Changed) };
    Some(match (earlier.outcome, &now.state) {
        (_, State::FilteredOut) => Kind::FilteredOut,
        (_, State::InOtherPart | State::NotRun) => Kind::DidNotRun,
        (outcome, State::Reported(result)) => match (outcome, result.outcome) {
            (old, new) if old == new && result.is_red() && !earlier.is_red() => Kind::Changed,
            (old, new) if old == new => return None,
            (Outcome::Passed, _) => Kind::NoLongerPasses,
            (_, Outcome::Passed) => Kind::NowPasses,
            _ => Kind::Changed,
        },
    })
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
    fn absence_of(&self, (id, test): Entry<'_>) -> Option<Kind> {
        let Self { cell, status } = self;
        match (cell.is_listed(), *status == Status::Finished) {
            (true, true) if cell.leaves_out(&id.target) => Some(Kind::FilteredOut),
            (true, false) if cell.leaves_out(&id.target) => None,
            (true, _) => Some(Kind::Removed),
            // An earlier release names no other test that passed, and an early one no case that did.
            (false, true) => (test.suite.as_ref())
                .filter(|suite| !cell.unnamed.contains_key(*suite))
                .map(|_| Kind::Removed),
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
