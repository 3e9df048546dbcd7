//! Calls cargo with the arguments and the variables of one cell.

use std::env;
use std::ffi::OsString;
use std::fs::File;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};

use spec_core::protocol::unsuited;
use spec_core::variables::{ANY_SERVER, DECLARATION_VARIABLE, LABEL_VARIABLE, Location};

use super::arguments::{Arguments, Role};
use super::error::Result;
use crate::cells::Extent;
use crate::system::error::cannot_do;
use crate::system::path::find_on_path;
use crate::system::{children, files};

#[derive(Clone)]
pub(super) struct Session<'a> {
    pub(super) arguments: &'a Arguments,
    /// A private folder, which is removed after the run.
    pub(super) folder: &'a Path,
    /// The variables that the build and the tests get.
    pub(super) variables: Vec<(&'a str, OsString)>,
    /// Whether the tests are built for any server. They still get the cell's own when they run.
    pub(super) builds_for_any: bool,
    pub(super) extent: &'a Extent,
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

/// The variables that a test gets from its cell, and never inherits.
fn of_the_cell() -> impl Iterator<Item = &'static str> {
    Location::variable_names().chain([
        DECLARATION_VARIABLE,
        LABEL_VARIABLE,
        unsuited::FILE_VARIABLE,
    ])
}

impl Session<'_> {
    /// The value that the variable `name` has for the tests.
    pub(super) fn variable(&self, name: &str) -> Option<OsString> {
        let own =
            self.variables.iter().rfind(|(own, _)| *own == name).map(|(_, value)| value.clone());
        own.or_else(|| env::var_os(name).filter(|_| of_the_cell().all(|own| own != name)))
    }

    /// Cargo's `command`, with the variables for the build.
    pub(super) fn building(&self, command: &str) -> Command {
        let mut cargo = self.cargo(command);
        cargo.envs(self.builds_for_any.then_some((DECLARATION_VARIABLE, ANY_SERVER)));
        cargo
    }

    /// Cargo's `command`, with the cell's variables.
    pub(super) fn cargo(&self, command: &str) -> Command {
        // A machine that runs an archive need not have cargo.
        let is_reuse = command == "nextest" && self.arguments.has_role(Role::Reuse);
        let nextest = is_reuse.then(|| find_on_path("cargo-nextest")).flatten().map(Into::into);
        let mut cargo = Command::new(nextest.or(env::var_os("CARGO")).unwrap_or("cargo".into()));
        // Run through `cargo run`, this process has its own package's variables. Some build scripts
        // watch them, and would rebuild whenever they came or went.
        let is_own = |name: &OsString| {
            name.to_str().is_some_and(|name| {
                name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")
            })
        };
        for name in
            env::vars_os().map(|(name, _)| name).filter(is_own).chain(of_the_cell().map(Into::into))
        {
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
