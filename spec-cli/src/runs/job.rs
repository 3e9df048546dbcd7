//! How the tests are to be run, in every cell.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::arguments::{ARCHIVE, Arguments, Role, Runner};
use super::binaries::Repeats;
use super::error::{Result, RunError};
use crate::cells::CellPlan;
use crate::report::{Cell, Part, Problem};

/// How the names start of the variables by which cargo's build can be changed.
const BUILD_VARIABLES: [&str; 5] =
    ["RUSTFLAGS", "RUSTC", "CARGO_BUILD_", "CARGO_ENCODED_", "CARGO_PROFILE_"];

#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) runner: Runner,
    pub(crate) cargo_arguments: &'a [OsString],
    /// Whether the tests go on after a failure, unless the user says otherwise.
    pub(crate) keeps_going: bool,
    /// With this, the tests say how their known files should change, and some of them run again.
    pub(crate) repeats: Option<Repeats>,
}

impl<'a> Job<'a> {
    pub(crate) fn new(runner: Runner, cargo_arguments: &'a [OsString]) -> Self {
        Self { runner, cargo_arguments, keeps_going: false, repeats: None }
    }

    /// The arguments of the command alone.
    pub(super) fn own_arguments(&self) -> Arguments {
        Arguments::new(self.runner, self.cargo_arguments)
    }

    /// The arguments of the command and of `cell` together.
    pub(super) fn arguments(&self, cell: &CellPlan) -> Arguments {
        let mut arguments = self.own_arguments();
        arguments.add(Arguments::new(self.runner, &cell.cargo));
        if self.keeps_going {
            arguments.keep_going();
        }
        arguments
    }

    /// Whether the job runs tests, and does not only build or list them.
    pub(crate) fn runs_tests(&self) -> bool {
        self.own_arguments().runs_tests()
    }

    /// A folder of the workspace, if the arguments name one.
    pub(crate) fn workspace_folder(&self) -> Option<PathBuf> {
        let arguments = self.own_arguments();
        let last = |name| arguments.values(name).last().map(Path::new);
        last(&["--workspace-remap"])
            .or_else(|| last(&["--manifest-path"])?.parent())
            .map(Into::into)
    }

    /// Fails if `cell` asks for a build of its own, while the command names one that is made already.
    pub(super) fn check(&self, cell: &CellPlan) -> Result {
        let own = Arguments::new(self.runner, &cell.cargo);
        if !self.own_arguments().has_role(Role::Reuse) || own.has(&[ARCHIVE]) {
            return Ok(());
        }
        let options = own.for_cargo(&[Role::Packages, Role::Targets, Role::Build]);
        let is_for_cargo =
            |name: &&String| BUILD_VARIABLES.iter().any(|start| name.starts_with(start));
        let variables = cell.variables.iter().map(|(name, _)| name).filter(is_for_cargo).cloned();
        match options.iter().map(|word| word.to_string_lossy().into_owned()).chain(variables).next()
        {
            Some(setting) => Err(RunError::NeedsOwnBuild { cell: cell.title(), setting }),
            None => Ok(()),
        }
    }

    /// The cell of `plan` before its server has answered, with the `problem` that it has if it never does.
    pub(super) fn planned_cell(&self, plan: &CellPlan, problem: Problem) -> Cell {
        let arguments = self.arguments(plan);
        let partition = arguments.values(&["--partition"]).last();
        let part =
            Part { partition: partition.and_then(|own| own.to_str()?.parse().ok()), ..plan.part() };
        let mut cell = Cell::new(plan.id(), None, vec![part]);
        cell.incidents.insert(problem);
        cell
    }
}
