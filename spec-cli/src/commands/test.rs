//! `cargo spec test` and `cargo spec nextest`.

use std::process::ExitCode;

use crate::args::TestOptions;
use crate::runs::{self, Job, RunError, Runner};
use crate::system::output::print;
use crate::system::signals;
use crate::{cells, report};

pub(crate) fn run(runner: Runner, options: &TestOptions) -> Result<ExitCode, RunError> {
    let job = Job { keeps_going: options.failed.is_some(), ..Job::new(runner, &options.cargo) };
    let matrix = cells::choose(options, job.workspace_folder().as_deref())?;
    let run = runs::run(job, &matrix, &options.reports)?;
    if matrix.cells.is_empty() {
        print("Nothing runs again, since the report has nothing red in these cells.\n")?;
    } else if (job.runs_tests() && signals::received().is_none()) || run.report.cells.len() > 1 {
        print(&report::to_text(&run.report))?;
    }
    Ok(run.code)
}
