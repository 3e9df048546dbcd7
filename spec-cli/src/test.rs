//! `cargo spec test` and `cargo spec nextest`.

use std::ffi::OsStr;
use std::process::{Command, ExitCode};
use std::{env, fs};

use spec_core::outcomes::{FILE_VARIABLE, RERUN_VARIABLE};
use spec_core::server::{DECLARATION_VARIABLE, Topology, URI_VARIABLE};

use crate::args::TestOptions;
use crate::conformance::Conformance;
use crate::output::{Result, print};
use crate::server::Server;
use crate::{children, signals};

pub(crate) fn run(options: &TestOptions) -> Result<ExitCode> {
    run_with(options, &[]).map(|(code, _)| code)
}

/// Runs the tests with further `variables`. Gives how they ended, unless a signal stopped them.
pub(crate) fn run_with(
    options: &TestOptions,
    variables: &[(&str, &OsStr)],
) -> Result<(ExitCode, Option<Conformance>)> {
    let server = options.server.as_ref().map(Server::get).transpose()?;
    signals::catch()?;
    let outcomes = tempfile::NamedTempFile::new()
        .map_err(|error| format!("cannot make a temporary file: {error}"))?;
    let mut cargo = cargo();
    cargo.args(&options.cargo).env(FILE_VARIABLE, outcomes.path()).envs(variables.iter().copied());
    match &server {
        Some(server) => {
            eprintln!("{:>12} {}", "Server", server.facts);
            cargo
                .env(DECLARATION_VARIABLE, server.facts.to_string())
                .env(URI_VARIABLE, &server.uri);
            cargo.env(RERUN_VARIABLE, rerun_command(options, server))
        }
        None => cargo.env_remove(DECLARATION_VARIABLE).env_remove(URI_VARIABLE),
    };
    let code = children::run(&mut cargo)?;
    if signals::received().is_some() {
        return Ok((code, None));
    }
    let facts = server.map(|Server { facts, throwaway, .. }| {
        if let Some(Err(death)) = throwaway.map(|mut mongod| mongod.check_running()) {
            eprintln!("warning: {death}");
        }
        facts
    });
    let outcomes = fs::read_to_string(outcomes.path())
        .map_err(|error| format!("cannot read the tests' outcomes: {error}"))?;
    let conformance = Conformance::new(facts, &outcomes);
    print(&conformance.to_text())?;
    options.reports.iter().try_for_each(|file| file.write(&conformance))?;
    Ok((code, Some(conformance)))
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

/// The command that gets the same kind of server again.
fn rerun_command(options: &TestOptions, server: &Server) -> String {
    let mut command = "cargo spec test".to_owned();
    if server.throwaway.is_some() {
        if let Some(mongod) = options.server.as_ref().and_then(|server| server.mongod.as_ref()) {
            command += &format!(" --mongod {}", crate::env::shell_word(&mongod.to_string_lossy()));
        }
        if server.facts.topology == Topology::Single {
            command += " --topology single";
        }
    }
    command
}
