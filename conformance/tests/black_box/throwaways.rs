//! The deployments that `cargo spec` starts with `--members`, `--auth` and `--tls`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::json;
use spec_conformance::{MONGOD, is_on, run, wait_until};
use spec_runtime::__private::Admin;

use crate::servers::{project, signal};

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

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn three_members_with_auth_and_tls_keep_their_secret_recover_and_leave_nothing() {
    let project = project("secured", "", &[]);
    let suite = r#"#[spec_runtime::spec_tests("*.yml", timeout = "2h")] mod s { type Driver = official_driver::SpecDriver; }"#;
    project
        .write("tests/spec.rs", suite)
        .write("spec-files/a.yml", CASES)
        .write("scratch/.keep", "");
    let mut keeper =
        project.command("cargo spec env --serve --format dotenv --members 3 --auth --tls --mongod");
    let mut keeper = keeper
        .arg(&*MONGOD)
        .env("TMPDIR", project.path("scratch"))
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let lines = BufReader::new(keeper.stdout.take().unwrap()).lines().take(2).map(Result::unwrap);
    let variables: Vec<_> = lines
        .map(|line| {
            line.split_once('=').map(|(name, value)| (name.to_owned(), value.to_owned())).unwrap()
        })
        .collect();
    let check = || {
        let uri = &variables[1].1;
        let (password, rest) =
            uri.strip_prefix("mongodb://spec:").unwrap().split_once('@').unwrap();
        run(Command::new("ps").args(["-A", "-ww", "-o", "args"])).says("--keyFile").omits(password);
        let listing = || json!({ "listDatabases": 1 });
        assert!(
            Admin::connect(&format!("mongodb://{rest}")).unwrap().run("admin", listing()).is_err()
        );
        assert!(
            Admin::connect(uri.split_once('?').unwrap().0).is_err(),
            "it was reached without TLS"
        );

        let command = |line: &str| {
            let mut command = project.command(line);
            command.envs(variables.iter().cloned());
            command
        };
        let binary = run(&mut command("cargo test --test spec --no-run")).executable().to_owned();
        let admin = Admin::connect(uri).unwrap();
        let mut jammer = command(&format!("{binary} jams")).stdout(Stdio::null()).spawn().unwrap();
        wait_until(|| is_on(&admin, "failCommand"));
        jammer.kill().and_then(|()| jammer.wait()).unwrap();
        run(&mut command(&format!("{binary} writes"))).succeeded().says("1 passed").omits(password);
    };
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(check));
    signal("INT", keeper.id());
    keeper.wait().unwrap();
    outcome.unwrap();
    assert_eq!(fs::read_dir(project.path("scratch")).unwrap().count(), 1);
}
