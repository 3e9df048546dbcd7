//! `cargo spec test` and `cargo spec nextest`.

use std::process::ExitCode;

use crate::args::TestOptions;
use crate::report;
use crate::runs::{self, RunError, Runner};
use crate::system::output::print;
use crate::system::signals;

pub(crate) fn run(runner: Runner, options: &TestOptions) -> Result<ExitCode, RunError> {
    let run = runs::run(options.job(runner), &options.server.plans(), &options.reports)?;
    if signals::received().is_none() || run.report.cells.len() > 1 {
        print(&report::to_text(&run.report))?;
    }
    Ok(run.code)
}
