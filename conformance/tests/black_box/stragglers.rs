//! Work that goes on behind a test's back: its threads and tasks, and commands that a server is still running.

use serde_json::json;
use spec_conformance::{Mongod, Output, run, wait_until};

use crate::deployments::Binary;
use crate::served::Served;
use crate::{server_tests, servers};

const PANICS: &str = r#"
    use std::{thread, time::Duration};

    fn pause() { thread::sleep(Duration::from_millis(300)) }
    fn helper() { thread::Builder::new().name("writer".into()).spawn(|| assert_eq!(1, 2)).unwrap(); }

    mod lost {
        use super::*;
        #[server_test] fn thread(_: &Deployment) { thread::spawn(|| assert_eq!(1, 2)); pause() }
        #[server_test] fn helpers_thread(_: &Deployment) { helper(); pause() }
        #[server_test] fn blocked_on(_: &Deployment) { spec_runtime::block_on(async { tokio::spawn(async { assert_eq!(1, 2) }); }); pause() }
        #[server_test] #[tokio::test]
        async fn task(_: &Deployment) { tokio::spawn(async { assert_eq!(1, 2) }); tokio::task::yield_now().await }
        #[server_test] #[tokio::test(flavor = "multi_thread")]
        async fn workers_task(_: &Deployment) { tokio::spawn(async { assert_eq!(1, 2) }); pause() }
        #[server_test] #[should_panic(expected = "this")]
        fn before_the_expected_panic(_: &Deployment) { thread::spawn(|| assert_eq!(1, 2)); pause(); panic!("this") }
        #[server_test] #[should_panic]
        fn before_a_join(_: &Deployment) { thread::spawn(|| assert_eq!(1, 2)); pause(); thread::spawn(|| panic!()).join().unwrap() }
        #[server_test] #[should_panic]
        fn before_its_like(_: &Deployment) { thread::spawn(|| assert_eq!(1, 2)); pause(); assert_eq!(1, 2) }
        #[server_test]
        fn under_its_own_hook(_: &Deployment) { std::panic::set_hook(Box::new(|_| ())); thread::spawn(|| assert_eq!(1, 2)); pause() }
    }

    mod innocent {
        use super::*;
        static TURN: std::sync::Barrier = std::sync::Barrier::new(3);
        #[server_test] fn meanwhile(_: &Deployment) { TURN.wait(); TURN.wait(); }
        #[test] fn catches() { TURN.wait(); std::panic::catch_unwind(|| panic!()).unwrap_err(); TURN.wait(); }
        #[test] fn joins() { TURN.wait(); thread::spawn(|| panic!()).join().unwrap_err(); TURN.wait(); }
        #[server_test] #[tokio::test]
        async fn catches_its_own(_: &Deployment) { std::panic::catch_unwind(|| panic!()).unwrap_err(); }
        #[server_test] #[should_panic]
        fn passes_it_on(_: &Deployment) { thread::spawn(|| panic!("this")).join().unwrap() }
    }

    mod cut_short {
        use super::*;
        #[server_test(timeout = "1s")]
        fn a_never_stops_its_threads(server: &Deployment) { loop { server.run_command("admin", json!({ "ping": 1 })); pause() } }
        #[server_test] fn b_comes_later(_: &Deployment) {}
    }

    mod slow {
        use super::*;
        #[server_test(timeout = "1s")]
        fn a_goes_on(_: &Deployment) { while !std::path::Path::new("stop").exists() { pause() } }
        #[server_test] fn b_comes_later(_: &Deployment) {}
        #[test] fn c_outlasts_it() { while !std::path::Path::new("end").exists() { pause() } }
    }
