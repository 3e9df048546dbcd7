//! Each suite with its cases: those that the grid counts, those that were left out, and those that changed.

use std::collections::{BTreeMap, HashMap};
use std::ops::Not;

use serde::Serialize;

use super::Columns;
use super::results::{Results, ShownResult};
use crate::report::changes::{Changes, Kind};
use crate::report::grid::Grid;
use crate::report::matrix::Report;
use crate::report::page::published::{self, Published, Publisher};
use crate::report::suite::{Counts, Row};
use crate::report::test::{TestId, TestResult};

#[derive(Serialize)]
pub(super) struct ShownSuite<'a> {
    name: Published<'static>,
    /// The counts in each cell that has any.
    counts: Vec<Option<Counts>>,
    cases: Vec<ShownCase<'a>>,
}

#[derive(Serialize)]
struct ShownCase<'a> {
    name: Published<'a>,
    #[serde(skip_serializing_if = "Not::not")]
    is_replaced: bool,
    /// The test's target, unless its suite's name starts with that.
    #[serde(skip_serializing_if = "Option::is_none")]
    target: Option<Published<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<Published<'a>>,
    /// The index of the case's file, and its line.
    #[serde(skip_serializing_if = "Option::is_none")]
    place: Option<[usize; 2]>,
    /// The index of its result in each cell that has the case.
    results: Vec<Option<usize>>,
    /// If the case was ignored in every cell, the reason under which it is listed.
    #[serde(skip_serializing_if = "Option::is_none")]
    never_ran: Option<Published<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    earlier_name: Option<Published<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    changes: Vec<ShownChange>,
}

/// Whether a name is that of a test of this run, or of a removed case whose name another case now has.
#[derive(Clone, Copy, Eq, Ord, PartialEq, PartialOrd)]
enum Presence {
    Current,
    Replaced,
}

/// `before` and `now` are indexes of results.
#[derive(Serialize)]
struct ShownChange {
    kind: Kind,
    cells: Vec<usize>,
    before: usize,
    now: usize,
}

#[derive(Serialize)]
pub(super) struct ShownFile<'a> {
    path: Published<'a>,
    link: Option<&'a str>,
}

pub(super) struct Cases<'a, 'p> {
    publisher: &'p Publisher,
    cell_count: usize,
    rows: BTreeMap<Row, BTreeMap<(&'a TestId, Presence), ShownCase<'a>>>,
    results: Results<'a>,
    /// The index of each file, by its path and its link.
    files: HashMap<(&'a str, Option<&'a str>), usize>,
}

impl<'a, 'p> Cases<'a, 'p> {
    /// The suites, and the results and the files whose indexes their cases give.
    pub(super) fn of(
        report: &'a Report,
        grid: &Grid<'a>,
        columns: &Columns,
        publisher: &'p Publisher,
    ) -> (Vec<ShownSuite<'a>>, Vec<ShownResult<'a>>, Vec<ShownFile<'a>>) {
        let rows = grid.rows.keys().map(|row| (row.clone(), BTreeMap::new())).collect();
        let (cell_count, (results, files)) = (report.cells.len(), Default::default());
        let mut cases = Self { publisher, cell_count, rows, results, files };
        cases.add_tests(report);
        report.changes.iter().for_each(|changes| cases.add_changes(changes, columns));
        let suite = |(row, of_row): (Row, BTreeMap<_, _>)| {
            let counts = |column: usize| Some(grid.rows.get(&row)?[column].as_ref()?.counts);
            ShownSuite {
                name: publisher.copy(row.name()),
                counts: (0..cell_count).map(counts).collect(),
                cases: of_row.into_values().collect(),
            }
        };
        let mut files = Vec::from_iter(cases.files);
        files.sort_by_key(|(_, index)| *index);
        let file = |((path, link), _)| ShownFile { path: publisher.text(path), link };
        (
            cases.rows.into_iter().map(suite).collect(),
            cases.results.published(publisher),
            files.into_iter().map(file).collect(),
        )
    }

    fn add_tests(&mut self, report: &'a Report) {
        let groups = report.never_ran();
        let never_ran = groups.iter().flat_map(|(reason, ids)| ids.iter().map(|id| (*id, *reason)));
        let (never_ran, publisher) = (HashMap::<_, _>::from_iter(never_ran), self.publisher);
        for (column, cell) in report.cells.iter().enumerate() {
            for (id, test) in &cell.tests {
                if !test.is_case(id) && Counts::of(test) == Counts::default() {
                    continue;
                }
                let (row, index) = (Row::of(test), self.results.of_test(cell, id, test));
                let case = self.case(&row, id, Presence::Current);
                case.results[column] = Some(index);
                if let Some(result) = test.result().filter(|_| case.place.is_none()) {
                    case.description = result.description.as_ref().map(|own| publisher.text(own));
                    case.never_ran = never_ran.get(id).map(|reason| publisher.text(reason));
                    self.case(&row, id, Presence::Current).place = self.place_of(result);
                }
            }
        }
    }

    fn add_changes(&mut self, changes: &'a Changes, columns: &Columns) {
        let publisher = self.publisher;
        for (kind, tests) in changes.with_renamed() {
            for (id, change) in tests {
                let shown = Vec::from_iter(change.shifts.iter().map(|shift| ShownChange {
                    kind,
                    cells:
                        shift.cells.iter().filter_map(|name| columns.get(name).copied()).collect(),
                    before: self.results.of_standing(&shift.before),
                    now: self.results.of_standing(&shift.now),
                }));
                let current = self.case(&change.row, id, Presence::Current);
                let mut cells = shown.iter().flat_map(|own| &own.cells);
                let is_replaced =
                    kind == Kind::Removed && cells.any(|cell| current.results[*cell].is_some());
                let case = if is_replaced {
                    self.case(&change.row, id, Presence::Replaced)
                } else {
                    current
                };
                let [description, earlier_name] = [&change.description, &change.earlier_name]
                    .map(|text| text.as_ref().map(|text| publisher.text(text)));
                case.description = case.description.take().or(description);
                case.earlier_name = case.earlier_name.take().or(earlier_name);
                case.changes.extend(shown);
            }
        }
    }

    fn case(&mut self, row: &Row, id: &'a TestId, presence: Presence) -> &mut ShownCase<'a> {
        self.rows.entry(row.clone()).or_default().entry((id, presence)).or_insert_with(|| {
            let is_implied = row.name().split("::").next() == Some(&id.target);
            let (description, place, never_ran, earlier_name, changes) = Default::default();
            ShownCase {
                name: self.publisher.text(&id.name),
                is_replaced: presence == Presence::Replaced,
                target: (!is_implied).then(|| self.publisher.text(&id.target)),
                results: vec![None; self.cell_count],
                description,
                place,
                never_ran,
                earlier_name,
                changes,
            }
        })
    }

    fn place_of(&mut self, result: &'a TestResult) -> Option<[usize; 2]> {
        let (path, line, next) = (result.file.as_deref()?, result.line?, self.files.len());
        let link = result.upstream.as_deref().and_then(published::link);
        Some([*self.files.entry((path, link)).or_insert(next), line])
    }
}
