//! `cargo spec`: runs specification tests against a server, and fetches, checks and converts fixtures.
//!
//! This library has no stable API. It lets two packages install the one program.

mod args;
mod cells;
mod commands;
mod fetched;
mod report;
mod runs;
mod servers;
mod system;

use std::error::Error;
use std::process::ExitCode;

use args::{Cli, Command};
use clap::CommandFactory;
use commands::{bless, check, env, init, sync, test};
use runs::Runner;
pub use servers::{Process, Release, Role};
use system::output::print;
use system::{signals, watchdog};

/// Runs the command that this process's arguments name.
pub fn main() -> ExitCode {
    if let Some(code) = runs::stand_in::main() {
        return code;
    }
    run(args::parse(std::env::args_os().skip(1))).unwrap_or_else(|error| {
        match signals::received() {
            Some(signal) => signals::exit_code(signal),
            None => {
                eprintln!("error: {}", spec_core::without_secrets(&error.to_string()));
                ExitCode::from(2)
            }
        }
    })
}

fn run(cli: Cli) -> Result<ExitCode, Box<dyn Error>> {
    Ok(match cli.command {
        None => {
            print(&Cli::command().render_long_help().to_string()).map(|()| ExitCode::SUCCESS)?
        }
        Some(Command::Init(options)) => init::run(options)?,
        Some(Command::Test(options)) => test::run(Runner::Libtest, &options)?,
        Some(Command::Nextest(options)) => test::run(Runner::Nextest, &options)?,
        Some(Command::Bless(options)) => bless::run(&options)?,
        Some(Command::Cells(options)) => commands::cells::run(&options)?,
        Some(Command::Report(options)) => commands::report::run(&options)?,
        Some(Command::Sync(options)) => sync::run(&options)?,
        Some(Command::Env(options)) => env::run(&options)?,
        Some(Command::Check(options)) if options.suite.are_given() => check::suite(&options)?,
        Some(Command::Check(options)) => check::fixtures(&options.paths, options.strict)?,
        Some(Command::Json { paths }) => check::write_twins(&paths)?,
        Some(Command::Watchdog { folder }) => {
            watchdog::stand_guard(&folder);
            ExitCode::SUCCESS
        }
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "cargo-spec", &mut script);
            print(&String::from_utf8_lossy(&script)).map(|()| ExitCode::SUCCESS)?
        }
    })
}
