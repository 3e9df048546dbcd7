//! The folder through which `cargo spec` and its stand-ins talk. Both are the same program, so the
//! files need no version.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// Names the folder. Only a stand-in has this variable.
pub(super) const FOLDER_VARIABLE: &str = "SPEC_STAND_INS";
/// Is set in a dry run, in which a stand-in only notes its [`Call`].
pub(super) const DRY_RUN_VARIABLE: &str = "SPEC_DRY_RUN";
/// The first argument of a stand-in for a test binary. The number of a runner follows it.
pub(super) const RUNNER_WORD: &str = "stand-in";
const LOG_PREFIX: &str = "log-";

/// What cargo would have done without the stand-ins.
#[derive(Default, Deserialize, Serialize)]
pub(super) struct Originals {
    /// The words of each runner that a stand-in replaces. They are empty where the user has none.
    pub(super) runners: Vec<Vec<OsString>>,
    pub(super) rustdoc: OsString,
    /// The value that the tests are to get for each variable that is set for the stand-ins or the build.
    pub(super) variables: Vec<(String, Option<OsString>)>,
    /// The file that the user's own `--logfile` names.
    pub(super) log: Option<OsString>,
}

impl Originals {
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

/// A unit that was listed. Its place among such units is the number of its log and of its ending.
#[derive(Deserialize, Serialize)]
pub(super) struct ListedUnit {
    pub(super) unit: Unit,
    /// Whether it takes libtest's arguments.
    pub(super) has_log: bool,
    pub(super) selection: Selection,
}

/// Which of a unit's tests are run.
#[derive(Deserialize, Serialize)]
pub(super) enum Selection {
    /// Those that cargo's arguments choose.
    AsAsked,
    /// Those with these names. If there are none, the unit is not run.
    Named(Vec<String>),
}

pub(super) struct Exchange(pub(super) PathBuf);

impl Exchange {
    /// Holds the [`Originals`].
    pub(super) fn originals(&self) -> PathBuf {
        self.0.join("originals")
    }

    /// Has a line with each [`Call`] of the dry run.
    pub(super) fn calls(&self) -> PathBuf {
        self.0.join("calls")
    }

    /// A stand-in makes this file to say that the build has ended.
    pub(super) fn build_ended(&self) -> PathBuf {
        self.0.join("build-ended")
    }

    /// `cargo spec` locks this file until the tests are listed, or it dies.
    pub(super) fn lock(&self) -> PathBuf {
        self.0.join("lock")
    }

    /// Holds each [`ListedUnit`], once the tests are listed.
    pub(super) fn units(&self) -> PathBuf {
        self.0.join("units")
    }

    /// Libtest's log of one `batch` of a unit's tests. The first is there once the unit has begun.
    pub(super) fn log(&self, number: usize, batch: usize) -> PathBuf {
        self.0.join(format!("{LOG_PREFIX}{number}-{batch}"))
    }

    /// The logs of all the batches of a unit, unless it has not begun.
    pub(super) fn whole_log(&self, number: usize) -> io::Result<Option<Vec<u8>>> {
        let logs = (0..).map(|batch| self.log(number, batch)).take_while(|log| log.exists());
        let logs = logs.map(fs::read).collect::<io::Result<Vec<_>>>()?;
        Ok((!logs.is_empty()).then(|| logs.concat()))
    }

    /// Holds whether a unit succeeded, once it has ended.
    pub(super) fn ending(&self, number: usize) -> PathBuf {
        self.0.join(format!("ending-{number}"))
    }
}

/// The logs of the units that have begun, in the exchange's `folder`.
pub(in crate::runs) fn logs_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let logs = entries.filter(|own| own.file_name().to_string_lossy().starts_with(LOG_PREFIX));
    logs.map(|own| own.path()).collect()
}

pub(super) fn store(path: PathBuf, value: &impl Serialize) -> io::Result<()> {
    fs::write(path, serde_json::to_vec(value)?)
}

pub(super) fn load<T: DeserializeOwned>(path: PathBuf) -> io::Result<T> {
    Ok(serde_json::from_slice(&fs::read(path)?)?)
}
