//! The lock, the undo notes and the runner's own client, on servers of unusual kinds.

use std::fs;
use std::process::{Command, Stdio};

use serde_json::json;
use spec_conformance::{Mongod, Output, Project, faults, is_on, repository, run, wait_until};

use crate::servers::{CONNECTS, OTHER_FAIL_POINT, REFUSE_ALL, SLEEPS, project};

const OTHER: &str = "failGetMoreAfterCursorCheckout";

/// The test binary of `project`, built once for a server of `topology`.
pub(crate) struct Binary<'a> {
    project: &'a Project,
    path: String,
}

impl<'a> Binary<'a> {
    pub(crate) fn of(project: &'a Project, server: &Mongod, topology: &str) -> Self {
        let build = server.ask(json!({ "buildInfo": 1 }));
        let declaration = format!("{} {topology}", build["version"].as_str().unwrap());
        let built =
            run(project.command("cargo test --test spec --no-run").env("SPEC_SERVER", declaration));
        Self { project, path: built.executable().to_owned() }
    }

    pub(crate) fn command(&self, uri: &str, filter: &str) -> Command {
        let mut command = self.project.command(&format!("{} {filter}", self.path));
        command.env("MONGODB_URI", uri).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub(crate) fn run(&self, uri: &str, filter: &str) -> Output {
        run(&mut self.command(uri, filter))
    }
}

/// Adds the official driver's suite `o`, of the project's own command monitoring and change stream cases.
fn with_official_suite(project: &Project, options: &str) {
    let root = repository().join("spec-files");
    let suite = format!(
        "#[spec_runtime::spec_tests(\"{{command-monitoring,change-streams,unified}}/*.yml\", root = {root:?}, {options})] \
         mod o {{ type Driver = official_driver::SpecDriver; }}\n#[spec_runtime::spec_tests"
    );
    project.edit("tests/spec.rs", "#[spec_runtime::spec_tests", &suite);
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_replica_set_is_one_deployment_whichever_member_is_named() {
    let project = project(
        "members",
        "timeout = \"1h\"",
        &[("other", OTHER_FAIL_POINT, SLEEPS), ("next", "", CONNECTS)],
    );
    project.write(
        "spec-files/holds.yml",
        fs::read(faults().join("seed-formats/pass-holds-fail-point.yml")).unwrap(),
    );
    with_official_suite(&project, "");
    project.copy(&faults().join("deployments"), "tests/faults");
    let faults = r#"#[spec_runtime::spec_tests("*member.yml", root = "tests/faults")] mod f { type Driver = official_driver::SpecDriver; }"#;
    project.write("tests/spec.rs", project.read("tests/spec.rs") + faults);
    let [first, second, third] = Mongod::replica_set();
    let binary = Binary::of(&project, &first, "replicaset");

    // The fixture makes one member answer late, and that one is waited for all the same.
    binary.run(&first.uri(), "no_pool_is_still_filling").succeeded().says("1 passed");

    third.ask(json!({ "configureFailPoint": "failCommand", "mode": "alwaysOn", "data": { "failCommands": ["find"], "errorCode": 8 } }));
    binary.run(&first.uri(), "s::next").shows(&[("s::next", "ok")]);
    assert!(!is_on(&third.admin, "failCommand"), "a stray fail point stayed on a secondary");

    let holder = binary.command(&second.uri(), "s::holds").spawn().unwrap();
    wait_until(|| is_on(&first.admin, "failCommand"));
    binary.run(&third.uri(), "s::next").shows(&[("s::next", "ok")]);
    Output::from(holder.wait_with_output().unwrap()).shows(&[("s::holds", "ok")]);

    // The data is on every member before a case begins, however far one of them lags.
    let delay = json!({ "configureFailPoint": "rsSyncApplyStop", "mode": "alwaysOn" });
    third.ask(delay);
    let mut reader = binary.command(&first.uri(), "stock::one_cursor_id").spawn().unwrap();
    let is_waiting = json!({ "currentOp": 1, "command.delete": "spec-runtime-nothing" });
    wait_until(|| {
        assert_eq!(reader.try_wait().unwrap(), None, "the case did not wait for the member");
        first.ask(is_waiting.clone())["inprog"] != json!([])
    });
    third.ask(json!({ "configureFailPoint": "rsSyncApplyStop", "mode": "off" }));
    Output::from(reader.wait_with_output().unwrap()).succeeded().says("1 passed");

    let mut doomed = binary.command(&first.uri(), "s::other").spawn().unwrap();
    wait_until(|| is_on(&first.admin, OTHER));
    doomed.kill().and_then(|()| doomed.wait()).unwrap();
    second.step_up();
    binary.run(&third.uri(), "s::next").shows(&[("s::next", "ok")]);
    assert!(!is_on(&first.admin, OTHER));
}

#[test]
#[cfg_attr(
    any(not(server), not(target_os = "linux")),
    ignore = "needs a server, and all of 127.0.0.0/8"
)]
fn two_hosts_with_one_port_share_nothing_and_old_notes_are_honoured() {
    let project = project(
        "hosts",
        "timeout = \"1h\"",
        &[("blocks", REFUSE_ALL, SLEEPS), ("next", "", CONNECTS)],
    );
    let here = Mongod::start("");
    let there = Mongod::start_at(Some(([127, 0, 0, 2], here.port).into()), "");
    let binary = Binary::of(&project, &here, "single");

    let mut holder = binary.command(&here.uri(), "s::blocks").spawn().unwrap();
    wait_until(|| is_on(&here.admin, "failCommand"));
    binary.run(&there.uri(), "s::next").shows(&[("s::next", "ok")]);
    holder.kill().and_then(|()| holder.wait()).unwrap();
    binary.run(&there.uri(), "s::next").shows(&[("s::next", "ok")]);
    assert!(is_on(&here.admin, "failCommand"));

    // These lines are as version 0.1 wrote them.
    let old_file = format!("/tmp/spec-runtime-{}.lock", here.port);
    let note = |host| {
        format!(
            "{{\"failPoint\":\"{OTHER}\",\"address\":\"{host}:{}\",\"blockMS\":0}}\n",
            here.port
        )
    };
    fs::write(&old_file, note("localhost") + &note("127.0.0.2") + "{\"transactions\":true}\n")
        .unwrap();
    for server in [&here, &there] {
        server.ask(json!({ "configureFailPoint": OTHER, "mode": "alwaysOn" }));
    }
    binary.run(&here.uri(), "s::next").shows(&[("s::next", "ok")]);
    assert!(
        !is_on(&here.admin, "failCommand")
            && !is_on(&here.admin, OTHER)
            && is_on(&there.admin, OTHER)
    );
    binary.run(&there.uri(), "s::next").shows(&[("s::next", "ok")]);
    assert!(!is_on(&there.admin, OTHER));
    assert_eq!(fs::read_to_string(old_file).unwrap(), "");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_refused_set_up_is_never_the_expected_failure() {
    let project = project("refused", "", &[("next", "", CONNECTS)]);
    with_official_suite(&project, "expect_fail(\"*\" = \"a bug\")");
    let server = Mongod::start("--auth");
    Binary::of(&project, &server, "single")
        .run(&server.uri(), "a_standalone_has_no_stream")
        .failed()
        .says("this is not the failure that `expect_fail` declares")
        .says("the server wants credentials");
    run(project.command("cargo spec env").env("MONGODB_URI", server.uri()))
        .failed()
        .says("the server wants credentials");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn any_valid_uri_and_a_required_api_version_will_do() {
    let project = project("options", "", &[("next", "", CONNECTS)]);
    with_official_suite(&project, "");
    let (plain, versioned) =
        (Mongod::start(""), Mongod::start("--setParameter requireApiVersion=1"));
    let binary = Binary::of(&project, &plain, "single");
    let options = "?socketTimeoutMS=5000&timeoutMS=5000&compressors=zlib&colour=red";
    binary.run(&(plain.uri() + options), "s::next").shows(&[("s::next", "ok")]);
    binary.run(&(plain.uri() + "?appName=ci@host"), "stock").succeeded().says("3 passed");
    binary.run(&versioned.uri(), "stock").succeeded().says("3 passed");
    run(project.command("cargo spec env").env("MONGODB_URI", versioned.uri() + "?appName=ci@host"))
        .succeeded()
        .says("requireApiVersion=true")
        .says("?appName=ci@host");
    // The example pool has no TLS, and says so. The option alone leaves this connection plain.
    binary
        .run(&(plain.uri() + "?tlsAllowInvalidHostnames=true"), "s::next")
        .failed()
        .says("does not support TLS");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_parameter_that_a_case_requires_is_read_again_for_it() {
    let fixture = r#"
description: parameters
schemaVersion: "1.4"
createEntities:
  - client: { id: client }
  - database: { id: admin, client: client, databaseName: admin }
tests:
  - description: a changes it
    operations:
      - name: runCommand
        object: admin
        arguments: { commandName: setParameter, command: { setParameter: 1, notablescan: true } }
  - description: b requires it unchanged
    runOnRequirements: [{ serverParameters: { notablescan: false } }]
    operations:
      - { name: runCommand, object: admin, arguments: { commandName: ping, command: { ping: 1 } } }
"#;
    let project = project("parameters", "", &[("next", "", CONNECTS)]);
    let suite = r#"#[spec_runtime::spec_tests("p.yml", root = "tests")] mod o { type Driver = official_driver::SpecDriver; }"#;
    project.write("tests/p.yml", fixture).write("tests/spec.rs", suite);
    let server = Mongod::start("");
    let mut command = project.command("cargo spec test -- --test-threads=1");
    run(command
        .env("MONGODB_URI", server.uri())
        .env("SPEC_SERVER", "4.0 single notablescan=false"))
    .shows(&[("o::p::a_changes_it", "ok"), ("o::p::b_requires_it_unchanged", "FAILED")])
    .says("notablescan=true");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn the_report_lists_a_pass_whose_fail_point_never_fired() {
    let cases =
        [("idle", OTHER_FAIL_POINT, CONNECTS), ("fires", REFUSE_ALL, crate::servers::IS_REFUSED)];
    let (project, server) = (project("idle", "", &cases), Mongod::start(""));
    run(project.command("cargo spec test --report r.json").env("MONGODB_URI", server.uri()))
        .succeeded()
        .says(&format!("passed, but {OTHER} never fired: idle"));
    let report: serde_json::Value =
        serde_json::from_slice(&fs::read(project.path("r.json")).unwrap()).unwrap();
    assert_eq!(
        report["suites"]["idle spec::s"]["fail_points_never_fired"],
        json!({ "idle": OTHER })
    );
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_case_takes_whichever_server_is_free_and_a_death_fails_only_its_own() {
    let project = project(
        "several",
        "timeout = \"1h\"",
        &[("holds", OTHER_FAIL_POINT, SLEEPS), ("next", "", CONNECTS)],
    );
    let (first, second) = (Mongod::start(""), Mongod::start(""));
    let (binary, uri) = (Binary::of(&project, &first, "single"), first.uri());
    let both = format!("{uri} {}", second.uri());
    let on_both = |filter| {
        let mut command = binary.command(&uri, filter);
        command.env("MONGODB_URIS", &both);
        command
    };

    let holder = on_both("s::holds").spawn().unwrap();
    wait_until(|| is_on(&first.admin, OTHER));
    run(&mut on_both("s::next")).succeeded();
    assert!(is_on(&first.admin, OTHER), "the other case was disturbed");

    drop(first);
    Output::from(holder.wait_with_output().unwrap()).failed().says("the server was lost");
    run(&mut on_both("s::next")).succeeded();
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn what_the_adapter_does_not_report_is_ignored_and_never_passes() {
    let project = project("unobserved", "", &[("next", "", CONNECTS)]);
    with_official_suite(&project, "observes(sdam)");
    let server = Mongod::start("");
    let binary = Binary::of(&project, &server, "single");
    binary.run(&server.uri(), "observed::each").succeeded().says("ignored, needs `observes(logs)`");
    binary.run(&server.uri(), "observed::each --include-ignored").failed().says("cannot pass");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_user_on_a_server_that_lets_anyone_in_is_no_auth() {
    let server = Mongod::start("");
    server.ask(json!({ "createUser": "ann", "pwd": "secret", "roles": ["root"] }));
    let uri = server.uri().replace("://", "://ann:secret@");
    run(Project::empty().command("cargo spec env").env("MONGODB_URI", uri))
        .succeeded()
        .says("single")
        .omits(" auth ");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_lock_file_is_for_every_user_and_is_never_a_link() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let project = project("shared", "timeout = \"1h\"", &[("holds", OTHER_FAIL_POINT, SLEEPS)]);
    let server = Mongod::start("");
    let binary = Binary::of(&project, &server, "single");
    let lock = format!("/tmp/spec-runtime-127.0.0.1-{}.lock", server.port);
    let mut holder = binary.command(&server.uri(), "s::holds").spawn().unwrap();
    // Another user may open it at any moment after it appears.
    let mode = std::iter::repeat_with(|| fs::metadata(&lock))
        .flatten()
        .next()
        .unwrap()
        .permissions()
        .mode();
    holder.kill().and_then(|()| holder.wait()).unwrap();
    assert_eq!(mode & 0o777, 0o666);

    fs::remove_file(&lock).unwrap();
    symlink(project.write("precious", "mine").path("precious"), &lock).unwrap();
    binary.run(&server.uri(), "s::holds").failed().says("it is a link");
    assert_eq!(project.read("precious"), "mine");
}
