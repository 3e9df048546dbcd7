//! Runs each cell in turn, and keeps the report files up to date.

use std::process::ExitCode;

use super::cell::{self, CellRun, ForBless, Job};
use super::error::Result;
use crate::report::{Cell, Problem, Report, ReportFile, Trouble};
use crate::servers::Plan;
use crate::system::signals;

pub(crate) struct MatrixRun {
    /// The exit code, which is 0 only if the report is green.
    pub(crate) code: ExitCode,
    pub(crate) report: Report,
    /// One for each cell that ran.
    pub(crate) for_bless: Vec<ForBless>,
}

/// Runs `job` once for each of `plans`. A cell that cannot start is an error only if it is the only one.
///
/// `files` are written before the first cell, and whenever a cell has more to say. So however this
/// process ends, they hold the cells that finished, and never the green report of an earlier run.
pub(crate) fn run(job: Job<'_>, plans: &[Plan], files: &[ReportFile]) -> Result<MatrixRun> {
    signals::catch()?;
    let waiting = plans.iter().map(|plan| job.planned_cell(plan, Trouble::Stopped.into()));
    let mut report = Report::new(waiting.collect());
    let write = |report: &Report| files.iter().try_for_each(|file| file.write(report));
    write(&report)?;
    let is_matrix = plans.len() > 1;
    let job = Job { keeps_going: job.keeps_going || is_matrix, ..job };
    let (mut first_failure, mut for_bless) = (None, Vec::new());
    for (index, plan) in plans.iter().enumerate() {
        if is_matrix {
            eprintln!(
                "\n{:>12} {} of {}: {}",
                "Cell",
                index + 1,
                plans.len(),
                report.cells[index].id
            );
        }
        let earlier = Vec::from_iter(report.cells[..index].iter().map(|cell| cell.id.clone()));
        let mut save = |cell: Cell| {
            report.cells[index] = cell;
            Ok(write(&report)?)
        };
        let ran = match cell::run(job, plan, &earlier, &mut save) {
            Ok(ran) => ran,
            Err(_) if signals::received().is_some() => break,
            Err(error) => {
                let problem = Problem::new(Trouble::DidNotStart, &error.to_string());
                let cell = job.planned_cell(plan, problem);
                if !is_matrix {
                    save(cell)?;
                    return Err(error);
                }
                eprintln!("error: {}", spec_core::without_secrets(&error.to_string()));
                CellRun { code: ExitCode::from(2), cell, for_bless: ForBless::default() }
            }
        };
        let failure = match ran.code {
            code if code != ExitCode::SUCCESS => Some(code),
            _ => (!ran.cell.is_green()).then_some(ExitCode::FAILURE),
        };
        first_failure = first_failure.or(failure);
        for_bless.push(ran.for_bless);
        save(ran.cell)?;
        if signals::received().is_some() {
            break;
        }
    }
    let code = signals::received().map(signals::exit_code).or(first_failure);
    Ok(MatrixRun { code: code.unwrap_or(ExitCode::SUCCESS), report, for_bless })
}
