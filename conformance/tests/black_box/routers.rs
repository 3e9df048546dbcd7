//! The runner on real sharded clusters.

use std::process::Stdio;

use serde_json::{Value, json};
use spec_conformance::{Output, Project, faults, is_on, run, wait_until};
use spec_runtime::__private::Admin;

use crate::served::Served;
use crate::servers::project;

/// A crate that runs the faults about deployments as `o` on the official driver, and `routers/` as
/// `t` on an adapter that lacks `advance_cluster_time` and names a router that does not exist.
pub(crate) fn cluster_project(name: &str) -> Project {
    let project = project(name, "", &[]);
    project
        .copy(&faults().join("deployments"), "spec-files")
        .copy(&faults().join("routers"), "tests/routers");
    project.write("tests/spec.rs", include_str!("../../faults/routers/spec.rs"));
    project
}

/// Runs the tests that `filter` names, of which there must be some.
pub(crate) fn passes(server: &Served, project: &Project, binary: &str, filter: &str) {
    run(&mut server.command(project, &format!("{binary} {filter}"))).succeeded().omits(" 0 passed");
}

fn routers(server: &Served) -> Vec<String> {
    let hosts = server.uri.trim_start_matches("mongodb://").trim_end_matches('/');
    hosts.split(',').map(|host| format!("mongodb://{host}/")).collect()
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn fail_points_and_turns_cover_the_whole_cluster() {
    let project = cluster_project("routed");
    let server = Served::start(&project, "--topology sharded");
    let (binary, routers) = (server.build(&project), routers(&server));
    let second = Admin::connect(&routers[1]).unwrap();
    let test = |filter: &str| server.command(&project, &format!("{binary} {filter}"));

    for unknown in ["o::fail_misspelt_fail_point", "o::cluster::only_mongod_has_it"] {
        run(&mut test(unknown)).failed().says("1 failed").omits("teardown failed");
        passes(&server, &project, &binary, "o::pass_next_case_runs");
    }
    run(&mut test("t::targeted"))
        .failed()
        .says("is pinned to \"nowhere:1\", which is not a router");

    for commands in [json!(["listCollections"]), json!(["hello", "isMaster"])] {
        let data = json!({ "failCommands": commands, "closeConnection": true });
        second
            .run(
                "admin",
                json!({ "configureFailPoint": "failCommand", "mode": "alwaysOn", "data": data }),
            )
            .unwrap();
        passes(&server, &project, &binary, "o::pass_next_case_runs");
        assert!(!is_on(&second, "failCommand"), "a stray on {commands} stayed");
    }

    // Each run knows only its own router. The second can end only after the first has.
    // The holder is the second case of its process, which no longer asks for the cluster's id.
    let two_cases = "--test-threads 1 o::cluster::finds_its_data o::cluster::holds_a_fail_point";
    let mut holder = test(two_cases).env("MONGODB_URI", &routers[0]).spawn().unwrap();
    wait_until(|| server.is_on("failCommand"));
    run(test("o::pass_next_case_runs").env("MONGODB_URI", &routers[1])).succeeded();
    assert!(!server.is_on("failCommand"), "the runs did not take turns");
    assert!(holder.wait().unwrap().success());

    // A router that has not heard of the new collection would start its transaction before it.
    for _ in 0..5 {
        passes(&server, &project, &binary, "t::transactions");
    }
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn no_case_sees_the_one_before_it() {
    let project = cluster_project("fresh");
    let stale = project.read("spec-files/fail-snapshot-reads-the-previous-case.yml");
    project.write("spec-files/previous.yml", stale.replace("_id: 7", "_id: 6"));
    project.write("spec-files/current.yml", stale.replace("_id: 6", "_id: 7"));
    let server = Served::start(&project, "--topology sharded");
    let binary = server.build(&project);

    // The runner loads through the first router, and the driver picks either.
    for _ in 0..8 {
        passes(&server, &project, &binary, "o::previous");
        run(&mut server.command(&project, &format!("{binary} o::fail_snapshot")))
            .failed()
            .says("expectResult[0]._id");
        passes(&server, &project, &binary, "o::previous");
        passes(&server, &project, &binary, "o::current");
    }

    // Neither a collection's options nor its indexes show this.
    passes(&server, &project, &binary, "o::cluster::finds_its_data");
    let filter = json!({ "planCacheSetFilter": "items", "query": { "x": 1 }, "indexes": ["_id_"] });
    let filters = || {
        let listing = server.admin.run("cluster", json!({ "planCacheListFilters": "items" }));
        listing.unwrap()["filters"].as_array().unwrap().len()
    };
    server.admin.run("cluster", filter).unwrap();
    assert_eq!(filters(), 1);
    passes(&server, &project, &binary, "o::cluster::finds_its_data");
    assert_eq!(filters(), 0);
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_case_waits_for_every_member_of_the_shard() {
    let project = cluster_project("lagging");
    let server = Served::start(&project, "--topology sharded --members 3");
    let binary = server.build(&project);
    let shard =
        server.ask(json!({ "listShards": 1 }))["shards"][0]["host"].as_str().unwrap().to_owned();
    let members = shard.split_once('/').unwrap().1.split(',');
    let (primary, secondaries): (Vec<_>, Vec<_>) =
        members.map(|member| Admin::connect(&format!("mongodb://{member}")).unwrap()).partition(
            |member| member.run("admin", json!({ "isMaster": 1 })).unwrap()["ismaster"] == true,
        );
    let lag = |mode| {
        secondaries[0]
            .run("admin", json!({ "configureFailPoint": "rsSyncApplyStop", "mode": mode }))
            .unwrap()
    };

    lag("alwaysOn");
    let mut reader = server
        .command(&project, &format!("{binary} finds_its_data"))
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let is_waiting = json!({ "currentOp": 1, "command.delete": "spec-runtime-nothing" });
    wait_until(|| {
        assert_eq!(reader.try_wait().unwrap(), None, "the case did not wait for the member");
        primary[0].run("admin", is_waiting.clone()).unwrap()["inprog"] != Value::Array(Vec::new())
    });
    lag("off");
    Output::from(reader.wait_with_output().unwrap()).succeeded().says("1 passed");
}
