//! A whole report: its cells, and what can be said only of them all.

use std::collections::{BTreeMap, BTreeSet};

use super::cell::{Cell, Status, THE_RUN};
use super::changes::Changes;
use super::suite::{Case, Counts, Declaration, Outcome, grouped, test_name};

pub(crate) struct Report {
    /// There is at least one.
    pub(crate) cells: Vec<Cell>,
    /// How it differs from an earlier report, if it was compared with one.
    pub(crate) changes: Option<Changes>,
    /// Whether it was read from files. Its Markdown is then kept short even for one cell.
    pub(super) was_saved: bool,
}

/// A test, with the cells in which it had some result.
pub(super) struct Sighting<'a> {
    pub(super) test: String,
    /// The test's result in the first of those cells.
    pub(super) case: &'a Case,
    pub(super) cells: Vec<&'a str>,
}

impl Report {
    pub(crate) fn new(cells: Vec<Cell>) -> Self {
        Self { cells, changes: None, was_saved: false }
    }

    /// The one cell, unless this is a matrix.
    pub(super) fn only_cell(&self) -> Option<&Cell> {
        self.cells.first().filter(|_| self.cells.len() == 1)
    }

    pub(super) fn title(&self) -> String {
        self.only_cell()
            .map_or_else(|| format!("Conformance in {} cells", self.cells.len()), Cell::title)
    }

    pub(crate) fn is_green(&self) -> bool {
        self.cells.iter().all(Cell::is_green)
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.cells.iter().all(|cell| cell.status == Status::Finished)
    }

    pub(super) fn total(&self) -> Counts {
        self.cells.iter().map(Cell::total).sum()
    }

    pub(super) fn suite_names(&self) -> BTreeSet<&String> {
        self.cells
            .iter()
            .flat_map(|cell| cell.suites.keys())
            .filter(|name| *name != THE_RUN)
            .collect()
    }

    /// The tests that had `outcome` in any cell, by cause.
    pub(super) fn by_cause(&self, outcome: Outcome) -> Vec<(&str, Vec<Sighting<'_>>)> {
        let mut seen = BTreeMap::new();
        for cell in &self.cells {
            for (suite, test, case) in
                cell.cases().filter(|(suite, _, case)| case.outcome == outcome && *suite != THE_RUN)
            {
                let new = || Sighting { test: test_name(suite, test), case, cells: Vec::new() };
                seen.entry((case.cause(), suite, test)).or_insert_with(new).cells.push(&*cell.name);
            }
        }
        grouped(seen.into_iter().map(|((cause, ..), sighting)| (cause, sighting)))
    }

    /// The tests that were ignored in every cell that has them, by reason. A test whose reason differs
    /// from cell to cell is under the reason of the cell where it came closest to running.
    pub(super) fn never_ran(&self) -> Vec<(&str, Vec<String>)> {
        let has_names = |suite| {
            self.cells
                .iter()
                .filter_map(|cell| cell.suites.get(suite))
                .all(|own| own.unnamed.is_none())
        };
        let named: BTreeSet<_> =
            self.suite_names().into_iter().filter(|suite| has_names(*suite)).collect();
        let results =
            self.cells.iter().flat_map(Cell::cases).filter(|(suite, ..)| named.contains(suite));
        let ignored = grouped(results.map(|(suite, test, case)| ((suite, test), case)))
            .into_iter()
            .filter(|(_, cases)| cases.iter().all(|case| case.outcome == Outcome::Ignored));
        let distance =
            |reason: &&str| (reason.starts_with("needs "), reason.starts_with("needs topology"));
        grouped(ignored.map(|((suite, test), cases)| {
            let reasons = grouped(cases.into_iter().map(|case| (case.reason(), ())));
            let closest = reasons.into_iter().map(|(reason, _)| reason).min_by_key(distance);
            (closest.unwrap_or_default(), test_name(suite, test))
        }))
    }

    /// Sentences that the reader must not miss: what did not finish, and what is to be done.
    pub(super) fn notices(&self) -> Vec<String> {
        let mut notices = Vec::new();
        for cell in &self.cells {
            let subject = if self.only_cell().is_some() {
                "The run".to_owned()
            } else {
                format!("The cell {}", cell.name)
            };
            match cell.problem() {
                Some(problem) => {
                    notices.push(format!("{subject} {}: {problem}", cell.status.words()))
                }
                None if cell.total().ran() == 0 || !cell.has_cases() => {
                    notices.push(format!("{subject} finished, but no case ran."))
                }
                None => {}
            }
        }
        for (declaration, remedy) in [
            (Declaration::KnownFile, "Run `cargo spec bless` to record that."),
            (Declaration::Attribute, "Remove them from the attribute's `expect_fail`."),
        ] {
            let declared = self
                .cells
                .iter()
                .flat_map(Cell::cases)
                .filter(|(.., case)| case.declared_to_fail == Some(declaration));
            match declared.map(|(suite, test, _)| (suite, test)).collect::<BTreeSet<_>>().len() {
                0 => {}
                1 => notices
                    .push(format!("1 case now passes, though it is declared to fail. {remedy}")),
                count => notices.push(format!(
                    "{count} cases now pass, though they are declared to fail. {remedy}"
                )),
            }
        }
        let is_old = |cell: &&Cell| cell.suites.values().any(|suite| suite.unnamed.is_some());
        notices.extend(self.cells.iter().filter(is_old).map(|cell| {
            format!(
                "The report for {} is from an older release, which names only the tests that failed. It cannot tell which \
                 cases passed or never ran, whether the run finished, or whether two parts count the same case.",
                cell.name
            )
        }));
        notices.extend(self.changes.iter().flat_map(|changes| changes.limits.clone()));
        notices
    }
}
