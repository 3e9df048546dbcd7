//! Runs the tests, and writes what they found.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::ExitCode;

use spec_core::known::observation::{FILE_VARIABLE, Finding, Observation};

use super::document::Document;
use super::update;
use crate::args::TestOptions;
use crate::output::{Result, print};
use crate::{atomic, test};

pub(crate) fn run(options: &TestOptions) -> Result<ExitCode> {
    let has_flag = options.cargo.iter().any(|word| word == "--no-fail-fast");
    let subcommand: &[&str] = if has_flag { &["test"] } else { &["test", "--no-fail-fast"] };
    let collected = tempfile::NamedTempFile::new()
        .map_err(|error| format!("cannot make a temporary file: {error}"))?;
    let (code, conformance) =
        test::run_with(subcommand, options, &[(FILE_VARIABLE, collected.path().as_os_str())])?;
    let Some(conformance) = conformance else { return Ok(code) };
    let collected = fs::read_to_string(collected.path())
        .map_err(|error| format!("cannot read the tests' outcomes: {error}"))?;
    let mut by_file: BTreeMap<_, Vec<Observation<'_>>> = BTreeMap::new();
    for observation in collected.lines().filter_map(Observation::parse) {
        let path = Path::new(observation.file);
        by_file
            .entry(path.canonicalize().unwrap_or_else(|_| path.to_owned()))
            .or_default()
            .push(observation);
    }
    // Every file is worked out before any is written, so that an error leaves them all as they were.
    let updates = by_file.iter().map(|(path, observations)| {
        let in_file = |error: String| format!("{}:{error}", path.display());
        let content = fs::read(path).map_err(|error| in_file(format!(" {error}")))?;
        let mut document = Document::read(&content).map_err(in_file)?;
        let changes = update::apply(&mut document, observations).map_err(in_file)?;
        Ok((path, document.render().map_err(in_file)?, changes))
    });
    for (path, text, changes) in updates.collect::<Result<Vec<_>>>()? {
        atomic::write(path, text.as_bytes())?;
        print(&format!("\n{}:\n{}", path.display(), changes.concat()))?;
    }
    let mut blessed: Vec<_> = by_file
        .values()
        .flatten()
        .filter(|found| found.finding != Finding::Stale)
        .map(|found| (found.file, found.test))
        .collect();
    blessed.sort_unstable();
    blessed.dedup();
    match conformance.failures().saturating_sub(blessed.len()) {
        0 if by_file.is_empty() && code != ExitCode::SUCCESS => Ok(code),
        0 if by_file.is_empty() => print("\nEvery known file is up to date.\n").map(|()| code),
        0 => Ok(ExitCode::SUCCESS),
        left => {
            eprintln!(
                "error: {left} tests still fail. A timeout or a lost server is never recorded, and nor is a \
                 test whose suite has no `known = \"…\"` or declares it in the attribute."
            );
            Ok(ExitCode::FAILURE)
        }
    }
}
