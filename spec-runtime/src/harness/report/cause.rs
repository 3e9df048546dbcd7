//! What a failure has in common with others, so that the conformance report can group them.

use spec_core::PathStep;
use spec_core::table::Entry;

use super::source::case_path;
use super::style::Escapes;
use crate::failure::{Failure, Place};

const MAX_WIDTH: usize = 160;

/// The first line of the failure, without what is particular to its case.
pub(crate) fn cause(entry: &Entry<'static>, failure: &Failure, escapes: Escapes) -> String {
    let shorten = |text: &str| escapes.shorten(text, MAX_WIDTH);
    if let Some(summary) = &failure.summary {
        return shorten(summary);
    }
    let headline = failure.headline.lines().next().unwrap_or_default();
    let located = match &failure.place {
        Place::Value(path) => headline.strip_prefix(&format!("{path} ")).map(|rest| (path, rest)),
        _ => None,
    };
    let Some((path, problem)) = located else { return shorten(headline) };
    // A feature that the driver lacks is one cause, wherever in a fixture it is asked for.
    if let Some(lack) = problem.strip_prefix("cannot run: ") {
        return shorten(lack);
    }
    let within_case = path.steps().strip_prefix(case_path(entry).steps()).unwrap_or(path.steps());
    let key =
        |step: &'_ PathStep| if let PathStep::Key(key) = step { Some(key.clone()) } else { None };
    let keys: Vec<_> = within_case.iter().filter_map(key).collect();
    let subject = if keys.is_empty() { "the case".to_owned() } else { keys.join(".") };
    shorten(&format!("{subject} {problem}"))
}
