//! Runs the tests, and writes what they found.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{ExitCode, Stdio};
use std::{env, fs};

use spec_core::files::root;
use spec_core::protocol::observation::FILE_VARIABLE;

use super::document::Document;
use super::findings::{self, Findings};
use super::phases::{self, Phase};
use super::{moves, update, variation};
use crate::args::TestOptions;
use crate::commands::test;
use crate::report::Conformance;
use crate::system::atomic;
use crate::system::output::{Result, print};

/// One run of the tests.
struct Run {
    code: ExitCode,
    conformance: Conformance,
    files: BTreeMap<PathBuf, Findings>,
}

pub(crate) fn run(options: &TestOptions) -> Result<ExitCode> {
    let mut run = run_tests(options, None)?;
    if run.conformance.is_empty() && run.code != ExitCode::SUCCESS {
        return Ok(run.code);
    }
    test::show(&run.conformance, options)?;
    let mut has_changed = false;
    phases::settle(|phase| {
        let is_changed = match phase {
            Phase::Move => rewrite(&run, |document, findings| {
                Ok(moves::apply(document, findings, &is_in_source))
            })?,
            Phase::Update => update_files(&mut run, options)?,
        };
        if is_changed {
            run = run_tests(options, Some("with the changed files"))?;
            has_changed = true;
        }
        Ok(is_changed)
    })?;
    match run.conformance.failures() {
        0 if run.conformance.is_empty() => {
            Err("no case ran, so nothing was compared with a known file; check the filter and the package".to_owned())
        }
        0 if has_changed => Ok(ExitCode::SUCCESS),
        0 if run.code != ExitCode::SUCCESS => Ok(run.code),
        0 => print("\nEvery known file is up to date.\n").map(|()| run.code),
        left => {
            eprintln!(
                "error: {left} tests still fail. A timeout or a lost server is never recorded, and nor is a \
                 test whose suite has no `known = \"…\"` or declares it in the attribute."
            );
            Ok(ExitCode::FAILURE)
        }
    }
}

/// Runs the tests. A run that has a `purpose` is a further one, and says only that.
fn run_tests(options: &TestOptions, purpose: Option<&str>) -> Result<Run> {
    let collected = tempfile::NamedTempFile::new()
        .map_err(|error| format!("cannot make a temporary file: {error}"))?;
    let has_flag = options.cargo.iter().any(|word| word == "--no-fail-fast");
    let (code, conformance) = test::run_with(options, |cargo| {
        if let Some(purpose) = purpose {
            eprintln!("\nRunning the tests again, {purpose}.");
            cargo.stdout(Stdio::null()).stderr(Stdio::null());
        }
        cargo.arg("test").args((!has_flag).then_some("--no-fail-fast"));
        cargo.env(FILE_VARIABLE, collected.path())
    })?;
    let conformance = conformance.ok_or("interrupted")?;
    if let unfinished @ [_, ..] = &conformance.unfinished()[..] {
        return Err(format!(
            "a test process died, as it does on an abort or a stack overflow, so nothing was recorded. These \
             cases were running; run each alone, and `skip` the one that ends the process:\n  {}",
            unfinished.join("\n  ")
        ));
    }
    let collected = fs::read_to_string(collected.path())
        .map_err(|error| format!("cannot read the tests' outcomes: {error}"))?;
    Ok(Run { code, conformance, files: findings::by_file(&collected)? })
}

/// Writes what `run` found. A new failure is first run again, and its pin gets a gap wherever the
/// two differ.
fn update_files(run: &mut Run, options: &TestOptions) -> Result<bool> {
    if run.files.values().any(|findings| !findings.fails.is_empty()) {
        let second = run_tests(options, Some("to see which parts of the new failures vary"))?;
        for (path, findings) in &mut run.files {
            for (test, fails) in &mut findings.fails {
                let again = second.files.get(path).and_then(|findings| findings.fails.get(test));
                let again = again.ok_or_else(|| {
                    format!("{test} failed once and not the second time; if it is flaky, `skip` it with its reason")
                })?;
                fails.pin = variation::common(&fails.pin, &again.pin);
            }
        }
    }
    let server = run.conformance.server.as_ref();
    rewrite(run, |document, findings| update::apply(document, findings, server))
}

/// Has `change` edit each file, and writes those that it changed. Gives whether there were any.
fn rewrite(
    run: &Run,
    change: impl Fn(&mut Document, &Findings) -> Result<Vec<String>>,
) -> Result<bool> {
    // Every file is worked out before any is written, so that an error leaves them all as they were.
    let mut updates = Vec::new();
    for (path, findings) in &run.files {
        let in_file = |error: String| format!("{}:{error}", path.display());
        let content = fs::read(path).map_err(|error| in_file(format!(" {error}")))?;
        let mut document = Document::read(&content).map_err(in_file)?;
        let changes = change(&mut document, findings).map_err(in_file)?;
        if !changes.is_empty() {
            updates.push((path, document.render().map_err(in_file)?, changes));
        }
    }
    for (path, text, changes) in &updates {
        atomic::write(path, text.as_bytes())?;
        print(&format!("\n{}:\n{}", path.display(), changes.concat()))?;
    }
    Ok(!updates.is_empty())
}

/// Whether a Rust file of this workspace that has a suite may also declare `item`.
fn is_in_source(item: &str) -> bool {
    let Ok(here) = env::current_dir() else { return true };
    // A macro that writes suites is likely to take their names in one of the last two forms.
    let spellings =
        ["fn #(", "mod # ", "mod #{", " #: \"", "(#, \""].map(|form| form.replace('#', item));
    let declares = |file: &Path| {
        let source = fs::read_to_string(file).unwrap_or_default();
        source.contains("spec_tests") && spellings.iter().any(|spelling| source.contains(spelling))
    };
    let is_source = |entry: &walkdir::DirEntry| {
        !entry.path().join("CACHEDIR.TAG").exists() && entry.file_name() != ".git"
    };
    let files =
        walkdir::WalkDir::new(root::workspace(&here)).into_iter().filter_entry(is_source).flatten();
    files
        .filter(|entry| entry.path().extension().is_some_and(|kind| kind == "rs"))
        .any(|entry| declares(entry.path()))
}
