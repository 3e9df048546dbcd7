//! The cases, as `page.js` reads them.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use serde_json::{Value, json};

use crate::report::matrix::Report;
use crate::report::suite::{Case, test_name};

/// A case has one result for each cell, and those are mostly alike. So each distinct result is
/// listed once under `results`, and a case gives their indexes.
pub(super) fn of(report: &Report) -> Value {
    let (mut results, mut indexes) = (Vec::new(), HashMap::new());
    let mut index_of = |case: &Case| {
        *indexes.entry((case.outcome.verb(), case.explanation())).or_insert_with(|| {
            results.push(json!({ "outcome": case.outcome, "why": case.explanation() }));
            results.len() - 1
        })
    };
    let mut changes = BTreeMap::<_, BTreeMap<_, Vec<_>>>::new();
    for (kind, tests) in report.changes.iter().flat_map(|changes| &changes.kinds) {
        for ((suite, test), change) in tests {
            changes
                .entry(suite)
                .or_default()
                .entry(test)
                .or_default()
                .push(json!({ "kind": kind.heading(), "cells": change.cells }));
        }
    }
    let mut suites = Vec::new();
    for name in report.suite_names() {
        let in_cells: Vec<_> = report.cells.iter().map(|cell| cell.suites.get(name)).collect();
        let changes = changes.remove(name).unwrap_or_default();
        let tests: BTreeSet<_> = in_cells
            .iter()
            .flatten()
            .flat_map(|suite| suite.cases.keys())
            .chain(changes.keys().copied())
            .collect();
        let cases = tests.into_iter().map(|test| {
            let cases: Vec<_> = in_cells.iter().map(|suite| (*suite)?.cases.get(test)).collect();
            json!({
                "name": test,
                "place": cases.iter().flatten().find_map(|case| case.place()),
                "results": Vec::from_iter(cases.iter().map(|case| case.map(&mut index_of))),
                "changes": changes.get(test),
            })
        });
        suites.push(json!({ "module": test_name(name, ""), "cases": Value::from_iter(cases) }));
    }
    let kinds = report
        .changes
        .as_ref()
        .map(|changes| Vec::from_iter(changes.kinds.keys().map(|kind| kind.heading())));
    let cells = Vec::from_iter(report.cells.iter().map(|cell| &cell.name));
    json!({ "cells": cells, "results": results, "suites": suites, "kinds": kinds })
}
