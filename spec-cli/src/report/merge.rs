//! Merges saved reports into one. The result does not depend on their order.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::PathBuf;

use super::cell::{Cell, Seconds};
use super::cell_id::{CellId, Server};
use super::error::{Disagreement, ReportError};
use super::matrix::Report;
use super::test::{Outcome, State, Test, TestId};
use super::{json, text};

/// The cells of all the reports at `paths`. The parts of each cell are merged.
///
/// A report keeps its comparison only if it is read alone, since the comparison says nothing of the others.
pub(crate) fn read(paths: &[PathBuf]) -> Result<Report, ReportError> {
    text::sharing(|| {
        let (mut cells, mut expected_cells) = (BTreeMap::<CellId, Cell>::new(), None);
        let mut changes = None;
        for (index, path) in paths.iter().enumerate() {
            let saved = json::read(path)?;
            expected_cells = expected_cells.max(saved.expected_cells);
            changes = saved.changes.filter(|_| paths.len() == 1);
            for part in saved.cells {
                match cells.entry(part.id.clone()) {
                    Entry::Vacant(place) => drop(place.insert(part)),
                    Entry::Occupied(mut whole) => add(whole.get_mut(), part)
                        .map_err(|conflict| conflict.explain(whole.key(), &paths[..=index]))?,
                }
            }
        }
        let mut cells = Vec::from_iter(cells.into_values());
        adopt_unstarted_parts(&mut cells);
        cells.iter_mut().for_each(complete);
        // A report that lacked cells goes on lacking them until they are merged in.
        let expected_cells = expected_cells.filter(|expected| *expected > cells.len());
        Ok(Report { cells, expected_cells, changes })
    })
}

/// Two outcomes of one case.
struct Conflict {
    test: TestId,
    first: Outcome,
    second: Outcome,
}

impl Conflict {
    /// The error for this conflict in `cell`, which was found in the last of `paths`.
    fn explain(self, cell: &CellId, paths: &[PathBuf]) -> ReportError {
        let has_first = |path: &&PathBuf| {
            let cells = json::read(path).map(|report| report.cells).unwrap_or_default();
            let mut tests = cells.iter().filter(|own| own.id == *cell).map(|own| &own.tests);
            tests.any(|tests| tests.get(&self.test).and_then(firm_outcome) == Some(self.first))
        };
        let second_path = paths.last().cloned().unwrap_or_default();
        ReportError::Disagreement(Box::new(Disagreement {
            test: self.test.name.to_string(),
            cell: cell.to_string(),
            first: self.first.verb(),
            first_path: paths.iter().find(has_first).unwrap_or(&second_path).clone(),
            second: self.second.verb(),
            second_path,
        }))
    }
}

/// The outcome that a case itself reported, with which no other part may disagree.
fn firm_outcome(test: &Test) -> Option<Outcome> {
    let result = test.result().filter(|_| test.suite.is_some())?;
    (result.outcome != Outcome::Ignored || result.reason.is_some()).then_some(result.outcome)
}

fn add(whole: &mut Cell, mut part: Cell) -> Result<(), Conflict> {
    for (id, test) in std::mem::take(&mut part.tests) {
        match whole.tests.entry(id) {
            Entry::Vacant(place) => drop(place.insert(test)),
            Entry::Occupied(mut own) => match (firm_outcome(own.get()), firm_outcome(&test)) {
                (Some(first), Some(second)) if first != second => {
                    return Err(Conflict { test: own.key().clone(), first, second });
                }
                _ if test > *own.get() => drop(own.insert(test)),
                _ => {}
            },
        }
    }
    add_all_but_tests(whole, part);
    Ok(())
}

fn add_all_but_tests(whole: &mut Cell, part: Cell) {
    whole.server = whole.server.take().max(part.server);
    whole.about = [&whole.about, &part.about].into_iter().sum();
    whole.parts.extend(part.parts);
    whole.incidents.extend(part.incidents);
    whole.seconds = whole.seconds.zip(part.seconds).map(|(sum, more)| Seconds {
        servers: sum.servers + more.servers,
        build: sum.build + more.build,
        tests: sum.tests + more.tests,
    });
    for (suite, more) in part.unnamed {
        whole.unnamed.entry(suite).or_default().add(more);
    }
}

/// A part whose server never answered does not know its cell's id. If just one cell asked for the
/// same server and lacks that part, the part joins it.
fn adopt_unstarted_parts(cells: &mut Vec<Cell>) {
    let is_unstarted =
        |cell: &Cell| matches!(cell.id.server, Server::Planned { .. }) && cell.tests.is_empty();
    let unstarted = Vec::from_iter(cells.extract_if(.., |cell| is_unstarted(cell)));
    let mut unclaimed = Vec::new();
    for stray in unstarted {
        let lacks_it = |cell: &&mut Cell| {
            let mut shares = stray.parts.iter().filter(|part| part.partition.is_some());
            cell.id.label == stray.id.label
                && shares.any(|share| {
                    cell.parts.iter().any(|own| own.asked == share.asked && own.partition.is_some())
                        && cell.parts.iter().all(|own| own.partition != share.partition)
                })
        };
        match &mut Vec::from_iter(cells.iter_mut().filter(lacks_it))[..] {
            [cell] => add_all_but_tests(cell, stray),
            _ => unclaimed.push(stray),
        }
    }
    for stray in unclaimed {
        // It goes where it would have gone with a server of the release that was asked for.
        let kind = stray.id.server.release_and_topology();
        let is_later = |cell: &Cell| kind.is_some() && cell.id.server.release_and_topology() > kind;
        cells.insert(cells.iter().position(is_later).unwrap_or(cells.len()), stray);
    }
}

/// Now that every part is in, a test that was left to another part and has no result did not run.
fn complete(cell: &mut Cell) {
    cell.is_merged = true;
    cell.parts.sort();
    for test in cell.tests.values_mut().filter(|test| test.state == State::InOtherPart) {
        test.state = State::NotRun;
    }
}
