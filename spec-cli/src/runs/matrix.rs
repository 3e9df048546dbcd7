//! Runs each cell in turn, and keeps the report files up to date.

use std::process::ExitCode;

use super::cell::{self, CellRun, Job, RunError};
use crate::report::{Cell, Report, ReportFile, Status};
use crate::servers::Plan;
use crate::system::signals;

pub(crate) struct MatrixRun {
    /// The exit code, which is 0 only if the report is green.
    pub(crate) code: ExitCode,
    pub(crate) report: Report,
    /// For each cell, the lines that its tests wrote for `bless`.
    pub(crate) observations: Vec<String>,
}

/// Runs `job` once for each of `plans`. A cell that cannot start is an error only if it is the only one.
///
/// `files` are written before the first cell and after each. So however this process ends, they hold
/// the cells that finished, and never the green report of an earlier run.
pub(crate) fn run(
    job: Job<'_>,
    plans: &[Plan],
    files: &[ReportFile],
) -> Result<MatrixRun, RunError> {
    signals::catch()?;
    let stopped = |plan: &Plan, status, cause: &str| {
        let mut cell = Cell::new(None);
        if job.uses_servers {
            cell.name = plan.name();
        }
        cell.cut_short(status, cause);
        cell
    };
    let waiting = plans.iter().map(|plan| {
        stopped(plan, Status::DidNotFinish, "the run was stopped before this cell ended")
    });
    let mut run = MatrixRun {
        code: ExitCode::SUCCESS,
        report: Report::new(waiting.collect()),
        observations: Vec::new(),
    };
    let save = |report: &Report| files.iter().try_for_each(|file| file.write(report));
    save(&run.report)?;
    let (is_matrix, job) =
        (plans.len() > 1, Job { keeps_going: job.keeps_going || plans.len() > 1, ..job });
    for (index, plan) in plans.iter().enumerate() {
        if is_matrix {
            eprintln!("\n{:>12} {} of {}: {}", "Cell", index + 1, plans.len(), plan.name());
        }
        let CellRun { code, cell, observations } =
            match cell::run(job, plan, &run.report.cells[..index]) {
                Ok(ran) => ran,
                Err(_) if signals::received().is_some() => break,
                Err(error) => {
                    let cell = stopped(plan, Status::DidNotStart, &error.to_string());
                    if !is_matrix {
                        save(&Report::new(vec![cell]))?;
                        return Err(error);
                    }
                    eprintln!("error: {}", spec_core::without_secrets(&error.to_string()));
                    CellRun { code: ExitCode::from(2), cell, observations: String::new() }
                }
            };
        if run.code == ExitCode::SUCCESS {
            run.code = if code == ExitCode::SUCCESS && !cell.is_green() {
                ExitCode::FAILURE
            } else {
                code
            };
        }
        run.report.cells[index] = cell;
        run.observations.push(observations);
        save(&run.report)?;
        if signals::received().is_some() {
            break;
        }
    }
    Ok(MatrixRun { code: signals::received().map_or(run.code, signals::exit_code), ..run })
}
