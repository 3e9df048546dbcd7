//! The deployments that `cargo spec` starts, and what is left of them afterwards.

use std::fs;
use std::process::{Command, Stdio};

use serde_json::json;
use spec_conformance::{MONGOD, Project, run, wait_until};
use spec_runtime::__private::Admin;

use crate::served::Served;
use crate::servers::{CONNECTS, project};

const CASES: &str = r#"
description: d
schemaVersion: "1.10"
createEntities: [{client: {id: c}}, {database: {id: d, client: c, databaseName: spec-throwaway}}]
tests:
- description: jams
  operations:
  - object: testRunner
    name: failPoint
    arguments:
      client: c
      failPoint: {configureFailPoint: failCommand, mode: alwaysOn, data: {failCommands: [hello, isMaster], closeConnection: true}}
  - {object: testRunner, name: wait, arguments: {ms: 3600000}}
- description: writes
  operations: [{object: d, name: runCommand, arguments: {commandName: insert, command: {insert: c, documents: [{}], writeConcern: {w: 3}}}}]
"#;

fn scratch_folders(project: &Project) -> usize {
    fs::read_dir(project.path("scratch")).unwrap().count()
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn three_members_with_auth_and_tls_keep_their_secret_recover_and_leave_nothing() {
    let project = project("secured", "", &[]);
    let suite = r#"#[spec_runtime::spec_tests("*.yml", timeout = "2h")] mod s { type Driver = official_driver::SpecDriver; }"#;
    project.write("tests/spec.rs", suite).write("spec-files/a.yml", CASES);
    for topology in ["replicaset", "load-balanced"] {
        let server =
            Served::start(&project, &format!("--topology {topology} --members 3 --auth --tls"));
        let (password, rest) =
            server.uri.strip_prefix("mongodb://spec:").unwrap().split_once('@').unwrap();
        run(Command::new("ps").args(["-A", "-ww", "-o", "args"])).says("--keyFile").omits(password);
        let anonymous = Admin::connect(&format!("mongodb://{rest}")).unwrap();
        assert!(anonymous.run("admin", json!({ "listDatabases": 1 })).is_err());
        assert!(
            Admin::connect(server.uri.split_once("&tls=").unwrap().0).is_err(),
            "it was reached without TLS"
        );

        let binary = server.build(&project);
        let mut jammer = server
            .command(&project, &format!("{binary} jams"))
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        wait_until(|| server.is_on("failCommand"));
        jammer.kill().and_then(|()| jammer.wait()).unwrap();
        run(&mut server.command(&project, &format!("{binary} writes")))
            .succeeded()
            .says("1 passed")
            .omits(password);
        drop(server);
        assert_eq!(scratch_folders(&project), 0);
    }
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn the_servers_end_with_a_killed_command_and_the_next_run_sweeps_up() {
    let project = Project::empty();
    let mut server = Served::start(&project, "--topology sharded");
    let folder = fs::read_dir(project.path("scratch")).unwrap().next().unwrap().unwrap().path();
    let is_running = || {
        run(Command::new("ps").args(["-A", "-ww", "-o", "args"]))
            .text
            .contains(&*folder.to_string_lossy())
    };
    assert!(is_running());
    server.keeper.kill().and_then(|()| server.keeper.wait()).unwrap();
    wait_until(|| !is_running() && scratch_folders(&project) == 0);
    assert!(Admin::connect(&server.uri).is_err(), "a router lives on");

    // This is what is left when the watchdog is killed too. A folder without the lock is someone else's.
    project
        .write("scratch/cargo-spec-old/owner-1.lock", "")
        .write("scratch/cargo-spec-mine/notes", "");
    drop(Served::start(&project, "--topology single"));
    assert!(
        !project.path("scratch/cargo-spec-old").exists()
            && project.path("scratch/cargo-spec-mine/notes").exists()
    );
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_router_that_is_missing_or_does_not_start_is_named() {
    let project = Project::empty();
    let wrapper = format!("#!/bin/sh\nexec '{}' \"$@\"", MONGOD.display());
    project.write("bin/mongod", wrapper).run("chmod +x bin/mongod").succeeded();
    let start = || project.run("cargo spec env --topology sharded --mongod bin/mongod");
    start().failed().says("there is none beside bin/mongod");
    project
        .write("bin/mongos", "#!/bin/sh\necho no such option; exit 3")
        .run("chmod +x bin/mongos")
        .succeeded();
    start().failed().says("mongos stopped (exit status: 3); its log ends:\nno such option");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_case_that_needs_a_secondary_says_how_to_get_one() {
    let project = project("lonely", "", &[]);
    let suite = r#"#[spec_runtime::spec_tests("*.yml")] mod s { type Driver = official_driver::SpecDriver; }"#;
    let case = "{description: d, schemaVersion: '1.0', createEntities: [{client: {id: c, uriOptions: {serverSelectionTimeoutMS: 100}}}, \
        {database: {id: d, client: c, databaseName: d}}], tests: [{description: reads, operations: [{object: d, name: runCommand, \
        arguments: {commandName: ping, command: {ping: 1}, readPreference: {mode: secondary}}}]}]}";
    project.write("tests/spec.rs", suite).write("spec-files/a.yml", case);
    project.run("cargo spec test --mongodb 8.0").failed().says("try `--members 3`");
}

#[test]
fn only_server_cases_need_a_mongod() {
    let project = project("unserved", "", &[("connects", "", CONNECTS)]);
    project.write("spec-files/offline.yml", "{style: unit, operations: [{name: ready}]}");
    let path = std::env::var_os("PATH").unwrap();
    let path = std::env::join_paths(
        std::env::split_paths(&path).filter(|folder| !folder.join("mongod").exists()),
    )
    .unwrap();
    let without_mongod = |line| run(project.command(line).env("PATH", &path));
    without_mongod("cargo spec test").failed().says("1 cases need a server").says("--mongodb 8.0");
    without_mongod("cargo spec test connects").failed().says("--mongodb 8.0");
    without_mongod("cargo spec test --auth").failed().says("--mongodb 8.0").omits("test result");
    fs::remove_file(project.path("spec-files/connects.yml")).unwrap();
    without_mongod("cargo spec test").succeeded().shows(&[("s::offline", "ok")]);
}
