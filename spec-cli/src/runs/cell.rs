//! Runs one cell's tests, and makes its report.

use std::process::ExitCode;
use std::time::{Duration, Instant};
use std::{env, thread};

use spec_core::protocol::{lines, observation, outcomes};
use spec_core::variables::{DECLARATION_VARIABLE, LABEL_VARIABLE, Location};

use super::arguments::Runner;
use super::error::{Result, RunError};
use super::events::{self, Event};
use super::job::Job;
use super::ledger::Ledger;
use super::listing::{Choice, Listing};
use super::observed::{Observed, OnListed};
use super::progress::Progress;
use super::rerun::Rerun;
use super::session::Session;
use super::tally::{self, Tally};
use super::{libtest, nextest};
use crate::cells::CellPlan;
use crate::report::{Cell, CellId, Problem, Seconds, Server, State, Status, Trouble};
use crate::servers::{ServerError, Servers};
use crate::system::error::cannot;
use crate::system::scratch::Scratch;
use crate::system::{children, files, signals};

/// A cell whose servers are up.
pub(super) struct Ready<'a> {
    pub(super) job: Job<'a>,
    pub(super) plan: &'a CellPlan,
    pub(super) servers: Option<Servers>,
    /// How long the run waited for them.
    pub(super) waited: Duration,
}

pub(super) struct CellRun {
    /// The test runner's exit code.
    pub(super) code: ExitCode,
    pub(super) cell: Cell,
    pub(super) for_bless: ForBless,
}

/// What `bless` needs of a cell, besides its report.
#[derive(Default)]
pub(crate) struct ForBless {
    /// The lines that the tests wrote for it: in the run itself, and then in each that repeated some tests.
    pub(crate) observations: Vec<String>,
    /// Whether the test runner failed.
    pub(crate) has_failed: bool,
    /// The command for each case that was running when its process ended.
    pub(crate) unfinished: Vec<String>,
}

impl Ready<'_> {
    /// The cell with no results, as it stands if this process is killed.
    pub(super) fn empty_cell(&self) -> Cell {
        let mut cell = self.job.planned_cell(self.plan, Trouble::Stopped.into());
        cell.server = self.servers.as_ref().map(|servers| servers.facts.clone());
        let running = |facts| Server::running(facts, self.plan.setup());
        cell.id.server = cell.server.as_ref().map_or(Server::Absent, running);
        cell
    }

    /// Fails if the servers are like those of an `earlier` cell, or unlike those of the cell that is repeated.
    pub(super) fn check(&self, earlier: &[CellId]) -> Result {
        let id = self.empty_cell().id;
        match &self.plan.repeats {
            _ if earlier.contains(&id) => Err(RunError::RepeatedCell(id.to_string())),
            Some(before @ CellId { server: Server::Running(..), .. })
                if before.series() != id.series() =>
            {
                Err(RunError::OtherServer { now: id.to_string(), before: before.to_string() })
            }
            _ => Ok(()),
        }
    }

    /// Runs the tests. Before any of them runs, `save` gets the cell with its list of them.
    pub(super) fn run(
        &mut self,
        builds_for_any: bool,
        progress: &Progress,
        save: &mut dyn FnMut(Cell) -> Result,
    ) -> Result<CellRun> {
        let (Self { job, plan, .. }, empty, start) = (&*self, self.empty_cell(), Instant::now());
        let scratch = Scratch::new().map_err(cannot("make a temporary folder"))?;
        let [outcomes, observations] =
            [tally::OUTCOMES, "observations"].map(|name| scratch.path().join(name));
        [&outcomes, &observations].into_iter().try_for_each(|path| files::write(path, b""))?;
        let arguments = job.arguments(plan);
        let rerun = Rerun::new(&job.own_arguments(), self.servers.as_ref(), plan);
        let mut variables = vec![(outcomes::FILE_VARIABLE, outcomes.clone().into())];
        variables
            .extend(job.repeats.map(|_| (observation::FILE_VARIABLE, observations.clone().into())));
        let texts = self.servers.iter().flat_map(server_variables).chain(rerun.variables());
        variables.extend(texts.map(|(name, value)| (name, value.into())));
        variables.extend(plan.label.iter().map(|own| (LABEL_VARIABLE, own.as_str().into())));
        variables.extend(plan.variables.iter().map(|(name, value)| (&**name, value.into())));
        let names = Vec::from_iter(plan.variables.iter().map(|(name, _)| &**name));
        variables.push((outcomes::CELL_VARIABLES_VARIABLE, names.join("=").into()));
        let session = Session {
            arguments: &arguments,
            folder: scratch.path(),
            variables,
            // A list shows which tests are ignored only if they are built for its cell.
            builds_for_any: builds_for_any && !arguments.only_lists(),
            extent: &plan.extent,
        };

        let mut listed_at = None;
        let Observed { code, listing, mut events, binaries } = observe(&session, &mut |listing| {
            listed_at = Some(Instant::now());
            progress.listed(listing.count(Choice::Chosen), Tally::new(job.runner, scratch.path()));
            save(filled(empty.clone(), Some(listing), Vec::new(), &rerun).0)
        })?;
        let observations = match job.repeats {
            Some(repeats) => binaries.repeat(repeats, &observations)?,
            None => Vec::new(),
        };
        let end = Instant::now();

        let lines = String::from_utf8_lossy(&files::read(&outcomes)?).into_owned();
        lines::check_versions(&lines)?;
        events.extend(events::of_cases(&lines));
        if signals::received().is_some() {
            // Whatever else went wrong, the signal may have caused it.
            events.retain(|event| !matches!(event, Event::Incident(_)));
            events.push(Event::Incident(Trouble::Interrupted.into()));
        } else if let Some(death) = self.servers.as_mut().and_then(|own| own.check_running().err())
        {
            events.push(Event::Incident(Problem::new(Trouble::ServerLost, &death.to_string())));
        }
        events.push(Event::Exited { is_success: code == ExitCode::SUCCESS });
        let (mut cell, unfinished) = filled(empty, listing.as_ref(), events, &rerun);
        let lacks_server = self.plan.servers.is_some()
            && self.servers.is_none()
            && cell.status() == Status::Finished;
        if let (true, cases @ 1..) = (lacks_server, cell.waiting_for_a_server()) {
            return Err(ServerError::CasesNeedMongod { cases }.into());
        }
        let build_end = listed_at.unwrap_or(end);
        cell.seconds = Some(Seconds {
            servers: self.waited.into(),
            build: (build_end - start).into(),
            tests: (end - build_end).into(),
        });
        let for_bless =
            ForBless { observations, has_failed: code != ExitCode::SUCCESS, unfinished };
        Ok(CellRun { code, cell, for_bless })
    }
}

