//! The cases, as `page.js` reads them.

use std::collections::{BTreeMap, HashMap};

use serde::Serialize;

use crate::report::grid::Grid;
use crate::report::matrix::Report;
use crate::report::suite::Row;
use crate::report::test::{Outcome, Test, TestId};
use crate::report::text::Text;

#[derive(Serialize)]
pub(super) struct Data<'a> {
    cells: Vec<String>,
    /// A case has one result for each cell, and those are mostly alike. So each distinct result is
    /// listed once here, and a case gives their indexes.
    results: Vec<Shown<'a>>,
    /// One for each row of the grid.
    suites: Vec<Suite<'a>>,
    /// The kinds of change, if the report was compared with another.
    kinds: Option<Vec<&'static str>>,
}

#[derive(Clone, Eq, Hash, PartialEq, Serialize)]
struct Shown<'a> {
    /// A test that was chosen and did not run has none.
    outcome: Option<Outcome>,
    why: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<&'a Text>,
}

#[derive(Serialize)]
struct Suite<'a> {
    /// What each test's whole name starts with.
    module: String,
    cases: Vec<Case<'a>>,
}

#[derive(Serialize)]
struct Case<'a> {
    name: &'a str,
    description: Option<&'a Text>,
    place: Option<String>,
    results: Vec<Option<usize>>,
    changes: Vec<Change<'a>>,
}

#[derive(Serialize)]
struct Change<'a> {
    kind: &'static str,
    cells: &'a [Text],
}

impl<'a> Data<'a> {
    pub(super) fn new(report: &'a Report, grid: &'a Grid<'a>) -> Self {
        let (mut results, mut indexes) = (Vec::new(), HashMap::new());
        let mut index_of = |test: &'a Test| {
            let result = test.result();
            let shown = Shown {
                outcome: result.map(|result| result.outcome),
                why: result.map(|result| result.explanation()).unwrap_or_default(),
                message: result.and_then(|result| result.message.as_ref()),
            };
            *indexes.entry(shown).or_insert_with_key(|shown| {
                results.push(shown.clone());
                results.len() - 1
            })
        };
        let new_case = |row: &Row, id: &'a TestId| Case {
            name: id.within(row.name()),
            description: None,
            place: None,
            results: vec![None; grid.columns.len()],
            changes: Vec::new(),
        };
        let mut cases = BTreeMap::<Row, BTreeMap<&TestId, Case<'_>>>::new();
        for (row, suites) in &grid.rows {
            let of_row = cases.entry(row.clone()).or_default();
            for (column, suite) in suites.iter().enumerate() {
                for &(id, test) in suite.iter().flat_map(|suite| &suite.tests) {
                    let case = of_row.entry(id).or_insert_with(|| new_case(row, id));
                    case.results[column] = Some(index_of(test));
                    if let Some(result) = test.result().filter(|_| case.place.is_none()) {
                        case.place = result.written_at().map(|place| place.to_string());
                        case.description = result.description.as_ref();
                    }
                }
            }
        }
        let kinds = report.changes.as_ref().map(|changes| &changes.kinds);
        for (kind, tests) in kinds.into_iter().flatten() {
            for (id, change) in tests {
                let row = Row::of(&change.now);
                let Some(of_row) = cases.get_mut(&row) else { continue };
                let case = of_row.entry(id).or_insert_with(|| new_case(&row, id));
                case.changes.push(Change { kind: kind.heading(), cells: &change.cells });
            }
        }
        let suite = |(row, cases): (Row, BTreeMap<_, _>)| Suite {
            module: TestId::in_suite(row.name(), "").name.to_string(),
            cases: cases.into_values().collect(),
        };
        Self {
            cells: report.cells.iter().map(|cell| cell.id.to_string()).collect(),
            results,
            suites: cases.into_iter().map(suite).collect(),
            kinds: kinds.map(|kinds| kinds.keys().map(|kind| kind.heading()).collect()),
        }
    }
}
