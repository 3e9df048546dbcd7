//! Runs the tests once, and writes what they found.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::ExitCode;

use spec_core::protocol::observation;
use spec_planner::known::{self, version_for};
use spec_planner::mongodb::server::{ServerFacts, Version};

use super::error::{BlessError, FileError, Leftover};
use super::findings::{self, CellFindings};
use super::gather::{self, InCell, Unrecorded};
use super::results::Site;
use super::{decide, edit, source, summary, writer};
use crate::args::TestOptions;
use crate::cells::{self, CellPlan, Matrix};
use crate::report::{self, Cell, Label, Status, Trouble};
use crate::runs::{self, Job, MatrixRun, RunError, Runner};
use crate::servers::Plan;
use crate::system::output::print;
use crate::system::{files, signals};

type Result<T> = std::result::Result<T, BlessError>;

/// A cell of the run.
struct Ran<'a> {
    cell: &'a Cell,
    findings: CellFindings<'a>,
}

/// What is to become of one known file.
struct Update<'a> {
    file: &'a Path,
    before: Vec<u8>,
    /// The new text and the summary of its changes, unless there are none.
    after: Option<(String, String)>,
    unrecorded: Unrecorded,
}

pub(crate) fn run(options: &TestOptions) -> Result<ExitCode> {
    if options.failed.is_some() {
        return Err(BlessError::OnlyFailed);
    }
    let repeats = Some(findings::to_repeat as _);
    let job = Job { keeps_going: true, repeats, ..Job::new(Runner::Libtest, &options.cargo) };
    let matrix =
        cells::choose(options, job.workspace_folder().as_deref()).map_err(RunError::from)?;
    let run = runs::run(job, &matrix, &options.reports)?;
    if signals::received().is_some() {
        eprintln!("\nerror: the run was interrupted, so no known file was changed");
        return Ok(run.code);
    }
    if run.report.cells.iter().all(|cell| cell.status() >= Status::DidNotBuild) {
        return Ok(run.code);
    }
    let mut cells = Vec::new();
    for (cell, ran) in run.report.cells.iter().zip(&run.for_bless) {
        // Once its server is gone, a test may fail for that alone.
        let is_lost = cell.incidents.iter().any(|problem| problem.kind == Trouble::ServerLost);
        let observations = if is_lost { &[][..] } else { &ran.observations };
        cells.push(Ran { cell, findings: findings::of_cell(observations)? });
    }
    print(&report::to_text(&run.report))?;

    // Every file is worked out before any is written, so that an error leaves them all as they were.
    let sites = sites(&run.report.cells, &matrix)?;
    let paths = BTreeSet::from_iter(cells.iter().flat_map(|ran| ran.findings.keys()));
    let updates = paths.into_iter().map(|file| update(file, &cells, &sites));
    let updates = updates.collect::<Result<Vec<_>>>()?;
    updates.iter().try_for_each(write)?;

    let leftovers = leftovers(&run, &cells, &updates);
    leftovers.iter().for_each(|leftover| eprintln!("\nerror: {leftover}"));
    if !leftovers.is_empty() {
        return Ok(ExitCode::FAILURE);
    }
    if !run.report.cells.iter().any(Cell::has_cases) {
        return Err(BlessError::NoCaseRan);
    }
    print(match updates.iter().any(|update| update.after.is_some()) {
        true => "\nThe known files now say how each case ended.\n",
        false => "\nEvery known file is up to date.\n",
    })?;
    Ok(ExitCode::SUCCESS)
}

/// Each cell of the run, and then each that `--cell` left out, so that no new entry claims those.
fn sites(cells: &[Cell], matrix: &Matrix) -> Result<Vec<Site>> {
    let planned = || cells.iter().zip(&matrix.cells);
    // A server that did not start has the version of another from its source, or else that in its plan.
    let expected = |plan: &Plan| {
        let is_akin =
            |other: &CellPlan| other.servers.as_ref().is_some_and(|own| own.source == plan.source);
        let found =
            planned().find_map(|(cell, other)| cell.server.as_ref().filter(|_| is_akin(other)));
        let version = found.map(|own| own.version).or(Version::dotted(&plan.source.name()).ok())?;
        Some(ServerFacts { auth: plan.auth, ..ServerFacts::new(version, plan.topology()) })
    };
    let site = |server, plan: &CellPlan| Site {
        server,
        label: plan.label.as_ref().map_or("", Label::as_str).to_owned(),
    };
    let absent = |plan: &CellPlan| match &plan.servers {
        Some(servers) => Some(site(Some(expected(servers)?), plan)),
        None => Some(site(None, plan)),
    };
    let of_the_run = planned().map(|(cell, plan)| match cell.status() {
        Status::DidNotStart => {
            absent(plan).ok_or_else(|| BlessError::UnknownServer(cell.id.to_string()))
        }
        _ => Ok(site(cell.server.clone(), plan)),
    });
    of_the_run.chain(matrix.unchosen.iter().filter_map(absent).map(Ok)).collect()
}

