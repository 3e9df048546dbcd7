//! Starts this test binary again, to list its tests or to run one of them alone.

use std::process::{Command, Stdio};
use std::sync::OnceLock;
use std::{env, io};

use spec_core::TextSet;
use spec_core::protocol::{observation, outcomes};
use spec_core::variables::update;

/// A command that reports nothing to `cargo spec`, and rewrites no file.
pub(crate) fn command() -> io::Result<Command> {
    let mut command = Command::new(env::current_exe()?);
    for name in [outcomes::FILE_VARIABLE, observation::FILE_VARIABLE, update::VARIABLE] {
        command.env_remove(name);
    }
    command.stdin(Stdio::null()).stderr(Stdio::null());
    Ok(command)
}

/// The name of every test in this binary. It is empty if they cannot be listed.
pub(crate) fn all_tests() -> &'static TextSet {
    fn list() -> io::Result<Vec<String>> {
        let lines = command()?.args(["--list", "--format", "terse"]).output()?.stdout;
        let name = |line: &str| line.strip_suffix(": test").map(str::to_owned);
        Ok(String::from_utf8_lossy(&lines).lines().filter_map(name).collect())
    }
    static TESTS: OnceLock<TextSet> = OnceLock::new();
    TESTS.get_or_init(|| TextSet::new(list().unwrap_or_default()))
}
