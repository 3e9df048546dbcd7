//! Runs a test whose suite is on a function.

use spec_core::protocol::observation;
use spec_core::table::Pinning;

use super::conclude::conclude;
use super::suite::Suite;
use crate::function::{self, Case, Progress, Source};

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
        let (&Suite { table, strict, template_keys, sources, beside, .. }, name) =
            (suite, suite.test_name(&entry));
        let is_pinned = entry
            .known
            .is_some_and(|known| matches!(known.pinning, Pinning::Exact | Pinning::Cause));
        let runs_every_check = is_pinned || (suite.known.is_some() && observation::are_wanted());
        let source = Source {
            table,
            entry,
            name,
            strict,
            template_keys,
            index,
            sources,
            beside,
            runs_every_check,
        };
        function::call(source, progress, timeout, call).map(|()| String::new())
    });
}
