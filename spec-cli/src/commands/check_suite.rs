//! `cargo spec check` with the attribute's options: plans a suite as a build would, and counts its cases.

use std::path::Path;
use std::process::ExitCode;

use spec_core::files::beside::Beside;
use spec_core::files::find::{self, Found, Syntax};
use spec_core::files::glob::Glob;
use spec_planner::plan::{self, Cases, Plan, Settings};
use spec_planner::read;

use super::check::suggest_selector;
use crate::args::{CheckOptions, SuiteOptions};
use crate::system::output::{Result, print};

pub(crate) fn run(options: &CheckOptions) -> Result<ExitCode> {
    let mut errors = Vec::new();
    for path in &options.paths {
        print(&check(path, &options.suite, &mut errors)?)?;
    }
    errors.iter().for_each(|error| eprintln!("error: {}", spec_core::one_line(error)));
    Ok(if errors.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Gives the line that sums the suite at `path` up.
fn check(path: &Path, options: &SuiteOptions, errors: &mut Vec<String>) -> Result<String> {
    let (root, mut files) = list(path, options)?;
    let beside = Beside::find(root, &mut files, &options.beside);
    let mut load = |files: &[Found], settings: &Settings| {
        let loaded = files.iter().zip(plan::load(files, settings, None));
        let reported = loaded.map(|(file, plan)| {
            plan.map_err(|error| errors.push(format!("{}:{error}", file.location.display())))
        });
        reported.flatten().collect::<Vec<_>>()
    };
    let settings = Settings {
        read: options.read,
        cases: options.cases.clone().unwrap_or(Settings::default().cases),
        skip_where: options
            .skip_where
            .iter()
            .map(|filter| (filter.clone(), "filtered".to_owned()))
            .collect(),
        ..Settings::default()
    };
    let plan = Plan::new(load(&files, &settings), "", &settings);
    load(&beside.files, &Settings { cases: Cases::WholeFiles, ..Settings::default() });
    for file in files.iter().filter(|file| options.cases.is_none() && file.syntax != Syntax::Bytes)
    {
        if let Ok((document, _)) = read::content(&file.location)
            .and_then(|content| read::with_flaws(&content, file.syntax))
        {
            suggest_selector(&file.location, &document);
        }
    }
    let shown = path.display();
    errors.extend(
        plan.tests
            .is_empty()
            .then(|| format!("{shown} gives no case; correct --pattern, --read or --cases")),
    );
    for index in (0..options.beside.len()).filter(|index| !beside.is_used(*index)) {
        errors.push(format!(
            "no fixture in {shown} has {:?} beside it; correct it",
            options.beside[index].as_str()
        ));
    }
    for index in (0..options.skip_where.len()).filter(|index| !plan.uses_filter(*index)) {
        errors
            .push(format!("filter number {} holds for no case in {shown}; correct it", index + 1));
    }
    let ignored = plan.tests.iter().filter(|test| test.assessment.ignored.is_some()).count();
    let (files, others, cases) = (files.len(), beside.files.len(), plan.tests.len());
    Ok(format!(
        "{shown}: {cases} cases in {files} files, of which {ignored} are ignored; {others} files are beside them\n"
    ))
}

/// The suite's root, and its files.
fn list<'a>(path: &'a Path, options: &SuiteOptions) -> Result<(&'a Path, Vec<Found>)> {
    if path.is_dir() {
        let pattern = options.pattern.clone().map_or_else(|| Glob::new("**/*"), Ok)?;
        return Ok((path, find::suite(path, &pattern, &[], options.read)?));
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let syntax = options
        .read
        .or(Syntax::of(&name))
        .ok_or_else(|| format!("{} is not YAML or JSON; add --read", path.display()))?;
    Ok((
        path.parent().unwrap_or(path),
        vec![Found { path: name, location: path.to_owned(), syntax }],
    ))
}
