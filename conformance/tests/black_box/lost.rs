//! No case passes once any process of its deployment is gone, even if it expects an error.

use spec_conformance::{MONGOD, Output, faults, run};

use crate::servers::project;

/// Has `victim` sent `signal` during the first of two cases, which `cargo spec` runs with `arguments`.
fn harmed(name: &str, arguments: &str, victim: &str, signal: &str) -> Output {
    let project = project(name, "", &[]);
    project.copy(&faults().join("lost"), "tests/lost");
    project.write("tests/spec.rs", include_str!("../../faults/lost/spec.rs"));
    let mut test = project.command(&format!("cargo spec {arguments} --test spec --mongod"));
    test.arg(&*MONGOD).envs([("VICTIM", victim), ("SIGNAL", signal), ("RUST_TEST_THREADS", "2")]);
    run(&mut test)
}

fn fails_both_cases(name: &str, flags: &str, victim: &str, signal: &str) {
    let output = harmed(name, &format!("test {flags}"), victim, signal);
    output.failed().says("the server was lost during the case").shows(&[
        ("harm", "ok"),
        ("o::lost::a_expects_an_error", "FAILED"),
        ("o::lost::b_comes_later", "FAILED"),
    ]);
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_secondary() {
    fails_both_cases("lost-secondary", "--members 3", "secondary", "KILL");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_secondary_when_each_case_has_its_own_process() {
    harmed("lost-apart", "nextest run -j2 --no-fail-fast --members 3", "secondary", "KILL")
        .says("the server was lost before the case")
        .says("2 passed, 2 failed");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn the_shard() {
    fails_both_cases("lost-shard", "--topology sharded", "shard", "KILL");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn the_config_server_behind_a_balancer() {
    fails_both_cases("lost-config", "--topology load-balanced", "config", "KILL");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_router_behind_a_balancer() {
    fails_both_cases("lost-router", "--topology load-balanced", "balanced router", "KILL");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_router_that_still_listens_while_it_shuts_down() {
    fails_both_cases("stopping-router", "--topology sharded", "router", "TERM");
}
