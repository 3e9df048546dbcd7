//! `cargo spec test` and `cargo spec nextest`.

use std::process::ExitCode;

use crate::args::TestOptions;
use crate::report;
use crate::runs::{self, RunError, Runner};
use crate::system::output::print;
use crate::system::signals;

pub(crate) fn run(runner: Runner, options: &TestOptions) -> Result<ExitCode, RunError> {
    let job = options.job(runner);
    let run = runs::run(job, &options.server.plans(), &options.reports)?;
    if (job.runs_tests() && signals::received().is_none()) || run.report.cells.len() > 1 {
        print(&report::to_text(&run.report))?;
    }
    Ok(run.code)
}
