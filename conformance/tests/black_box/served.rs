//! A deployment that `cargo spec env --serve` keeps for one test.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::Value;
use spec_conformance::{MONGOD, Project, is_on, run};
use spec_runtime::__private::Admin;

pub(crate) struct Served {
    pub(crate) keeper: Child,
    /// What `cargo spec env` printed.
    pub(crate) variables: BTreeMap<String, String>,
    pub(crate) uri: String,
    pub(crate) admin: Admin,
}

impl Served {
    /// Starts what `flags` describe. Its temporary files go in the project's folder `scratch`.
    pub(crate) fn start(project: &Project, flags: &str) -> Self {
        Self::start_with(project, flags, &MONGOD)
    }

    pub(crate) fn start_with(project: &Project, flags: &str, mongod: &Path) -> Self {
        std::fs::create_dir_all(project.path("scratch")).unwrap();
        let mut command =
            project.command(&format!("cargo spec env --serve --format json {flags} --mongod"));
        command.arg(mongod).env("TMPDIR", project.path("scratch")).stdout(Stdio::piped());
        let mut keeper = command.spawn().unwrap();
        let mut printed =
            serde_json::Deserializer::from_reader(keeper.stdout.take().unwrap()).into_iter();
        let variables: BTreeMap<String, String> = printed.next().expect("it started").unwrap();
        let uri = variables["MONGODB_URI"].clone();
        Self { keeper, admin: Admin::connect(&uri).unwrap(), uri, variables }
    }

    /// A command line that uses the deployment.
    pub(crate) fn command(&self, project: &Project, line: &str) -> Command {
        let mut command = project.command(line);
        command.envs(&self.variables).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Builds the project's tests for it, and gives their binary.
    pub(crate) fn build(&self, project: &Project) -> String {
        run(&mut self.command(project, "cargo test --test spec --no-run")).executable().to_owned()
    }

    pub(crate) fn ask(&self, command: Value) -> Value {
        self.admin.run("admin", command).unwrap()
    }

    pub(crate) fn is_on(&self, fail_point: &str) -> bool {
        is_on(&self.admin, fail_point)
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        if self.keeper.try_wait().unwrap().is_none() {
            signal("TERM", self.keeper.id());
            self.keeper.wait().unwrap();
        }
    }
}

pub(crate) fn signal(name: &str, process: impl std::fmt::Display) {
    Command::new("sh").args(["-c", &format!("kill -s {name} {process}")]).status().unwrap();
}
