//! `cargo spec check` with the attribute's options: plans a suite as a build would, and counts its cases.

use std::path::Path;
use std::process::ExitCode;

use spec_core::TextSet;
use spec_core::files::beside::Beside;
use spec_core::files::find::{self, Found, Syntax};
use spec_core::files::glob::Glob;
use spec_core::files::unmatched;
use spec_planner::plan::{self, Cases, Plan, Settings};
use spec_planner::query::{Suggestion, Survey};
use spec_planner::read;

use super::error::{CheckError, Result};
use super::suggestions::print_suggestion;
use crate::args::{CheckOptions, SuiteOptions};
use crate::system::output::print;

pub(crate) fn run(options: &CheckOptions) -> Result<ExitCode> {
    let mut errors = Vec::new();
    for path in &options.paths {
        print(&check(path, &options.suite, &mut errors)?)?;
    }
    errors.iter().for_each(|error| eprintln!("error: {}", spec_core::one_line(&error.to_string())));
    Ok(if errors.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Gives the line that sums the suite at `path` up.
fn check(path: &Path, options: &SuiteOptions, errors: &mut Vec<CheckError>) -> Result<String> {
    let mut pattern = options.pattern.clone().unwrap_or_else(|| Glob::everything_in(""));
    let (root, mut files) = list(path, &mut pattern, options)?;
    let beside = Beside::find(root, &pattern, &mut files, &options.beside);
    let unreadable = |file: &Found, cause| CheckError::Unreadable {
        file: file.location.display().to_string(),
        cause,
    };
    let settings = Settings {
        read: options.syntax(),
        split: options.split.clone(),
        cases: options.cases.clone().unwrap_or_else(|| Cases::usual_for(options.syntax())),
        skip_where: options
            .skip_where
            .iter()
            .map(|filter| (filter.clone(), "filtered".to_owned()))
            .collect(),
        ..Settings::default()
    };
    let loaded = files.iter().zip(plan::load(&files, &settings, None));
    let plans = loaded
        .filter_map(|(file, plan)| plan.map_err(|cause| errors.push(unreadable(file, cause))).ok());
    let plan = Plan::new(plans.collect(), "", &settings);
    errors.extend(
        beside
            .files
            .iter()
            .filter_map(|file| Some(unreadable(file, read::check_readable(&file.location).err()?))),
    );
    suggest_cases(&files, options.cases.as_ref());
    if path.is_dir() && options.syntax().is_none() {
        let in_use = files.iter().chain(&beside.files).map(|file| file.path.clone());
        let left_out =
            unmatched::named_in_vain(root, &pattern, &[], &TextSet::new(in_use.collect()))?;
        let unread = left_out.into_iter().filter(|file| Syntax::of(&file.path).is_none());
        errors.extend(unread.map(|file| CheckError::UnknownSyntax(file.location)));
    }
    for fixture in
        plan.fixtures.iter().filter(|fixture| options.split.is_some() && fixture.is_empty_array())
    {
        let file = spec_core::one_line(&root.join(&fixture.path).to_string_lossy());
        eprintln!("note: {file} has no case, which `strict` would not allow");
    }
    for (fixture, position) in
        plan.fixtures.iter().filter_map(|fixture| Some((fixture, fixture.uncovered?)))
    {
        let file = spec_core::one_line(&root.join(&fixture.path).to_string_lossy());
        eprintln!(
            "note: {file}:{position}: no match covers this text, which `strict(whole_file)` would not allow"
        );
    }
    let shown = path.display();
    errors.extend(plan.tests.is_empty().then(|| CheckError::NoCases(path.to_owned())));
    for index in (0..options.beside.len()).filter(|index| !beside.is_used(*index)) {
        errors.push(CheckError::NothingBeside {
            tried: files
                .first()
                .map(|file| options.beside[index].path_for(&pattern, &file.path))
                .unwrap_or_default(),
            suite: path.to_owned(),
            template: options.beside[index].as_str().to_owned(),
        });
    }
    for index in (0..options.skip_where.len()).filter(|index| !plan.uses_filter(*index)) {
        errors.push(CheckError::UnusedFilter { suite: path.to_owned(), number: index + 1 });
    }
    let ignored = plan.tests.iter().filter(|test| test.assessment.ignored.is_some()).count();
    let (files, others, cases) = (files.len(), beside.files.len(), plan.tests.len());
    Ok(format!(
        "{shown}: {cases} cases in {files} files, of which {ignored} are ignored; {others} files are beside them\n"
    ))
}

/// Says where the cases of `files` seem to be, unless `given` has settled that.
fn suggest_cases(files: &[Found], given: Option<&Cases>) {
    // On a file that is one case, this selector makes a case of each value.
    let takes_any_child =
        matches!(given, Some(Cases::Selected(selector)) if selector.to_string() == "$[*]");
    if given.is_some() && !takes_any_child {
        return;
    }
    let mut survey = Survey::default();
    for file in files
        .iter()
        .filter(|file| matches!(file.syntax, Syntax::Yaml | Syntax::Json | Syntax::Toml))
    {
        if let Ok((document, _)) = read::content(&file.location)
            .and_then(|content| read::with_flaws(&content, file.syntax))
        {
            survey.add(spec_core::one_line(&file.location.to_string_lossy()), &document);
        }
    }
    let mut suggestions = survey.suggestions();
    suggestions
        .retain(|suggestion| given.is_none() || matches!(suggestion, Suggestion::Mixed { .. }));
    suggestions.iter().for_each(print_suggestion);
}

/// The suite's root, and its files.
fn list<'a>(
    path: &'a Path,
    pattern: &mut Glob,
    options: &SuiteOptions,
) -> Result<(&'a Path, Vec<Found>)> {
    if path.is_dir() {
        find::settle_brackets(path, pattern)?;
        return Ok((path, find::suite(path, pattern, &[], options.syntax())?));
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let syntax = options
        .syntax()
        .or(Syntax::of(&name))
        .ok_or_else(|| CheckError::UnknownSyntax(path.to_owned()))?;
    Ok((
        path.parent().unwrap_or(path),
        vec![Found { path: name, location: path.to_owned(), syntax }],
    ))
}
