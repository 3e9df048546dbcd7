//! Calls cargo with the arguments and the variables of one cell.

use std::env;
use std::ffi::OsString;
use std::fs::File;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};

use spec_core::variables::{DECLARATION_VARIABLE, Location};

use super::arguments::Arguments;
use super::error::Result;
use crate::system::error::cannot_do;
use crate::system::{children, files};

#[derive(Clone)]
pub(super) struct Session<'a> {
    pub(super) arguments: &'a Arguments,
    /// A private folder, which is removed after the run.
    pub(super) folder: &'a Path,
    /// The variables that the build and the tests get.
    pub(super) variables: Vec<(&'static str, OsString)>,
}

/// What a command printed for us, and how it ended.
pub(super) struct Captured {
    pub(super) code: ExitCode,
    pub(super) stdout: Vec<u8>,
    /// It is empty if the user saw it.
    pub(super) stderr: String,
}

/// Who gets the messages of a command whose standard output is captured.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Messages {
    Shown,
    Captured,
}

impl Session<'_> {
    /// Cargo's `command`, with the cell's variables.
    pub(super) fn cargo(&self, command: &str) -> Command {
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
        cargo.arg(command).envs(self.variables.iter().cloned());
        cargo
    }

    /// Runs `command` for its output. That goes through files, which cannot fill up as a pipe can.
    pub(super) fn capture(&self, command: &mut Command, messages: Messages) -> Result<Captured> {
        let [stdout, stderr] = ["stdout", "stderr"].map(|name| self.folder.join(name));
        let create = |path| File::create(path).map_err(cannot_do("write", path));
        let for_messages = create(&stderr)?;
        if messages == Messages::Captured {
            command.stderr(for_messages);
        }
        let code = children::run(command.stdin(Stdio::null()).stdout(create(&stdout)?))?;
        let stderr = String::from_utf8_lossy(&files::read(&stderr)?).into_owned();
        Ok(Captured { code, stdout: files::read(&stdout)?, stderr })
    }
}