"#;

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_panic_that_nobody_joins_fails_its_test_and_no_other() {
    let (project, server) = (server_tests::project("unjoined", PANICS), Mongod::start(""));
    let binary = Binary::of(&project, &server, "single");
    for threads in [1, 4] {
        binary
            .run(&server.uri(), &format!("lost:: --test-threads={threads}"))
            .says("0 passed; 9 failed")
            .says("panicked: assertion `left == right` failed");
    }
    binary.run(&server.uri(), "innocent:: --test-threads=4").succeeded().says("5 passed");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn no_test_gets_the_server_while_one_that_timed_out_goes_on() {
    let (project, server) = (server_tests::project("timed-out", PANICS), Mongod::start(""));
    let (binary, uri) = (Binary::of(&project, &server, "single"), server.uri());
    let fence = format!("/tmp/spec-runtime-127.0.0.1-{}.fence", server.port);
    let later = || binary.run(&uri, "slow::b");

    let first = binary.command(&uri, "slow:: --test-threads=1").spawn().unwrap();
    wait_until(|| std::fs::exists(&fence).unwrap());
    later().failed().says("the test `slow::a_goes_on` was given up on");
    // The first run's own second test has then had its turn too.
    later().failed();
    project.write("stop", "");
    wait_until(|| !std::fs::exists(&fence).unwrap());
    later().succeeded().says("1 passed");
    project.write("end", "");
    Output::from(first.wait_with_output().unwrap()).shows(&[
        ("slow::a_goes_on", "FAILED"),
        ("slow::b_comes_later", "FAILED"),
        ("slow::c_outlasts_it", "ok"),
    ]);

    binary.run(&uri, "cut_short:: --test-threads=1").says("0 passed; 2 failed");

    // The thread also ends with its process.
    std::fs::remove_file(project.path("stop")).unwrap();
    binary.run(&uri, "slow::a").failed();
    later().succeeded().says("1 passed");
}

/// The server tries each document of the batch again, long after it has closed the connection.
const CUT_OFF: &str = r#"
description: commands that outlive their connections
schemaVersion: "1.0"
createEntities:
  - client: {id: c}
  - database: {id: d, client: c, databaseName: late}
  - collection: {id: items, database: d, collectionName: items}
initialData: &untouched
  - {databaseName: late, collectionName: items, documents: [{_id: 0}]}
tests:
  - description: is cut off
    operations:
      - &cut {name: failPoint, object: testRunner, arguments: {client: c, failPoint: {configureFailPoint: onPrimaryTransactionalWrite, mode: alwaysOn, data: {failBeforeCommitExceptionCode: 1}}}}
      - &insert {name: insertMany, object: items, arguments: {ordered: false, documents: [DOCUMENTS]}, expectError: {isError: true}}
    outcome: *untouched
  - description: is cut off and switches off
    operations:
      - *cut
      - *insert
      - {name: failPoint, object: testRunner, arguments: {client: c, failPoint: {configureFailPoint: onPrimaryTransactionalWrite, mode: "off"}}}
    outcome: *untouched
  - description: is held up
    operations:
      - {name: failPoint, object: testRunner, arguments: {client: c, failPoint: {configureFailPoint: failCommand, mode: alwaysOn, data: {failCommands: [update], blockConnection: true, blockTimeMS: 3000}}}}
      - {name: updateOne, object: items, arguments: {filter: {$where: "sleep(1000) || true"}, update: {$set: {late: true}}}}
"#;

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_command_whose_client_has_gone_ends_before_its_case_does() {
    let project = servers::project("abandoned", "", &[]);
    let suite = r#"#[spec_runtime::spec_tests("*.yml")] mod o { type Driver = official_driver::SpecDriver; }"#;
    project.write("spec-files/late.yml", CUT_OFF.replace("DOCUMENTS", &["{}"; 500].join(",")));
    project.write("tests/spec.rs", suite);
    let server = Served::start(&project, "--topology replicaset");
    let binary = server.build(&project);
    let test = |filter: &str| server.command(&project, &format!("{binary} {filter}"));

    run(&mut test("is_cut_off")).succeeded().says("2 passed");
    run(test("is_held_up").env("SPEC_TIMEOUT", "2s")).failed().says("timed out");
    let written = server.admin.run("late", json!({ "count": "items", "query": { "late": true } }));
    assert_eq!(written.unwrap()["n"]["$numberInt"], "1");
}
