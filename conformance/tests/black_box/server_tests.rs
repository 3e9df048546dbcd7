//! `#[server_test]`: tests that are written by hand.

use serde_json::Value;
use spec_conformance::{MONGOD, Mongod, Project, is_on, run, wait_until};

use crate::init::reuse_the_workspaces_build;

const PRELUDE: &str = r#"
#![forbid(unsafe_code)]
use spec_runtime::serde_json::{Value, json};
use spec_runtime::{Deployment, server_test};

fn refuse(command: &str) -> Value {
    json!({ "configureFailPoint": "failCommand", "mode": "alwaysOn", "data": { "failCommands": [command], "errorCode": 8 } })
}
"#;

pub(crate) fn project(name: &str, source: &str) -> Project {
    let project = Project::empty();
    project.package("", name, "2024", "spec-runtime = { path = '$REPO/spec-runtime', features = ['server'] }\ntokio = { version = '1', features = ['macros', 'rt-multi-thread', 'time'] }\n");
    reuse_the_workspaces_build(&project, "Cargo.toml");
    project.write("tests/spec.rs", [PRELUDE, source].concat());
    project
}

const VERDICTS: &str = r#"
    #[server_test]
    fn counts(server: &Deployment) {
        #![deny(warnings)]
        #![allow(unused)]
        let never_used = 1;
        server.load_collection("hand", "k", [json!({ "_id": 1 })]);
        assert_eq!(server.run_command("hand", json!({ "count": "k" }))["n"], 1);
        let first = server.fail_point(refuse("distinct"));
        let second = server.fail_point(refuse("find"));
        drop(first);
        let parameter = json!({ "getParameter": 1, "failpoint.failCommand": 1 });
        let mode = || server.run_command("admin", parameter.clone())["failpoint.failCommand"]["mode"].clone();
        assert_eq!((mode(), second.times_entered()), (json!(1), 0));
        drop(second);
        assert_eq!(mode(), 0);
    }
    #[server_test] #[tokio::test]
    async fn below(server: &Deployment) -> Result<(), String> { drop(server.fail_point(refuse("find"))); Ok(()) }
    #[tokio::test] #[server_test]
    async fn above(server: &Deployment) { tokio::task::yield_now().await; assert!(server.uri().starts_with("mongodb://")) }
    #[server_test] #[should_panic(expected = "this")]
    fn panics(server: &Deployment) { std::mem::forget(server.fail_point(refuse("count"))); panic!("this") }
    #[server_test] #[should_panic]
    fn misuses(server: &Deployment) { server.run_command("admin", refuse("count")); }
    #[server_test]
    fn errs(_: &Deployment) -> Result<(), &'static str> { Err("because") }
    #[server_test(timeout = "2s")]
    fn hangs(server: &Deployment) { let _on = server.fail_point(refuse("count")); std::thread::sleep(std::time::Duration::from_secs(3)) }
    #[server_test(max_version = "4.2")] fn old(_: &Deployment) {}
    #[server_test(max_version = "8.0", auth = false)] fn series(_: &Deployment) {}
    mod inner { #[spec_runtime::server_test(topology("sharded"), auth)] fn routed(_: &super::Deployment) {} }
    #[server_test] #[ignore]
    fn is_killed(server: &Deployment) { let _on = server.fail_point(refuse("count")); loop { std::thread::park() } }
"#;

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn every_ending_is_reported_and_leaves_no_fail_point_on() {
    let (project, server) = (project("by-hand", VERDICTS), Mongod::start(""));
    let on_server = |line: &str| {
        let mut command = project.command(line);
        command.env("MONGODB_URI", server.uri()).env("SPEC_SERVER", "8.0 single");
        command
    };
    let output = run(&mut on_server("cargo spec test --test spec --report r.json"));
    output
        .failed()
        .says("because")
        .says("timed out after 2s")
        .says("use `fail_point`")
        .omits("warning")
        .shows(&[
            ("counts", "ok"),
            ("below", "ok"),
            ("above", "ok"),
            ("panics - should panic", "ok"),
            ("series", "ok"),
            ("misuses - should panic", "FAILED"),
            ("errs", "FAILED"),
            ("hangs", "FAILED"),
            ("is_killed", "ignored"),
            ("old", "ignored, needs server 4.2 or earlier"),
            ("inner::routed", "ignored, needs topology sharded"),
        ]);
    assert!(!is_on(&server.admin, "failCommand"));
    let report = |name| serde_json::from_str::<Value>(&project.read(name)).unwrap();
    assert_eq!(
        report("r.json")["total"],
        serde_json::json!({ "passed": 5, "failed": 3, "expected_failures": 0, "ignored": 3, "not_run": 0 })
    );
    let routed = &report("r.json")["suites"]["by-hand spec::inner"]["cases"]["inner::routed"];
    assert_eq!(
        (&routed["file"], &routed["reason"]),
        (&"tests/spec.rs".into(), &"needs topology sharded".into())
    );
    run(&mut on_server("cargo spec nextest run --no-fail-fast --test spec --report n.json"))
        .failed();
    assert_eq!(report("n.json")["total"], report("r.json")["total"]);

    let built = run(&mut on_server("cargo test --test spec --no-run"));
    let binary = |arguments: &str| on_server(&format!("{} {arguments}", built.executable()));
    run(&mut binary("--ignored --exact old")).failed().says("cannot run: it needs server 4.2");
    let mut killed =
        binary("--ignored is_killed").stdout(std::process::Stdio::null()).spawn().unwrap();
    wait_until(|| is_on(&server.admin, "failCommand"));
    killed.kill().and_then(|()| killed.wait()).unwrap();
    run(&mut binary("--exact counts")).succeeded();

    project
        .run("cargo test --test spec")
        .succeeded()
        .says("0 passed; 0 failed; 11 ignored")
        .says("counts ... ignored, needs a server");

    // A server is named, and the tests were built for none.
    let undeclared = |line: &str| run(project.command(line).env("MONGODB_URI", server.uri()));
    for runner in ["cargo test --test spec", "cargo nextest run --no-tests pass --test spec"] {
        undeclared(runner).failed().says("MONGODB_URI is set, but SPEC_SERVER was not");
        undeclared(&format!("{runner} is_killed")).succeeded();
    }
    undeclared("cargo test --test spec -- --include-ignored --exact counts")
        .succeeded()
        .says("1 passed");
    undeclared("cargo spec test --no-server --test spec").succeeded().says("11 ignored");
}

const ELECTIONS_AND_LOADS: &str = r#"
    #[server_test]
    fn follows_the_primary(server: &Deployment) {
        let ask = |command| server.run_command("admin", command);
        let old = server.hosts()[0].clone();
        ask(json!({ "replSetStepDown": 5, "secondaryCatchUpPeriodSecs": 4 }));
        server.load_collection("hand", "k", [json!({ "_id": 1 })]);
        let hosts = server.hosts();
        assert!(hosts[0] != old && hosts.contains(&old) && hosts.len() == 3, "{old} {hosts:?}");
        assert_eq!(ask(json!({ "isMaster": 1 }))["me"], hosts[0]);
        let _on = server.fail_point(refuse("distinct"));
        assert_eq!(ask(json!({ "getParameter": 1, "failpoint.failCommand": 1 }))["failpoint.failCommand"]["mode"], 1);
    }
    #[server_test]
    fn has_upstreams_parameters(server: &Deployment) {
        let reply = server.run_command("admin", json!({ "getParameter": "*" }));
        assert_eq!([&reply["maxTransactionLockRequestTimeoutMillis"], &reply["periodicNoopIntervalSecs"]], [25, 1]);
    }
    #[server_test(timeout = "120s")]
    fn loads_more_than_one_command_holds(server: &Deployment) {
        for (count, bytes) in [(120_000, 0), (20, 1 << 20)] {
            server.load_collection("hand", "big", (0..count).map(|id| json!({ "_id": id, "text": "x".repeat(bytes) })));
            assert_eq!(server.run_command("hand", json!({ "count": "big" }))["n"], count);
        }
    }
    #[cfg(target_os = "linux")]
    #[server_test]
    fn only_the_servers_may_open_more_files(server: &Deployment) {
        let soft_limit = |process: &str| -> u64 {
            let limits = std::fs::read_to_string(format!("/proc/{process}/limits")).unwrap();
            limits.split_once("Max open files").unwrap().1.split_whitespace().next().unwrap().parse().unwrap()
        };
        assert_eq!(soft_limit("self"), 256);
        assert!(soft_limit(&server.run_command("admin", json!({ "serverStatus": 1 }))["pid"].to_string()) >= 2048);
    }
"#;

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_deployment_follows_its_primary_loads_any_amount_and_is_set_up_as_upstreams() {
    let project = project("electing", ELECTIONS_AND_LOADS);
    let unlimited = project.command("cargo spec test --members 3 --test spec --mongod");
    let mut limited = project.command("sh -c");
    limited.arg("ulimit -Sn 256 && exec \"$0\" \"$@\"").arg(unlimited.get_program());
    run(limited.args(unlimited.get_args()).arg(&*MONGOD))
        .succeeded()
        .says("follows_the_primary ... ok")
        .says(" 0 ignored");
}

#[test]
#[cfg_attr(not(server), ignore = "needs the build of the `mongodb` crate that server tests share")]
fn a_mistake_is_one_error_at_its_own_tokens() {
    let mistakes = [
        (
            r#"#[server_test(min_verison = "4.4")] fn a(_: &Deployment) {}"#,
            15,
            "did you mean `min_version`",
        ),
        (r#"#[server_test(min_version = "new")] fn b(_: &Deployment) {}"#, 29, "is not a version"),
        (
            r#"#[server_test(topology("shared"))] fn c(_: &Deployment) {}"#,
            24,
            "did you mean `sharded`",
        ),
        (
            r#"#[server_test(min_version = "8.0", max_version = "7.0")] fn d(_: &Deployment) {}"#,
            36,
            "could never run",
        ),
        (r#"#[server_test] async fn e(_: &Deployment) {}"#, 16, "needs a runtime"),
        (r#"#[server_test] fn f() {}"#, 20, "takes one argument"),
    ];
    let project = project("mistaken", &mistakes.map(|(source, ..)| format!("{source}\n")).concat());
    let output = project.run("cargo test --test spec --no-run --message-format short");
    output.failed().says("due to 6 previous errors");
    for (index, (_, column, message)) in mistakes.iter().enumerate() {
        let place =
            format!("tests/spec.rs:{}:{column}: error", PRELUDE.lines().count() + 1 + index);
        assert!(
            output.text.lines().any(|line| line.starts_with(&place) && line.contains(message)),
            "{place} {message}\n{}",
            output.text
        );
    }
}
