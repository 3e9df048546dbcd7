//! `cargo spec`: runs specification tests against a server, and checks and converts fixtures.

mod args;
mod check;
mod children;
mod conformance;
mod env;
mod files;
mod mongod;
mod server;
mod signals;
mod test;
mod twins;

use std::io::{self, Write};
use std::process::ExitCode;

use args::Command;

/// An error is a message for the user, with the cause and the remedy.
type Result<T = ()> = std::result::Result<T, String>;

fn main() -> ExitCode {
    let outcome = args::parse(std::env::args_os().skip(1)).and_then(|command| match command {
        Command::Help => print(args::HELP).map(|()| ExitCode::SUCCESS),
        Command::Version => print(concat!("cargo-spec ", env!("CARGO_PKG_VERSION"), "\n"))
            .map(|()| ExitCode::SUCCESS),
        Command::Test(options) => test::run(&options),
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

/// Writes to standard output. A reader that has stopped reading is no error.
fn print(text: &str) -> Result {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}"))
        }
        _ => Ok(()),
    }
}
