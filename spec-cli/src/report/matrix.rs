//! A whole report: its cells, and what can be said only of them all.

use std::collections::{BTreeMap, BTreeSet};

use spec_planner::mongodb::Obstacle;

use super::about::About;
use super::cell::Cell;
use super::cell_id::CellId;
use super::changes::Changes;
use super::problem::Status;
use super::suite::{Counts, grouped};
use super::test::{NO_REASON, Outcome, State, Test, TestId, TestResult};

pub(crate) struct Report {
    /// There is at least one.
    pub(crate) cells: Vec<Cell>,
    /// How many cells there should be, if the user has said.
    pub(crate) expected_cells: Option<usize>,
    /// How the report differs from an earlier one, if it was compared with one.
    pub(crate) changes: Option<Changes>,
}

/// A test, with the cells in which it had some result.
pub(super) struct Sighting<'a> {
    pub(super) id: &'a TestId,
    /// The test's result in the first of those cells.
    pub(super) result: &'a TestResult,
    cells: Vec<&'a CellId>,
}

impl Sighting<'_> {
    /// The names of the cells, with commas between them.
    pub(super) fn cells(&self) -> String {
        Vec::from_iter(self.cells.iter().map(ToString::to_string)).join(", ")
    }
}

impl Report {
    pub(crate) fn new(cells: Vec<Cell>) -> Self {
        Self { cells, expected_cells: None, changes: None }
    }

    /// The one cell, unless this is a matrix.
    pub(super) fn only_cell(&self) -> Option<&Cell> {
        self.cells.first().filter(|_| self.cells.len() == 1)
    }

    pub(super) fn title(&self) -> String {
        let of_matrix = || format!("Conformance in {} cells", self.cells.len());
        self.only_cell().map_or_else(of_matrix, |cell| cell.id.title())
    }

    pub(super) fn about(&self) -> About {
        self.cells.iter().map(|cell| &cell.about).sum()
    }

    /// The number of cells that there should be, if there is another number of them.
    pub(super) fn unmet_cell_count(&self) -> Option<usize> {
        self.expected_cells.filter(|expected| *expected != self.cells.len())
    }

    /// The verdict, which every format gives.
    pub(crate) fn is_green(&self) -> bool {
        self.unmet_cell_count().is_none() && self.cells.iter().all(Cell::is_green)
    }

    /// Whether every cell is there, and ran all that it chose.
    pub(crate) fn is_finished(&self) -> bool {
        self.unmet_cell_count().is_none()
            && self.cells.iter().all(|cell| cell.status() == Status::Finished)
    }

    /// Whether any cell is one share of a division, or only ran again what had failed.
    pub(super) fn is_only_a_part(&self) -> bool {
        self.cells.iter().any(Cell::is_only_a_part)
    }

    /// Whether the user's filters left some case out of every cell.
    pub(super) fn has_a_case_that_no_cell_chose(&self) -> bool {
        let is_left_out = |test: &Test| test.state == State::FilteredOut;
        let mut tests = self.cells.iter().flat_map(|cell| &cell.tests);
        tests.any(|(id, test)| {
            is_left_out(test)
                && test.is_case(id)
                && self.cells.iter().filter_map(|cell| cell.tests.get(id)).all(is_left_out)
        })
    }

    pub(crate) fn fails_its_comparison(&self) -> bool {
        self.changes.as_ref().is_some_and(|changes| !changes.are_harmless())
    }

    pub(super) fn verdict(&self) -> &'static str {
        match (self.is_green(), self.fails_its_comparison()) {
            (true, false) => "The run is green.",
            (true, true) => "The comparison fails, though the run itself is green.",
            (false, _) => "The run is red.",
        }
    }

    pub(super) fn total(&self) -> Counts {
        self.cells.iter().map(Cell::total).sum()
    }

    /// Each test whose result has a `key` in any cell, grouped by that key.
    pub(super) fn sightings<'a, K: Copy + Ord>(
        &'a self,
        key: impl Fn(&'a TestResult) -> Option<K>,
    ) -> Vec<(K, Vec<Sighting<'a>>)> {
        let mut seen = BTreeMap::new();
        for cell in &self.cells {
            for (id, result) in cell.results() {
                let Some(key) = key(result) else { continue };
                let new = || Sighting { id, result, cells: Vec::new() };
                seen.entry((key, id)).or_insert_with(new).cells.push(&cell.id);
            }
        }
        grouped(seen.into_iter().map(|((key, _), sighting)| (key, sighting)))
    }

    /// The tests that had `outcome` in any cell, by cause.
    pub(super) fn by_cause(&self, outcome: Outcome) -> Vec<(&str, Vec<Sighting<'_>>)> {
        self.sightings(|result| (result.outcome == outcome).then(|| result.cause()))
    }

    /// The cases that were ignored in every cell that has them, by reason. A case whose reason differs
    /// from cell to cell is under the reason of the cell where it came closest to running.
    pub(super) fn never_ran(&self) -> Vec<(&str, Vec<&TestId>)> {
        let only_counted =
            BTreeSet::from_iter(self.cells.iter().flat_map(|own| own.unnamed.keys()));
        // A case's entry becomes `None` once it is seen to run.
        let mut reasons = BTreeMap::<_, Option<Vec<&str>>>::new();
        for (id, test) in self.cells.iter().flat_map(|cell| &cell.tests) {
            let is_named = test.suite.as_ref().is_some_and(|suite| !only_counted.contains(suite));
            let Some(result) = test.result().filter(|_| is_named) else { continue };
            match reasons.entry(id).or_insert(Some(Vec::new())) {
                Some(own) if result.outcome == Outcome::Ignored => {
                    own.extend(result.reason.as_deref())
                }
                own => *own = None,
            }
        }
        grouped(reasons.into_iter().filter_map(|(id, reasons)| {
            let commonest_first = grouped(reasons?.into_iter().map(|reason| (reason, ())));
            let reasons = commonest_first.into_iter().map(|(reason, _)| reason);
            Some((reasons.min_by_key(|reason| Obstacle::behind(reason)).unwrap_or(NO_REASON), id))
        }))
    }
}
