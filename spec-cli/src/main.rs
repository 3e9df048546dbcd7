//! `cargo spec`: runs specification tests against a server, and fetches, checks and converts fixtures.

mod args;
mod atomic;
mod bless;
mod check;
mod children;
mod env;
mod files;
mod init;
mod output;
mod report;
mod servers;
mod signals;
mod sync;
mod test;
mod throwaway;
mod twins;

use std::process::ExitCode;

use args::{Cli, Command};
use clap::CommandFactory;
use output::{Result, print};

fn main() -> ExitCode {
    run(args::parse(std::env::args_os().skip(1))).unwrap_or_else(
        |message| match signals::received() {
            Some(signal) => signals::exit_code(signal),
            None => {
                eprintln!("error: {}", spec_core::server::without_secrets(&message));
                ExitCode::from(2)
            }
        },
    )
}

fn run(cli: Cli) -> Result<ExitCode> {
    match cli.command {
        None => print(&Cli::command().render_long_help().to_string()).map(|()| ExitCode::SUCCESS),
        Some(Command::Init(options)) => init::run(options),
        Some(Command::Test(options)) => test::run(&["test"], &options),
        Some(Command::Nextest(options)) => test::run(&["nextest"], &options),
        Some(Command::Bless(options)) => bless::run(&options),
        Some(Command::Sync(options)) => sync::run(&options),
        Some(Command::Env(options)) => env::run(&options),
        Some(Command::Check { paths, strict }) => check::run(&paths, strict),
        Some(Command::Json { paths }) => twins::write_all(&paths),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "cargo-spec", &mut script);
            print(&String::from_utf8_lossy(&script)).map(|()| ExitCode::SUCCESS)
        }
    }
}
