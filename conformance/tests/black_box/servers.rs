//! Runs against real servers, each started for one test and sometimes killed by it.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use spec_conformance::{MONGOD, Output, Project, run, wait_until};

use crate::served::{Served, signal};

/// A crate with a suite `s` of these CMAP integration cases, each a name, a fail point and operations.
pub(crate) fn project(name: &str, options: &str, cases: &[(&str, &str, &str)]) -> Project {
    // These are the workspace's own features, so the `mongodb` crate is not compiled again.
    let project = Project::new(
        name,
        "mini-driver.path = '$REPO/examples/mini-driver'\nofficial-driver.path = '$REPO/examples/official-driver'\ntempfile = '3'",
    );
    project.write("tests/spec.rs", format!("#[spec_runtime::spec_tests(\"*.yml\", {options})] mod s {{ type Driver = mini_driver::SpecDriver; }}"));
    for (name, fail_point, rest) in cases {
        let fail_point = if fail_point.is_empty() {
            String::new()
        } else {
            format!("failPoint: {fail_point}\n")
        };
        project.write(
            &format!("spec-files/{name}.yml"),
            format!("style: integration\n{fail_point}{rest}"),
        );
    }
    project
}

/// It has no `appName`, so no client at all can connect while it is on.
pub(crate) const REFUSE_ALL: &str = "{configureFailPoint: failCommand, mode: alwaysOn, data: {failCommands: [isMaster, hello], closeConnection: true}}";
pub(crate) const OTHER_FAIL_POINT: &str =
    "{configureFailPoint: failGetMoreAfterCursorCheckout, mode: alwaysOn}";
pub(crate) const CONNECTS: &str =
    "operations: [{name: ready}, {name: checkOut}, {name: wait, ms: 20}, {name: checkOut}]";
