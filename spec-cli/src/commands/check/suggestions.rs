//! Prints what to try as the value of `cases`.

use spec_planner::plan::TOP_ARRAY;
use spec_planner::query::Suggestion;

/// Prints `suggestion`, whose files are given as messages show them.
pub(super) fn print_suggestion(suggestion: &Suggestion<String>) {
    let (finding, cases) = match suggestion {
        Suggestion::Mixed { array, single } => (
            format!(
                "some files are arrays of cases, as {array} is, and others are one case, as {single} is"
            ),
            TOP_ARRAY,
        ),
        Suggestion::ManyInOne(file, selector) => {
            (format!("{file} is one case, but seems to hold many"), selector.as_str())
        }
        Suggestion::OutsideTests(file, selector) => {
            (format!("{file} seems to have cases outside `tests`"), selector.as_str())
        }
    };
    eprintln!("note: {finding}; try `cases = {cases:?}`");
}
