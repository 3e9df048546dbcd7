//! Runs a test whose suite is on a function.

use spec_core::protocol::observation;
use spec_core::table::Pinning;
use spec_core::variables::update;

use super::conclude::conclude;
use super::suite::Suite;
use crate::function::{self, Case, Progress, Source};

/// Runs test number `index`. `call` gives the case to the user's function, and judges what it
/// returns. With `may_wait`, another attribute stands in between.
pub fn run_function(suite: &'static Suite, index: usize, call: impl Call, may_wait: bool) {
    run(suite, index, call.function(), if may_wait { Progress::Waiting } else { Progress::Free });
}

/// The way to call the user's function. If the attribute is inside a function, generated code finds
/// `()` in its place, and the compiler shows the message below.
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
    conclude(suite, index, &|_, timeout| {
        function::call(source(suite, index), progress, timeout, call).map(|()| String::new())
    });
}

/// Where the case of test number `index` comes from.
pub(super) fn source(suite: &'static Suite, index: usize) -> Source {
    let (&Suite { table, strict, template_keys, sources, beside, pattern, .. }, entry) =
        (suite, suite.entry(index));
    let is_pinned = entry.known.is_some_and(|known| {
        matches!(known.pinning, Pinning::Data | Pinning::Exact | Pinning::Cause)
    });
    let is_blessing = suite.known.is_some() && observation::are_wanted();
    let is_run_alone = function::earlier_panics::are_wanted();
    // Only these outcomes are ever held against a data pin, or made into one.
    let has_data_pin = match entry.known {
        Some(known) if is_blessing => known.pinning != Pinning::None,
        Some(known) => known.pinning == Pinning::Data,
        None => is_blessing && entry.expected_failure.is_none() && suite.should_panic.is_none(),
    };
    Source {
        table,
        cell: suite.cell.map(|cell| cell()),
        entry,
        strict,
        template_keys,
        index,
        sources,
        beside,
        pattern,
        name: suite.test_name(&entry),
        runs_every_check: is_pinned || is_blessing || is_run_alone,
        pins_earlier_panics: has_data_pin || is_run_alone,
        root: suite.on_disk(suite.root),
        may_update: update::is_asked()
            && entry.expected_failure.is_none()
            && suite.should_panic.is_none(),
        has_own_process: crate::threads::has_own_process(),
    }
}
