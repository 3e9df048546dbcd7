//! `cargo spec`: runs specification tests against a server, and checks and converts fixtures.

mod args;
mod atomic;
mod bless;
mod check;
mod children;
mod conformance;
mod env;
mod files;
mod mongod;
mod output;
mod server;
mod signals;
mod sync;
mod test;
mod twins;

use std::process::ExitCode;

use args::Command;
use output::print;

fn main() -> ExitCode {
    let outcome = args::parse(std::env::args_os().skip(1)).and_then(|command| match command {
        Command::Help => print(args::HELP).map(|()| ExitCode::SUCCESS),
        Command::Version => print(concat!("cargo-spec ", env!("CARGO_PKG_VERSION"), "\n"))
            .map(|()| ExitCode::SUCCESS),
        Command::Test(options) => test::run(&options),
        Command::Bless(options) => bless::run(&options),
        Command::Sync(options) => sync::run(&options),
        Command::Env(options) => env::run(&options),
        Command::Check { paths, strict } => check::run(&paths, strict),
        Command::Json { paths } => twins::write_all(&paths),
    });
    outcome.unwrap_or_else(|message| match signals::received() {
        Some(signal) => signals::exit_code(signal),
        None => {
            eprintln!("error: {}", spec_core::server::without_secrets(&message));
            ExitCode::from(2)
        }
    })
}
