//! Starts one cell's servers, runs its tests, and makes its report.

use std::ffi::OsString;
use std::process::ExitCode;
use std::time::Instant;
use std::{env, thread};

use spec_core::protocol::{lines, observation, outcomes};
use spec_core::variables::{DECLARATION_VARIABLE, Location};

use super::arguments::{Arguments, Runner};
use super::binaries::Repeats;
use super::error::{Result, RunError};
use super::events::{self, Event};
use super::ledger::Ledger;
use super::listing::Listing;
use super::observed::{Observed, OnListed};
use super::rerun::Rerun;
use super::session::Session;
use super::{libtest, nextest};
use crate::report::{
    Cell, CellId, Label, Part, Problem, Seconds, Server, Setup, State, Status, Text, Trouble,
};
use crate::servers::{Plan, ServerError, Servers};
use crate::system::error::cannot;
use crate::system::scratch::Scratch;
use crate::system::{children, files, signals};

/// How the tests are to be run, in every cell.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) runner: Runner,
    pub(crate) cargo_arguments: &'a [OsString],
    pub(crate) label: Option<&'a Label>,
    pub(crate) uses_servers: bool,
    /// Whether the tests go on after a failure, unless the user says otherwise.
    pub(crate) keeps_going: bool,
    /// With this, the tests say how their known files should change, and some of them run again.
    pub(crate) repeats: Option<Repeats>,
}

impl Job<'_> {
    fn arguments(&self) -> Arguments {
        let mut arguments = Arguments::new(self.runner, self.cargo_arguments);
        if self.keeps_going {
            arguments.keep_going();
        }
        arguments
    }

    /// Whether the job runs tests, and does not only build or list them.
    pub(crate) fn runs_tests(&self) -> bool {
        self.arguments().runs_tests()
    }

    /// The cell of `plan` before its server has answered, with the `problem` that it has if it never does.
    pub(super) fn planned_cell(&self, plan: &Plan, problem: Problem) -> Cell {
        let server = if self.uses_servers { planned(plan) } else { Server::Absent };
        let partition = self.arguments().values(&["--partition"]).last().map(ToOwned::to_owned);
        let part = Part {
            asked: Text::new(&format!("{server}{}", if plan.auth { " auth" } else { "" })),
            partition: partition.and_then(|partition| partition.to_str()?.parse().ok()),
            ..Part::default()
        };
        let mut cell = Cell::new(CellId { server, label: self.label.cloned() }, None, vec![part]);
        cell.incidents.insert(problem);
        cell
    }
}

fn planned(plan: &Plan) -> Server {
    Server::Planned {
        source: Text::new(&plan.source.name()),
        topology: plan.topology(),
        setup: setup(plan),
    }
}

fn setup(plan: &Plan) -> Setup {
    Setup { members: plan.members.unwrap_or(1), tls: plan.tls }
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

/// Runs `job` on the servers of `plan`, unless those are like the servers of an `earlier` cell.
/// Before any test runs, `save` gets the cell as it stands if this process is killed.
pub(super) fn run(
    job: Job<'_>,
    plan: &Plan,
    earlier: &[CellId],
    save: &mut dyn FnMut(Cell) -> Result,
) -> Result<CellRun> {
    let start = Instant::now();
    let mut servers = if job.uses_servers { Servers::if_available(plan)? } else { None };
    let mut empty = job.planned_cell(plan, Trouble::Stopped.into());
    empty.server = servers.as_ref().map(|servers| servers.facts.clone());
    empty.id.server =
        empty.server.as_ref().map_or(Server::Absent, |facts| Server::running(facts, setup(plan)));
    if earlier.contains(&empty.id) {
        return Err(RunError::RepeatedCell(empty.id.to_string()));
    }
    save(empty.clone())?;
    if let Some(servers) = &servers {
        eprintln!("{:>12} {}", "Server", servers.facts);
    }

    let scratch = Scratch::new().map_err(cannot("make a temporary folder"))?;
    let [outcomes, observations] =
        ["outcomes", "observations"].map(|name| scratch.path().join(name));
    [&outcomes, &observations].into_iter().try_for_each(|path| files::write(path, b""))?;
    let arguments = job.arguments();
    let rerun = Rerun::new(&arguments, servers.as_ref(), plan);
    let mut variables = vec![(outcomes::FILE_VARIABLE, outcomes.clone().into())];
    variables
        .extend(job.repeats.map(|_| (observation::FILE_VARIABLE, observations.clone().into())));
    let texts = servers.iter().flat_map(server_variables).chain(rerun.variables());
    variables.extend(texts.map(|(name, value)| (name, value.into())));
    let session = Session { arguments: &arguments, folder: scratch.path(), variables };

    let (cargo_start, mut listed_at) = (Instant::now(), None);
    let Observed { code, listing, mut events, binaries } = observe(&session, &mut |listing| {
        listed_at = Some(Instant::now());
        save(filled(empty.clone(), Some(listing), Vec::new(), &rerun).0)
    })?;
    let observations = match job.repeats {
        Some(repeats) => binaries.repeat(repeats, &observations)?,
        None => Vec::new(),
    };
    let cargo_end = Instant::now();

    let lines = String::from_utf8_lossy(&files::read(&outcomes)?).into_owned();
    lines::check_versions(&lines)?;
    events.extend(events::of_cases(&lines));
    if signals::received().is_some() {
        // Whatever else went wrong, the signal may have caused it.
        events.retain(|event| !matches!(event, Event::Incident(_)));
        events.push(Event::Incident(Trouble::Interrupted.into()));
    } else if let Some(death) = servers.as_mut().and_then(|servers| servers.check_running().err()) {
        events.push(Event::Incident(Problem::new(Trouble::ServerLost, &death.to_string())));
    }
    events.push(Event::Exited { is_success: code == ExitCode::SUCCESS });
    let (mut cell, unfinished) = filled(empty, listing.as_ref(), events, &rerun);
    let lacks_server = job.uses_servers && servers.is_none() && cell.status() == Status::Finished;
    if let (true, cases @ 1..) = (lacks_server, cell.waiting_for_a_server()) {
        return Err(ServerError::CasesNeedMongod { cases }.into());
    }
    drop(servers);
    let build_end = listed_at.unwrap_or(cargo_end);
    cell.seconds = Some(Seconds {
        servers: (start.elapsed() - (cargo_end - cargo_start)).into(),
        build: (build_end - cargo_start).into(),
        tests: (cargo_end - build_end).into(),
    });
    let for_bless = ForBless { observations, has_failed: code != ExitCode::SUCCESS, unfinished };
    Ok(CellRun { code, cell, for_bless })
}

fn observe(session: &Session<'_>, on_listed: OnListed<'_>) -> Result<Observed> {
    let arguments = session.arguments;
    match arguments.runner {
        Runner::Libtest if arguments.runs_tests() => libtest::run(session, on_listed),
        Runner::Nextest if arguments.runs_tests() => nextest::run(session, on_listed),
        runner => {
            let mut cargo =
                session.cargo(if runner == Runner::Libtest { "test" } else { "nextest" });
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