pub(crate) const IS_REFUSED: &str = "operations: [{name: ready}, {name: wait, ms: 20}, {name: checkOut}]\nerror: {type: NetworkError}";
pub(crate) const SLEEPS: &str = "operations: [{name: wait, ms: 3600000}]";

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_fail_point_is_off_after_a_pass_a_failure_and_a_timeout() {
    let project = project(
        "teardown",
        "timeout = \"2s\"",
        &[
            ("passes", REFUSE_ALL, IS_REFUSED),
            ("fails", REFUSE_ALL, CONNECTS),
            ("hangs", REFUSE_ALL, SLEEPS),
        ],
    );
    let server = Served::start(&project, "--topology single");
    for (test, result) in [("s::passes", "ok"), ("s::fails", "FAILED"), ("s::hangs", "FAILED")] {
        run(&mut server.command(&project, &format!("cargo test {test}"))).shows(&[(test, result)]);
        assert!(!server.is_on("failCommand"), "after {test}");
    }
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn the_next_run_switches_off_what_a_killed_run_left_on() {
    let cases = [
        ("blocks", REFUSE_ALL, SLEEPS),
        ("other", OTHER_FAIL_POINT, SLEEPS),
        ("next", "", CONNECTS),
    ];
    let project = project("killed", "timeout = \"1h\"", &cases);
    let server = Served::start(&project, "--topology single");
    let built = run(&mut server.command(&project, "cargo test --test spec --no-run"));
    let binary = built.executable();
    for (test, fail_point) in
        [("s::blocks", "failCommand"), ("s::other", "failGetMoreAfterCursorCheckout")]
    {
        let mut doomed = server.command(&project, &format!("{binary} {test}")).spawn().unwrap();
        wait_until(|| server.is_on(fail_point));
        doomed.kill().and_then(|()| doomed.wait()).unwrap();
        assert!(server.is_on(fail_point));
        run(&mut server.command(&project, &format!("{binary} s::next")))
            .shows(&[("s::next", "ok")]);
        assert!(!server.is_on(fail_point));
    }
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn two_runs_at_once_and_nextest_take_turns() {
    let names: Vec<_> = (0..12).map(|index| format!("case{index}")).collect();
    let case = |(index, name)| {
        if index % 2 == 0 { (name, REFUSE_ALL, IS_REFUSED) } else { (name, "", CONNECTS) }
    };
    let project = project(
        "parallel",
        "",
        &names.iter().map(String::as_str).enumerate().map(case).collect::<Vec<_>>(),
    );
    let server = Served::start(&project, "--topology single");
    run(&mut server.command(&project, "cargo test --no-run")).succeeded();
    let mut by_another_name = server.command(&project, "cargo test -- --test-threads=8");
    by_another_name.env("MONGODB_URI", server.uri.replace("127.0.0.1", "localhost"));
    let runs = [
        server.command(&project, "cargo test -- --test-threads=8"),
        by_another_name,
        server.command(&project, "cargo nextest run -j8"),
    ];
    for running in runs.map(|mut command| command.spawn().unwrap()) {
        Output::from(running.wait_with_output().unwrap()).succeeded().says("13 passed");
    }
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_server_that_is_wrong_lost_or_gone_is_a_clear_failure_and_never_the_expected_one() {
    let project = project(
        "lost",
        "timeout = \"1h\", expect_fail(\"sleeps\" = \"a bug\")",
        &[("sleeps", OTHER_FAIL_POINT, SLEEPS)],
    );
    let server = Served::start(&project, "--topology single");
    let failed = [("s::sleeps - should panic", "FAILED")];
    run(server.command(&project, "cargo test").env("SPEC_SERVER", "5.0.0 single"))
        .shows(&failed)
        .says("not the one that SPEC_SERVER declared");
    run(server.command(&project, "cargo test").env_remove("MONGODB_URI"))
        .shows(&failed)
        .says("MONGODB_URI is not set");

    let with_password = server.uri.replace("://", "://ann:hunter%32@");
    for line in ["cargo test", "cargo spec test", "cargo spec env"] {
        run(server.command(&project, line).env("MONGODB_URI", &with_password))
            .failed()
            .says("Authentication failed")
            .omits("hunter");
    }

    let running = server.command(&project, "cargo test").spawn().unwrap();
    wait_until(|| server.is_on("failGetMoreAfterCursorCheckout"));
    signal(
        "KILL",
        server.ask(json!({ "serverStatus": 1 }))["pid"]["$numberLong"].as_str().unwrap(),
    );
    Output::from(running.wait_with_output().unwrap())
        .shows(&failed)
        .says("the server was lost during the case");
    run(server.command(&project, "cargo test").env("MONGODB_URI", &with_password))
        .shows(&failed)
        .says("cannot reach 127.0.0.1")
        .omits("hunter");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_server_without_test_commands_says_how_to_start_it() {
    let project =
        project("plain", "", &[("needs", REFUSE_ALL, IS_REFUSED), ("does_not", "", CONNECTS)]);
    let wrapper = format!(
        "#!/bin/bash\nexec '{}' \"${{@/enableTestCommands=1/enableTestCommands=0}}\"",
        MONGOD.display()
    );
    project.write("mongod", wrapper).run("chmod +x mongod").succeeded();
    let server = Served::start_with(&project, "--topology single", &project.path("mongod"));
    run(&mut server.command(&project, "cargo test"))
        .shows(&[("s::needs", "FAILED"), ("s::does_not", "ok")])
        .says("start it with `--setParameter enableTestCommands=1`");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn cargo_spec_starts_a_server_and_leaves_nothing_behind() {
    let standalone_only = format!("runOn: [{{topology: [single]}}]\n{CONNECTS}");
    let project = project(
        "throwaway",
        "timeout = \"1h\"",
        &[("any", "", CONNECTS), ("standalone", "", &standalone_only), ("sleeps", "", SLEEPS)],
    );
    fs::create_dir(project.path("tmp")).unwrap();
    let cargo_spec = |line: &str| {
        let mut command = project.command(line);
        let path =
            format!("{}:{}", MONGOD.parent().unwrap().display(), std::env::var("PATH").unwrap());
        command.env("PATH", path).env("TMPDIR", project.path("tmp"));
        command
    };
    let in_temporary_folder = || {
        fs::read_dir(project.path("tmp"))
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .collect::<Vec<_>>()
    };
    let results = [("s::any", "ok"), ("s::standalone", "ignored, needs topology single")];
    run(&mut cargo_spec("cargo spec test -- --skip sleeps"))
        .succeeded()
        .shows(&results)
        .says("replicaset");
    run(&mut cargo_spec("cargo spec test -- --skip sleeps"))
        .succeeded()
        .shows(&results)
        .omits("Compiling");
    run(&mut cargo_spec("cargo spec nextest run --topology single standalone"))
        .succeeded()
        .says("1 passed")
        .says("throwaway spec::s       1");
    assert_eq!(run(&mut cargo_spec("cargo spec test --no-such-flag")).code, Some(1));
    assert!(in_temporary_folder().is_empty());

    // Ctrl-C signals the whole group.
    let mut command = cargo_spec("cargo spec test --topology single sleeps");
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let mut interrupted = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(interrupted.stdout.take().unwrap()).lines();
    lines.find(|line| line.as_ref().unwrap() == "running 1 test").unwrap().unwrap();
    let mongod = in_temporary_folder()
        .iter()
        .find_map(|folder| fs::read_to_string(folder.join("0/mongod.lock")).ok())
        .unwrap();
    signal("INT", format!("-- -{}", interrupted.id()));
    assert_eq!(interrupted.wait().unwrap().code(), Some(130));
    assert!(in_temporary_folder().is_empty());
    run(Command::new("sh").args(["-c", &format!("kill -0 {mongod}")])).failed();
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn an_archive_runs_in_partitions_with_no_source_tree_and_a_server_each() {
    let cases = ["a", "b", "c", "d"].map(|name| (name, REFUSE_ALL, IS_REFUSED));
    let (builder, machine) = (project("archived", "", &cases), Project::empty());
    let declaration = run(builder
        .command("cargo spec env --format json --topology single --mongod")
        .arg(&*MONGOD));
    let declaration: Value = serde_json::Deserializer::from_str(&declaration.succeeded().text)
        .into_iter()
        .next()
        .unwrap()
        .unwrap();
    let mut archive = builder.command("cargo nextest archive --archive-file");
    run(archive
        .arg(machine.path("tests.tar.zst"))
        .env("SPEC_SERVER", declaration["SPEC_SERVER"].as_str().unwrap()))
    .succeeded();
    drop(builder);

    // Nextest asks only that a manifest exist where the workspace is said to be.
    machine.write("Cargo.toml", "");
    for (partition, passed) in [("count:1/2", "3 passed"), ("count:2/2", "2 passed")] {
        let line = format!(
            "cargo spec nextest run --topology single --archive-file tests.tar.zst --workspace-remap . --partition {partition} --mongod"
        );
        run(machine.command(&line).arg(&*MONGOD)).succeeded().says(passed);
    }
}
