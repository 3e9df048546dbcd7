//! The table of suites by cells, from which every format draws its own.

use std::collections::BTreeMap;

use super::cell::Cell;
use super::problem::Status;
use super::suite::{Counts, Row, Suite};

pub(super) struct Grid<'a> {
    pub(super) columns: Vec<Column<'a>>,
    /// Each row's suite in each cell that has it, in the order of the columns.
    pub(super) rows: BTreeMap<Row, Vec<Option<Suite<'a>>>>,
}

pub(super) struct Column<'a> {
    pub(super) cell: &'a Cell,
    pub(super) status: Status,
    pub(super) total: Counts,
}

impl<'a> Grid<'a> {
    pub(super) fn new(cells: &'a [Cell]) -> Self {
        let (mut columns, mut rows) = (Vec::new(), BTreeMap::new());
        for (index, cell) in cells.iter().enumerate() {
            let suites = cell.suites();
            let total = suites.values().map(|suite| suite.counts).sum();
            columns.push(Column { cell, status: cell.status(), total });
            for (row, suite) in suites {
                let empty = || Vec::from_iter(cells.iter().map(|_| None));
                rows.entry(row).or_insert_with(empty)[index] = Some(suite);
            }
        }
        Self { columns, rows }
    }

    /// The suites of column number `index`.
    pub(super) fn suites_of(&self, index: usize) -> impl Iterator<Item = (&Row, &Suite<'a>)> {
        self.rows.iter().filter_map(move |(row, suites)| Some((row, suites[index].as_ref()?)))
    }
}

impl Column<'_> {
    /// The cell's score, or else how far it got.
    pub(super) fn summary(&self) -> String {
        match self.status {
            Status::Finished => self.total.score(),
            other => other.words().to_owned(),
        }
    }
}
