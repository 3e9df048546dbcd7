//! `cargo spec test` and `cargo spec nextest`.

use std::process::{Command, ExitCode};
use std::{env, fs, thread};

use spec_core::protocol::outcomes::{FILE_VARIABLE, RERUN_VARIABLE};
use spec_core::variables::{DECLARATION_VARIABLE, Location};

use crate::args::TestOptions;
use crate::report::{self, Conformance};
use crate::servers::{ServerError, Servers};
use crate::system::output::{Result, print};
use crate::system::{children, signals};

pub(crate) fn run(subcommand: &[&str], options: &TestOptions) -> Result<ExitCode> {
    let (code, conformance) = run_with(options, |cargo| cargo.args(subcommand))?;
    conformance.iter().try_for_each(|conformance| show(conformance, options)).map(|()| code)
}

/// Prints the report, and writes it wherever `options` ask.
pub(crate) fn show(conformance: &Conformance, options: &TestOptions) -> Result {
    print(&report::to_text(conformance))?;
    options.reports.iter().try_for_each(|file| file.write(conformance))
}

/// Runs cargo as `start` sets it up. Gives how the tests ended, unless a signal stopped them.
pub(crate) fn run_with(
    options: &TestOptions,
    start: impl FnOnce(&mut Command) -> &mut Command,
) -> Result<(ExitCode, Option<Conformance>)> {
    signals::catch()?;
    let plan = options.server.plan();
    let servers = if options.no_server { None } else { Servers::if_available(&plan)? };
    let lacks_mongod = servers.is_none() && !options.no_server;
    let outcomes = tempfile::NamedTempFile::new()
        .map_err(|error| format!("cannot make a temporary file: {error}"))?;
    let mut cargo = cargo();
    start(&mut cargo).args(&options.cargo).env(FILE_VARIABLE, outcomes.path());
    for name in Location::variable_names().chain([DECLARATION_VARIABLE]) {
        cargo.env_remove(name);
    }
    if let Some(servers) = &servers {
        eprintln!("{:>12} {}", "Server", servers.facts);
        cargo.env(DECLARATION_VARIABLE, servers.facts.to_string());
        cargo.envs(Location::variables(&servers.locations));
        let flags = if servers.are_throwaways() { plan.flags() } else { String::new() };
        cargo.env(RERUN_VARIABLE, format!("cargo spec test{flags}"));
        // By default there is a test thread for each core, which would leave servers idle.
        if thread::available_parallelism().is_ok_and(|cores| cores.get() < servers.locations.len())
        {
            let unset = ["RUST_TEST_THREADS", "NEXTEST_TEST_THREADS"]
                .into_iter()
                .filter(|name| env::var_os(name).is_none());
            cargo.envs(unset.map(|name| (name, servers.locations.len().to_string())));
        }
    }
    let code = children::run(&mut cargo)?;
    if signals::received().is_some() {
        return Ok((code, None));
    }
    let facts = servers.map(|mut servers| {
        if let Err(death) = servers.check_running() {
            eprintln!("warning: {death}");
        }
        servers.facts
    });
    let outcomes = fs::read_to_string(outcomes.path())
        .map_err(|error| format!("cannot read the tests' outcomes: {error}"))?;
    spec_core::protocol::lines::check_versions(&outcomes)?;
    let conformance = Conformance::new(facts, &outcomes);
    match conformance.waiting_for_a_server() {
        // A filter may have chosen only ignored cases, of which the tests say nothing.
        0 if lacks_mongod && conformance.is_empty() && code == ExitCode::SUCCESS => {
            Err(ServerError::NoMongod.into())
        }
        cases @ 1.. if lacks_mongod => Err(ServerError::CasesNeedMongod { cases }.into()),
        _ => Ok((code, Some(conformance))),
    }
}

fn cargo() -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    // Run through `cargo run`, this process has its own package's variables. Some build scripts
    // watch them, and would rebuild whenever they came or went.
    for (name, _) in env::vars_os() {
        if name.to_str().is_some_and(|name| {
            name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")
        }) {
            cargo.env_remove(name);
        }
    }
    cargo
}