fn observe(session: &Session<'_>, on_listed: OnListed<'_>) -> Result<Observed> {
    let arguments = session.arguments;
    match arguments.runner {
        Runner::Libtest if arguments.runs_tests() => libtest::run(session, on_listed),
        Runner::Nextest if arguments.runs_tests() => nextest::run(session, on_listed),
        runner => {
            let mut cargo =
                session.building(if runner == Runner::Libtest { "test" } else { "nextest" });
            let code = children::run(cargo.args(arguments.words(|_| true)).args(arguments.tail()))?;
            let failure = (code != ExitCode::SUCCESS).then(|| Trouble::DidNotBuild.into());
            Ok(Observed::unlisted(code, failure))
        }
    }
}

/// `cell` with the results that `events` give, and the command for each case that never ended.
fn filled(
    mut cell: Cell,
    listing: Option<&Listing>,
    events: Vec<Event>,
    rerun: &Rerun,
) -> (Cell, Vec<String>) {
    let Ledger { tests, incidents, unfinished } =
        Ledger::new(listing.unwrap_or(&Listing::default()), events);
    (cell.tests, cell.incidents) = (tests, incidents);
    if let Some(listing) = listing {
        cell.parts[0].chosen = Some(listing.fingerprint());
        cell.parts[0].unlisted_targets.clone_from(&listing.unlisted_targets);
        cell.parts[0].commands = rerun.of_targets(listing);
        cell.about.packages.clone_from(&listing.packages);
        for (id, test) in cell.tests.iter_mut().filter(|(_, test)| test.is_red()) {
            if let State::Reported(result) = &mut test.state {
                result.rerun.get_or_insert_with(|| rerun.command(id, &listing.tests[id]));
            }
        }
    }
    let command = |id| Some(cell.tests[id].result()?.rerun.as_ref()?.to_string());
    let unfinished = unfinished.iter().filter_map(command).collect();
    (cell, unfinished)
}

fn server_variables(servers: &Servers) -> Vec<(&'static str, String)> {
    let mut variables = Location::variables(&servers.locations);
    variables.push((DECLARATION_VARIABLE, servers.facts.to_string()));
    // By default there is a test thread for each core, which would leave servers idle.
    if thread::available_parallelism().is_ok_and(|cores| cores.get() < servers.locations.len()) {
        let unset = ["RUST_TEST_THREADS", "NEXTEST_TEST_THREADS"]
            .into_iter()
            .filter(|name| env::var_os(name).is_none());
        variables.extend(unset.map(|name| (name, servers.locations.len().to_string())));
    }
    variables
}
