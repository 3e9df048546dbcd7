//! Starts one cell's servers, runs cargo, and collects what the tests wrote.

use std::ffi::OsString;
use std::process::{Command, ExitCode, Stdio};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{env, thread};

use spec_core::protocol::lines::{self, TooNew};
use spec_core::protocol::{observation, outcomes};
use spec_core::variables::{DECLARATION_VARIABLE, Location};

use super::transcript::Transcript;
use crate::report::{Cell, ReportError, Seconds, Status};
use crate::servers::{Plan, ServerError, Servers};
use crate::system::error::{SystemError, cannot};
use crate::system::relay::{Relay, Stream};
use crate::system::scratch::Scratch;
use crate::system::{children, files, signals};

#[derive(Debug, thiserror::Error)]
pub(crate) enum RunError {
    #[error(transparent)]
    Server(#[from] ServerError),
    #[error(transparent)]
    System(#[from] SystemError),
    #[error(transparent)]
    Protocol(#[from] TooNew),
    #[error(transparent)]
    Report(#[from] ReportError),
    #[error("it is {0}, as an earlier cell is; name each server once")]
    RepeatedCell(String),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Runner {
    Libtest,
    Nextest,
}

/// How the tests are to be run, in every cell.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) runner: Runner,
    pub(crate) cargo_arguments: &'a [OsString],
    pub(crate) uses_servers: bool,
    /// Whether the tests go on after a failure, unless the user says otherwise.
    pub(crate) keeps_going: bool,
    /// Whether the tests say how their known files should change.
    pub(crate) is_for_bless: bool,
    pub(crate) shows_output: bool,
}

pub(crate) struct CellRun {
    /// Cargo's exit code.
    pub(crate) code: ExitCode,
    pub(crate) cell: Cell,
    /// The lines that the tests wrote for `bless`.
    pub(crate) observations: String,
}

/// Runs `job` on the servers of `plan`, unless those are like the servers of an `earlier` cell.
pub(super) fn run(job: Job<'_>, plan: &Plan, earlier: &[Cell]) -> Result<CellRun, RunError> {
    let start = Instant::now();
    let mut servers = if job.uses_servers { Servers::if_available(plan)? } else { None };
    let mut cell = Cell::new(servers.as_ref().map(|servers| servers.facts.clone()));
    cell.name += &plan.details();
    if earlier.iter().any(|other| other.name == cell.name) {
        return Err(RunError::RepeatedCell(cell.name));
    }
    let scratch = Scratch::new().map_err(cannot("make a temporary folder"))?;
    let (outcomes, observations) =
        (scratch.path().join("outcomes"), scratch.path().join("observations"));
    [&outcomes, &observations].into_iter().try_for_each(|path| files::write(path, b""))?;

    let mut cargo = cargo(job);
    cargo.env(outcomes::FILE_VARIABLE, &outcomes);
    cargo.envs(job.is_for_bless.then_some((observation::FILE_VARIABLE, &observations)));
    if let Some(servers) = &servers {
        if job.shows_output {
            eprintln!("{:>12} {}", "Server", servers.facts);
        }
        use_servers(&mut cargo, servers, plan);
    }
    let cargo_start = Instant::now();
    let (code, transcript) = run_cargo(cargo, job)?;
    let cargo_time = cargo_start.elapsed();

    let outcomes = String::from_utf8_lossy(&files::read(&outcomes)?).into_owned();
    lines::check_versions(&outcomes)?;
    cell.add_outcomes(&outcomes);
    let death = servers.as_mut().and_then(|servers| servers.check_running().err());
    conclude(&mut cell, code, &transcript, death);
    if job.uses_servers && servers.is_none() && cell.status == Status::Finished {
        match cell.waiting_for_a_server() {
            // A filter may have chosen only ignored cases, of which the tests say nothing.
            0 if !cell.has_cases() && code == ExitCode::SUCCESS => {
                return Err(ServerError::NoMongod.into());
            }
            0 => {}
            cases => return Err(ServerError::CasesNeedMongod { cases }.into()),
        }
    }
    drop(servers);
    let build = transcript.started.map_or(cargo_time, |started| started - cargo_start);
    let [servers, build, tests] =
        [start.elapsed() - cargo_time, build, cargo_time.saturating_sub(build)].map(in_seconds);
    cell.seconds = Some(Seconds { servers, build, tests });
    Ok(CellRun { code, cell, observations: files::read_text(&observations)? })
}

fn in_seconds(time: Duration) -> f64 {
    time.as_millis() as f64 / 1000.0
}

/// Adds to `cell` every failure that its cases did not report, so that it is green only if the run was.
fn conclude(
    cell: &mut Cell,
    code: ExitCode,
    transcript: &Transcript,
    server_death: Option<ServerError>,
) {
    if signals::received().is_some() {
        return cell.cut_short(Status::DidNotFinish, "it was interrupted");
    }
    server_death.iter().for_each(|death| eprintln!("warning: {death}"));
    let has_failed = code != ExitCode::SUCCESS;
    if has_failed {
        cell.add_other_failures(&transcript.failures);
    }
    if !transcript.is_finished() || !cell.unfinished().is_empty() {
        cell.cut_short(Status::DidNotFinish, "a test process ended before its tests did");
    } else if has_failed && transcript.started.is_none() && cell.red_tests() == 0 {
        cell.cut_short(
            Status::DidNotBuild,
            "cargo failed before any test ran; its output says why",
        );
    } else if has_failed && cell.red_tests() == 0 {
        cell.cut_short(
            Status::DidNotFinish,
            "cargo failed, though no test did; its output says why",
        );
    }
}

fn run_cargo(mut cargo: Command, job: Job<'_>) -> Result<(ExitCode, Transcript), SystemError> {
    let (stream, read_line): (_, fn(&mut Transcript, &str)) = match job.runner {
        Runner::Libtest => (Stream::Stdout, Transcript::read_libtest),
        Runner::Nextest => (Stream::Stderr, Transcript::read_nextest),
    };
    if !job.shows_output {
        cargo.stdout(Stdio::null()).stderr(Stdio::null());
    }
    let transcript = Arc::new(Mutex::new(Transcript::default()));
    let shared = Arc::clone(&transcript);
    let read_line = move |line: &str| {
        read_line(&mut shared.lock().unwrap_or_else(PoisonError::into_inner), line)
    };
    let relay = Relay::new(&mut cargo, stream, job.shows_output, read_line)
        .map_err(cannot("read cargo's output"))?;
    let code = children::run(&mut cargo)?;
    relay.finish(cargo);
    Ok((code, std::mem::take(&mut transcript.lock().unwrap_or_else(PoisonError::into_inner))))
}

fn cargo(job: Job<'_>) -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    // Run through `cargo run`, this process has its own package's variables. Some build scripts
    // watch them, and would rebuild whenever they came or went.
    let is_own = |name: &OsString| {
        name.to_str().is_some_and(|name| {
            name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")
        })
    };
    let servers = Location::variable_names().chain([DECLARATION_VARIABLE]).map(OsString::from);
    for name in env::vars_os().map(|(name, _)| name).filter(is_own).chain(servers) {
        cargo.env_remove(name);
    }
    let all = job.cargo_arguments;
    let (own, for_tests) =
        all.split_at(all.iter().position(|word| word == "--").unwrap_or(all.len()));
    let has = |words: &[&str]| {
        own.iter().any(|word| {
            words.iter().any(|wanted| word.to_string_lossy().split('=').next() == Some(wanted))
        })
    };
    let takes_flag = (job.runner == Runner::Libtest || has(&["run", "r"]))
        && !has(&["--no-fail-fast", "--fail-fast", "--max-fail"]);
    cargo.arg(if job.runner == Runner::Libtest { "test" } else { "nextest" }).args(own);
    cargo.args((job.keeps_going && takes_flag).then_some("--no-fail-fast")).args(for_tests);
    cargo
}

fn use_servers(cargo: &mut Command, servers: &Servers, plan: &Plan) {
    cargo.env(DECLARATION_VARIABLE, servers.facts.to_string());
    cargo.envs(Location::variables(&servers.locations));
    let flags = if servers.are_throwaways() { plan.flags() } else { String::new() };
    cargo.env(outcomes::RERUN_VARIABLE, format!("cargo spec test{flags}"));
    // By default there is a test thread for each core, which would leave servers idle.
    if thread::available_parallelism().is_ok_and(|cores| cores.get() < servers.locations.len()) {
        let unset = ["RUST_TEST_THREADS", "NEXTEST_TEST_THREADS"]
            .into_iter()
            .filter(|name| env::var_os(name).is_none());
        cargo.envs(unset.map(|name| (name, servers.locations.len().to_string())));
    }
}
