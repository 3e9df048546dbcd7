//! The folder through which `cargo spec` and its stand-ins talk. Both are the same program, so the
//! files need no version.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io;
use std::path::PathBuf;
use std::process::Command;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// Names the folder. Only a stand-in has this variable.
pub(super) const FOLDER_VARIABLE: &str = "SPEC_STAGE";
/// Is set in a rehearsal, in which a stand-in only notes its [`Call`].
pub(super) const REHEARSAL_VARIABLE: &str = "SPEC_REHEARSAL";
/// The first argument of a stand-in for a test binary. The number of a runner follows it.
pub(super) const RUNNER_WORD: &str = "stand-in";

/// What cargo would have done without the stand-ins.
#[derive(Default, Deserialize, Serialize)]
pub(super) struct Script {
    /// For each platform, the words of the user's own runner. Most users have none.
    pub(super) runners: Vec<Vec<OsString>>,
    pub(super) rustdoc: OsString,
    /// The value that the user gave each variable that is set for the stand-ins.
    pub(super) variables: Vec<(String, Option<OsString>)>,
    /// The file that the user's own `--logfile` names.
    pub(super) log: Option<OsString>,
}

impl Script {
    /// The words of the user's runner that has this `number`.
    pub(super) fn runner(&self, number: &OsStr) -> &[OsString] {
        let number = number.to_str().and_then(|number| number.parse::<usize>().ok());
        number.and_then(|number| self.runners.get(number)).map_or(&[], Vec::as_slice)
    }
}

/// Something that cargo runs.
#[derive(Clone, Deserialize, PartialEq, Serialize)]
pub(super) enum Unit {
    Binary(OsString),
    Doctests { package: String, library: String },
}

/// How cargo runs a unit.
#[derive(Deserialize, Serialize)]
pub(super) struct Call {
    pub(super) unit: Unit,
    /// The program, and the arguments that are not for libtest.
    pub(super) words: Vec<OsString>,
    /// The arguments that cargo gives libtest.
    pub(super) for_libtest: Vec<OsString>,
    pub(super) folder: OsString,
    pub(super) variables: Vec<(OsString, OsString)>,
}

impl Call {
    /// The command that gives libtest these `arguments` in place of cargo's.
    pub(super) fn command(&self, arguments: &[OsString]) -> Command {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).current_dir(&self.folder);
        command.env_clear().envs(self.variables.iter().cloned());
        for argument in arguments {
            command.args(matches!(self.unit, Unit::Doctests { .. }).then_some("--test-args"));
            command.arg(argument);
        }
        command
    }
}

/// A unit that was listed. Its place in the cast is the number of its log and of its ending.
#[derive(Deserialize, Serialize)]
pub(super) struct Member {
    pub(super) unit: Unit,
    /// Whether it takes libtest's arguments.
    pub(super) has_log: bool,
}

pub(super) struct Stage(pub(super) PathBuf);

impl Stage {
    /// Holds the [`Script`].
    pub(super) fn script(&self) -> PathBuf {
        self.0.join("script")
    }

    /// Has a line with each [`Call`] of the rehearsal.
    pub(super) fn calls(&self) -> PathBuf {
        self.0.join("calls")
    }

    /// A stand-in makes this file to say that the build has ended.
    pub(super) fn knock(&self) -> PathBuf {
        self.0.join("knock")
    }

    /// `cargo spec` locks this file until the tests are listed, or it dies.
    pub(super) fn gate(&self) -> PathBuf {
        self.0.join("gate")
    }

    /// Holds each [`Member`], once the tests are listed.
    pub(super) fn cast(&self) -> PathBuf {
        self.0.join("cast")
    }

    /// Libtest's log of a member's run. It is there once the member has begun.
    pub(super) fn log(&self, member: usize) -> PathBuf {
        self.0.join(format!("log-{member}"))
    }

    /// Holds whether a member succeeded, once it has ended.
    pub(super) fn ending(&self, member: usize) -> PathBuf {
        self.0.join(format!("ending-{member}"))
    }
}

pub(super) fn store(path: PathBuf, value: &impl Serialize) -> io::Result<()> {
    fs::write(path, serde_json::to_vec(value)?)
}

pub(super) fn load<T: DeserializeOwned>(path: PathBuf) -> io::Result<T> {
    Ok(serde_json::from_slice(&fs::read(path)?)?)
}

pub(super) fn append_to(path: PathBuf) -> io::Result<File> {
    File::options().create(true).append(true).open(path)
}
