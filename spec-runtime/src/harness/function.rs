//! Runs a test whose suite is on a function.

use spec_core::Step;
use spec_core::table::Entry;

use super::conclude::conclude;
use super::suite::Suite;
use crate::function::{self, Case, Progress, Source};
use crate::value::embedded::Json;

/// Runs test number `index`. `call` gives the case to the user's function, and judges what it
/// returns. With `may_wait`, another attribute stands in between.
pub fn run_function(suite: &'static Suite, index: usize, call: impl Call, may_wait: bool) {
    run(suite, index, call.function(), if may_wait { Progress::Waiting } else { Progress::Free });
}

/// What generated code finds when it looks beside the user's function for the way to call it.
#[diagnostic::on_unimplemented(
    message = "`#[spec_tests]` cannot be used inside a function, since no test there is ever run",
    label = "move this to a module"
)]
pub trait Call {
    /// The function to give each case to.
    fn function(self) -> fn(Case);
}

impl Call for fn(Case) {
    fn function(self) -> Self {
        self
    }
}

fn run(suite: &'static Suite, index: usize, call: fn(Case), progress: Progress) {
    let entry = suite.table.entry(index);
    conclude(suite, &entry, &|timeout| {
        let strict = suite
            .strict
            .map(|listed| listed.iter().copied().chain(naming_keys(suite, &entry)).collect());
        let source = Source { table: suite.table, entry, name: suite.test_name(&entry), strict };
        function::call(source, progress, timeout, call).map(|()| String::new())
    });
}

/// The keys that the case's name was made from.
fn naming_keys(suite: &Suite, entry: &Entry<'_>) -> Vec<&'static str> {
    let case = Json(entry.case_json);
    let has = |key: &&str| {
        key.parse::<spec_core::ValuePath>().is_ok_and(|path| case.at(path.steps()).is_some())
    };
    let of_template: Vec<_> = suite.template_keys.iter().copied().filter(has).collect();
    if !of_template.is_empty() || entry.case_index.is_none() {
        return of_template;
    }
    let is_text =
        |key: &&str| case.child(&Step::Key((*key).to_owned())).and_then(Json::as_text).is_some();
    ["description", "name"].into_iter().find(is_text).into_iter().collect()
}
