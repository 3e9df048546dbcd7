//! Runs each cell in turn, and keeps the report files up to date.

use std::process::ExitCode;
use std::time::Instant;

use super::cell::{CellRun, ForBless, Ready};
use super::error::Result;
use super::job::Job;
use super::progress::Progress;
use super::provenance::Provenance;
use super::{build, secrets};
use crate::cells::{CellPlan, Matrix};
use crate::report::{Cell, CellId, Problem, Report, ReportFile, Trouble};
use crate::servers::Supply;
use crate::system::signals;

pub(crate) struct MatrixRun {
    /// The exit code, which is 0 only if the report is green.
    pub(crate) code: ExitCode,
    pub(crate) report: Report,
    /// One for each cell that ran.
    pub(crate) for_bless: Vec<ForBless>,
}

/// Runs `job` once for each cell of `matrix`. A cell that cannot start is an error only if it is the only one.
///
/// `files` are written before the first cell, and whenever a cell has more to say. So however this
/// process ends, they hold the cells that finished, and never the green report of an earlier run.
pub(crate) fn run(job: Job<'_>, matrix: &Matrix, files: &[ReportFile]) -> Result<MatrixRun> {
    let plans = &matrix.cells;
    plans.iter().try_for_each(|plan| job.check(plan))?;
    signals::catch()?;
    // Only the report files say what the run is of, and finding that out calls git and reads every fixture.
    let provenance = (!files.is_empty()).then(|| Provenance::new(job)).transpose()?;
    let with_provenance = |cell, plan| match &provenance {
        Some(provenance) => provenance.added_to(cell, plan),
        None => cell,
    };
    let waiting = plans
        .iter()
        .map(|plan| with_provenance(job.planned_cell(plan, Trouble::Stopped.into()), plan));
    let mut report = Report::new(waiting.chain(matrix.idle.iter().cloned()).collect());
    let write = |report: &Report| files.iter().try_for_each(|file| file.write(report));
    write(&report)?;
    let is_matrix = plans.len() > 1;
    let mut turns = Turns {
        job: Job { keeps_going: job.keeps_going || is_matrix, ..job },
        builds_for_any: matrix.builds_once,
        supply: Supply::default(),
        progress: Progress::new(plans.len()),
    };
    let (mut first_failure, mut for_bless) = (None, Vec::new());
    for (index, plan) in plans.iter().enumerate() {
        turns.progress.begin(index, &plan.title());
        let earlier = Vec::from_iter(report.cells[..index].iter().map(|cell| cell.id.clone()));
        let mut save = |mut cell: Cell| {
            secrets::hide_in(&mut cell, plan, &job.arguments(plan));
            report.cells[index] = with_provenance(cell, plan);
            Ok(write(&report)?)
        };
        let ran = match turns.run(plan, &earlier, &plans[index + 1..], &mut save) {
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
        turns.progress.end(&ran.cell);
        for_bless.push(ran.for_bless);
        save(ran.cell)?;
        if signals::received().is_some() {
            break;
        }
    }
    let code = signals::received().map(signals::exit_code).or(first_failure);
    Ok(MatrixRun { code: code.unwrap_or(ExitCode::SUCCESS), report, for_bless })
}

/// What lasts from one cell to the next.
struct Turns<'a> {
    job: Job<'a>,
    builds_for_any: bool,
    supply: Supply,
    progress: Progress,
}

impl Turns<'_> {
    /// Runs the cell `plan`, which follows the cells `earlier` and is followed by those `later`. Before
    /// any test runs, `save` gets the cell as it stands if this process is killed.
    fn run(
        &mut self,
        plan: &CellPlan,
        earlier: &[CellId],
        later: &[CellPlan],
        save: &mut dyn FnMut(Cell) -> Result,
    ) -> Result<CellRun> {
        let start = Instant::now();
        let servers = plan.servers.as_ref().map(|own| self.supply.take(own)).transpose()?.flatten();
        let mut ready = Ready { job: self.job, plan, servers, waited: start.elapsed() };
        ready.check(earlier)?;
        save(ready.empty_cell())?;
        if let Some(servers) = &ready.servers {
            eprintln!("{:>12} {}", "Server", servers.facts);
        }
        let next = later.iter().find_map(|cell| cell.servers.as_ref());
        // The next servers start only now, so that they do not hold up the build and the listing.
        let mut on_listed = |cell| {
            next.into_iter().for_each(|next| self.supply.prepare(next));
            save(cell)
        };
        let mut ran = ready.run(self.builds_for_any, &self.progress, &mut on_listed)?;
        if self.builds_for_any && ran.cell.incidents.iter().any(build::is_from_older_runtime) {
            eprintln!(
                "\nnote: this spec-runtime cannot be built for any server, so each cell gets a build of its own; \
                 update it to build once"
            );
            self.builds_for_any = false;
            ran = ready.run(false, &self.progress, &mut on_listed)?;
        }
        ready.servers.into_iter().for_each(|servers| self.supply.retire(servers));
        Ok(ran)
    }
}