fn update<'a>(file: &'a Path, cells: &[Ran<'_>], sites: &[Site]) -> Result<Update<'a>> {
    let (before, mut unrecorded) = (files::read(file)?, Unrecorded::default());
    let suites = || cells.iter().filter_map(|ran| ran.findings.get(file)).flatten();
    let mut edited = || {
        let fingerprint = observation::fingerprint(&before);
        if suites().flat_map(|(_, found)| &found.built_with).any(|own| *own != fingerprint) {
            return Err(FileError::Changed);
        }
        let entries = known::entries(&before)?;
        let in_cells = sites.iter().enumerate().map(|(number, site)| InCell {
            site,
            suites: cells.get(number).and_then(|ran| ran.findings.get(file)),
            is_finished: cells.get(number).is_some_and(|ran| ran.cell.status() == Status::Finished),
        });
        let results;
        (results, unrecorded) = gather::results(&Vec::from_iter(in_cells), &entries);
        let edits = decide::edits(&entries, &results, &source::may_declare);
        if edits.is_empty() {
            return Ok(None);
        }
        let is_older = suites().all(|(_, found)| found.hashes.is_empty());
        if is_older
            && version_for(edit::applied(&entries, &edits).into_iter())
                > 3.max(version_for(entries.iter()))
        {
            return Err(FileError::OlderRuntime);
        }
        let written = writer::apply(&before, &entries, &edits)?;
        let summary = summary::of(&entries, &edits, &written.lost_comments);
        Ok(Some((written.text, summary)))
    };
    let after = edited().map_err(|cause| BlessError::InFile { file: file.to_owned(), cause })?;
    Ok(Update { file, before, after, unrecorded })
}

fn write(Update { file, before, after, .. }: &Update<'_>) -> Result<()> {
    let Some((text, summary)) = after else { return Ok(()) };
    let _turn = file.parent().and_then(files::take_turn);
    if files::read(file)? != *before {
        return Err(BlessError::InFile { file: file.to_path_buf(), cause: FileError::Changed });
    }
    files::write(file, text.as_bytes()).map_err(BlessError::NotWritten)?;
    Ok(print(&format!("\n{}: {summary}", file.display()))?)
}

/// All that would keep the same run from being green with the new files.
fn leftovers(run: &MatrixRun, cells: &[Ran<'_>], updates: &[Update<'_>]) -> Vec<Leftover> {
    let flaky =
        Vec::from_iter(updates.iter().flat_map(|update| update.unrecorded.flaky.iter().cloned()));
    let died = Vec::from_iter(run.for_bless.iter().flat_map(|ran| ran.unfinished.iter().cloned()));
    let unfinished = run.report.cells.iter().filter(|cell| cell.status() != Status::Finished);
    let mut leftovers = match died.is_empty() {
        true => unfinished.map(|cell| Leftover::UnfinishedCell(cell.id.to_string())).collect(),
        false => vec![Leftover::ProcessDied(died)],
    };
    let unrecorded = |ran: &Ran<'_>| {
        let recorded = ran.findings.values().flat_map(BTreeMap::values).map(|own| own.red.len());
        ran.cell.red_cases().saturating_sub(recorded.sum())
    };
    let unrecorded = cells.iter().map(unrecorded).sum();
    leftovers.extend((unrecorded > 0).then_some(Leftover::StillRed(unrecorded)));
    leftovers.extend((!flaky.is_empty()).then_some(Leftover::Flaky(flaky)));
    let divided = updates.iter().flat_map(|update| &update.unrecorded.divided);
    let divided = Vec::from_iter(divided.map(|(test, [one, other])| {
        format!("{test}, in {} and in {}", cells[*one].cell.id, cells[*other].cell.id)
    }));
    leftovers.extend((!divided.is_empty()).then_some(Leftover::Divided(divided)));
    let is_red_for_another_cause = |(cell, ran): (&Cell, &runs::ForBless)| {
        cell.tests.values().any(|test| test.suite.is_none() && test.is_red())
            || (ran.has_failed && cell.red_cases() == 0)
    };
    if leftovers.is_empty()
        && run.report.cells.iter().zip(&run.for_bless).any(is_red_for_another_cause)
    {
        leftovers.push(Leftover::OtherTests);
    }
    leftovers
}
