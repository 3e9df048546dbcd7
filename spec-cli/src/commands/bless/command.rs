//! Runs the tests, and writes what they found.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::ExitCode;

use spec_core::protocol::observation;

use super::document::Document;
use super::error::{BlessError, FileError};
use super::findings::{self, Ending, Findings};
use super::phases::{self, Phase};
use super::{moves, source, update, variation};
use crate::args::TestOptions;
use crate::report::{self, Cell, Status};
use crate::runs::{self, Job, MatrixRun, Runner};
use crate::system::files;
use crate::system::output::print;
use crate::system::signals::{self, Interrupted};

type Result<T> = std::result::Result<T, BlessError>;
/// For each known file, what each cell found. A cell that did not use the file has found nothing.
type FindingsByFile = BTreeMap<PathBuf, Vec<Findings>>;

pub(crate) fn run(options: &TestOptions) -> Result<ExitCode> {
    let mut run = run_tests(options, None)?;
    if run.report.cells.iter().all(|cell| cell.status() == Status::DidNotBuild) {
        return Ok(run.code);
    }
    let mut found = findings_of(&run)?;
    print(&report::to_text(&run.report))?;
    let mut has_changed = false;
    phases::settle(|phase| {
        let is_changed = match phase {
            Phase::Move => rewrite(&found, |document, cells| {
                Ok(moves::apply(document, cells, &source::may_declare))
            })?,
            Phase::Update => {
                leave_gaps(&mut found, options)?;
                rewrite(&found, update::apply)?
            }
        };
        if is_changed {
            run = run_tests(options, Some("with the changed files"))?;
            (found, has_changed) = (findings_of(&run)?, true);
        }
        Ok(is_changed)
    })?;
    match run.report.cells.iter().map(Cell::red_cases).sum() {
        0 if !run.report.cells.iter().any(Cell::has_cases) => Err(BlessError::NoCaseRan),
        0 if run.code != ExitCode::SUCCESS => {
            eprintln!(
                "\nerror: every case is as the known files say, but the run is red. `bless` cannot record a test \
                 that is not a case, or a run that did not finish; run `cargo spec test` to see which it is."
            );
            Ok(run.code)
        }
        0 if has_changed => {
            eprintln!("\nNo case fails with the changed files.");
            Ok(ExitCode::SUCCESS)
        }
        0 => Ok(print("\nEvery known file is up to date.\n").map(|()| run.code)?),
        left => {
            eprintln!(
                "error: {left} tests still fail. A timeout or a lost server is never recorded, and nor is a \
                 test whose suite has no `known = \"…\"` or declares it in the attribute."
            );
            Ok(ExitCode::FAILURE)
        }
    }
}

/// Runs the tests. A run that has a `purpose` is a further one, and prints only that.
fn run_tests(options: &TestOptions, purpose: Option<&str>) -> Result<MatrixRun> {
    purpose.iter().for_each(|purpose| eprintln!("\nRunning the tests again, {purpose}."));
    let job = Job {
        keeps_going: true,
        is_for_bless: true,
        shows_output: purpose.is_none(),
        ..options.job(Runner::Libtest)
    };
    let run = runs::run(
        job,
        &options.server.plans(),
        if purpose.is_none() { &options.reports } else { &[] },
    )?;
    signals::received().map_or(Ok(run), |_| Err(Interrupted.into()))
}

fn findings_of(run: &MatrixRun) -> Result<FindingsByFile> {
    let (cells, mut files) = (&run.report.cells, FindingsByFile::new());
    for (index, (cell, ran)) in cells.iter().zip(&run.for_bless).enumerate() {
        if !ran.unfinished.is_empty() {
            return Err(BlessError::ProcessDied(ran.unfinished.clone()));
        }
        // Without a cell's results, conditions would be written that are wrong for it.
        if cell.status() >= Status::DidNotBuild {
            return Err(BlessError::UnfinishedCell(cell.id.to_string()));
        }
        for (file, found) in findings::by_file(&ran.observations, cell.server.as_ref())? {
            files.entry(file).or_insert_with(|| vec![Findings::default(); cells.len()])[index] =
                found;
        }
    }
    Ok(files)
}

/// If there are new failures, runs the tests again and gives each pin a gap wherever the two runs differ.
fn leave_gaps(found: &mut FindingsByFile, options: &TestOptions) -> Result<()> {
    if found.values().flatten().all(|cell| cell.failures().next().is_none()) {
        return Ok(());
    }
    let second =
        findings_of(&run_tests(options, Some("to see which parts of the new failures vary"))?)?;
    for (file, cells) in found {
        for (index, cell) in cells.iter_mut().enumerate() {
            for (test, result) in &mut cell.results {
                let Ending::Fails(failure) = &mut result.ending else { continue };
                let again = second.get(file).and_then(|cells| cells[index].failure(test));
                *failure = again
                    .and_then(|again| variation::of_both(failure, again))
                    .ok_or_else(|| BlessError::Flaky(test.clone()))?;
            }
        }
    }
    Ok(())
}

/// Has `change` edit each file, and writes those that it changed. Gives whether there were any.
fn rewrite(
    found: &FindingsByFile,
    change: impl Fn(&mut Document, &[Findings]) -> std::result::Result<Vec<String>, FileError>,
) -> Result<bool> {
    // Every file is worked out before any is written, so that an error leaves them all as they were.
    let mut updates = Vec::new();
    for (file, cells) in found {
        let content = files::read(file)?;
        let edit = || {
            let mut document = Document::read(&content)?;
            let fingerprint = observation::fingerprint(&content);
            if cells
                .iter()
                .flat_map(|cell| &cell.built_with)
                .any(|built_with| *built_with != fingerprint)
            {
                return Err(FileError::Changed);
            }
            let changes = change(&mut document, cells)?;
            (!changes.is_empty()).then(|| Ok((document.render()?, changes))).transpose()
        };
        let edited = edit().map_err(|cause| BlessError::InFile { file: file.clone(), cause })?;
        updates.extend(edited.map(|(text, changes)| (file, content, text, changes)));
    }
    for (file, content, text, changes) in &updates {
        if files::read(file)? != *content {
            return Err(BlessError::InFile { file: (*file).clone(), cause: FileError::Changed });
        }
        files::write(file, text.as_bytes())?;
        print(&format!("\n{}:\n{}", file.display(), changes.concat()))?;
    }
    Ok(!updates.is_empty())
}
