//! `--failed`: the cells and the tests that were red in a report, or did not run.

use std::collections::BTreeSet;
use std::path::Path;

use super::error::{CellsError, Result};
use super::plan::{CellPlan, Extent, Matrix};
use crate::report::{self, Cell, Part, Server, State, Trouble};
use crate::servers::{Plan, Source};

/// How many of the report's cells the command is meant to name.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Naming {
    /// It has no option about cells, so the report says which they are.
    None,
    Some,
    Every,
}

/// Those of the `named` cells that must run again after the report at `path`.
pub(super) fn narrow(named: Matrix, naming: Naming, path: &Path) -> Result<Matrix> {
    let report = report::read_as_written(path)?;
    let is_in_report = |plan: &CellPlan| report.cells.iter().any(|saved| is_same(plan, saved));
    let has_lost_cells = report.expected_cells.is_some_and(|count| count > report.cells.len());
    let mut cells = Vec::new();
    match naming {
        Naming::None if has_lost_cells => return Err(CellsError::LostCells),
        Naming::None => {}
        _ if has_lost_cells => {
            let lost = named.cells.iter().filter(|plan| !is_in_report(plan));
            cells.extend(lost.map(|plan| CellPlan { repeats: Some(plan.id()), ..plan.clone() }));
        }
        _ if named.cells.iter().any(is_in_report) => {}
        _ => {
            let all = Vec::from_iter(report.cells.iter().map(|cell| cell.id.to_string()));
            return Err(CellsError::NoCommonCell(all.join(", ")));
        }
    }
    for saved in report.cells.iter().filter(|cell| !cell.is_green()) {
        let plan = match (named.cells.iter().find(|plan| is_same(plan, saved)), naming) {
            (Some(plan), _) => plan.clone(),
            (None, Naming::None) => as_reported(saved, &named.cells[0])?,
            (None, Naming::Some) => {
                eprintln!("warning: {} is red too, and this command does not name it", saved.id);
                continue;
            }
            (None, Naming::Every) => return Err(unnamed(saved, "it to the file")),
        };
        cells.push(CellPlan { extent: extent(saved), repeats: Some(saved.id.clone()), ..plan });
    }
    let builds_once = named.builds_once || report.cells.len() > 1;
    let idle = report.cells.into_iter().filter(|_| cells.is_empty()).map(not_rerun).collect();
    Ok(Matrix { cells, builds_once, idle, ..named })
}

fn unnamed(saved: &Cell, remedy: &'static str) -> CellsError {
    CellsError::UnnamedCell { cell: saved.id.to_string(), remedy }
}

/// Whether `plan` asks for the cell that a report has as `saved`.
fn is_same(plan: &CellPlan, saved: &Cell) -> bool {
    let own = plan.part();
    let is_asked_alike = |part: &Part| match (&part.name, &own.name) {
        (Some(_), _) => part.name == own.name,
        (None, _) => (&part.asked, &part.parameters) == (&own.asked, &own.parameters),
    };
    // The reports of earlier releases do not say what was asked for.
    let is_like = || match (&saved.id.server, &plan.servers) {
        (Server::Running(facts, setup), Some(servers)) => {
            servers.may_give(facts) && *setup == plan.setup()
        }
        (server, _) => *server == plan.id().server,
    };
    saved.id.label == plan.label
        && if saved.parts.is_empty() { is_like() } else { saved.parts.iter().any(is_asked_alike) }
}

/// The cell `saved`, with the options that the command gives in `usual`. A report may come from
/// anywhere, so it never names a program, a variable or an argument.
fn as_reported(saved: &Cell, usual: &CellPlan) -> Result<CellPlan> {
    if saved.parts.iter().any(|part| part.name.is_some()) {
        return Err(unnamed(saved, "--matrix"));
    }
    if saved.parts.iter().any(|part| !part.parameters.is_empty()) {
        return Err(unnamed(saved, "its --parameter and its other flags"));
    }
    let asked = saved.parts.first().map(|part| &*part.asked);
    let (source, topology, setup, auth) = match &saved.id.server {
        Server::Absent => {
            return Ok(CellPlan { label: saved.id.label.clone(), ..CellPlan::default() });
        }
        Server::Running(facts, setup) => {
            let source = asked.and_then(|own| own.split(' ').next()).map(str::to_owned);
            (
                source.unwrap_or(facts.version.series().to_string()),
                facts.topology,
                setup,
                facts.auth,
            )
        }
        Server::Planned { source, topology, setup } => {
            (source.to_string(), *topology, setup, asked.is_some_and(|own| own.ends_with(" auth")))
        }
        Server::Named(_) => return Err(unnamed(saved, "its flags")),
    };
    let source = match source.parse() {
        Ok(release) => Source::Release(release),
        Err(_) if source == Source::OnPath.name() => Source::OnPath,
        Err(_) => return Err(unnamed(saved, "its --mongod and its other flags")),
    };
    let plan = Plan {
        source,
        topology: Some(topology),
        members: Some(setup.members).filter(|members| *members > 1),
        auth,
        tls: setup.tls,
        ..usual.servers.clone().unwrap_or_default()
    };
    Ok(CellPlan { servers: Some(plan), label: saved.id.label.clone(), ..CellPlan::default() })
}

/// The tests of the red cell `saved` that are to run. All are, unless some of them explain why it is red.
fn extent(saved: &Cell) -> Extent {
    let again = saved.tests.iter().filter(|(_, test)| test.is_red() || test.state == State::NotRun);
    let again = BTreeSet::from_iter(again.map(|(id, _)| id.clone()));
    let leaves_results_sound = |trouble| {
        use Trouble::{Interrupted, ProcessEnded, ServerLost, Stopped};
        matches!(trouble, Stopped | Interrupted | ServerLost | ProcessEnded)
    };
    // An earlier release names neither the tests that did not run, nor the target of a plain test.
    let is_listed = !saved.parts.is_empty() && saved.parts.iter().all(|part| part.chosen.is_some());
    let is_explained = saved.incidents.iter().all(|problem| leaves_results_sound(problem.kind));
    if is_listed && is_explained && !again.is_empty() { Extent::Only(again) } else { Extent::Whole }
}

/// The part of a run that has none of the tests of the cell `saved`.
fn not_rerun(saved: Cell) -> Cell {
    let first = saved.parts.into_iter().next().unwrap_or_default();
    let part = Part { is_rerun: true, partition: None, ..first };
    let mut cell = Cell::new(saved.id, saved.server, vec![part]);
    cell.tests = saved.tests;
    for test in cell.tests.values_mut().filter(|test| test.state != State::FilteredOut) {
        test.state = State::InOtherPart;
    }
    cell
}
