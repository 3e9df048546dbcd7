//! No case passes once any process of its deployment is gone, even if it expects an error.

use spec_conformance::{MONGOD, faults, run};

use crate::servers::project;

/// Has `victim` sent `signal` during the first of two cases, in the deployment that `flags` describe.
fn fails_both_cases(name: &str, flags: &str, victim: &str, signal: &str) {
    let project = project(name, "", &[]);
    project.copy(&faults().join("lost"), "tests/lost");
    project.write("tests/spec.rs", include_str!("../../faults/lost/spec.rs"));
    let mut test = project.command(&format!("cargo spec test {flags} --test spec --mongod"));
    test.arg(&*MONGOD).envs([("VICTIM", victim), ("SIGNAL", signal), ("RUST_TEST_THREADS", "2")]);
    run(&mut test).failed().says("the server was lost during the case").shows(&[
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
