//! The runner behind load balancers: those of `cargo spec`, and haproxy.

use std::net::{TcpListener, TcpStream};
use std::process::{Command, Stdio};

use serde_json::json;
use spec_conformance::{is_on, repository, run, upstream, wait_until};
use spec_runtime::__private::Admin;

use crate::routers::{cluster_project, passes};
use crate::served::Served;
use crate::servers::project;

/// For each router, its own `host:port`, its port for balancers, and a connection to the first.
fn routers(server: &Served) -> Vec<(String, String, Admin)> {
    let router = |_| {
        // Each new connection goes to the next router.
        let balanced = Admin::connect_anew(&server.variables["MULTI_MONGOS_LB_URI"]);
        let options =
            balanced.unwrap().run("admin", json!({ "getCmdLineOpts": 1 })).unwrap()["parsed"]
                .take();
        let address =
            format!("127.0.0.1:{}", options["net"]["port"]["$numberInt"].as_str().unwrap());
        let admin = Admin::connect(&format!("mongodb://{address}")).unwrap();
        (address, options["setParameter"]["loadBalancerPort"].as_str().unwrap().to_owned(), admin)
    };
    let routers: Vec<_> = (0..2).map(router).collect();
    assert_ne!(routers[0].0, routers[1].0);
    routers
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_fail_point_is_off_on_every_router_and_any_way_of_naming_them_will_do() {
    let project = cluster_project("balanced");
    let server = Served::start(&project, "--topology load-balanced");
    let (binary, routers) = (server.build(&project), routers(&server));
    let count_on = || routers.iter().filter(|(.., admin)| is_on(admin, "failCommand")).count();
    for _ in 0..4 {
        for test in ["o::pass_fail_point_off_on_every_router", "a_sets_it", "b_does_not_meet_it"] {
            passes(&server, &project, &binary, test);
            assert_eq!(count_on(), 0, "after {test}");
        }
        let mut killed = server
            .command(&project, &format!("{binary} o::cluster::jams_a_router"))
            .spawn()
            .unwrap();
        wait_until(|| count_on() == 1);
        killed.kill().and_then(|()| killed.wait()).unwrap();
        passes(&server, &project, &binary, "o::pass_next_case_runs");
        assert_eq!(count_on(), 0, "after a killed run");
        // A fail point that fired on either router is not reported as idle.
        run(&mut server.command(&project, "cargo spec test --test spec fires_once"))
            .succeeded()
            .says("1 passed")
            .omits("never fired");
    }

    // Upstream's CI names the routers themselves in `MONGODB_URI`.
    let direct = format!("mongodb://{},{}/", routers[0].0, routers[1].0);
    let as_upstream = |line: &str| run(server.command(&project, line).env("MONGODB_URI", &direct));
    as_upstream("cargo spec env").succeeded().says(" load-balanced ");
    as_upstream("cargo spec env --topology sharded").succeeded().says(" sharded ");
    as_upstream(&format!("{binary} o::pass_fail_point_off_on_every_router"))
        .succeeded()
        .says("1 passed");

    for (.., admin) in &routers {
        admin.run("admin", json!({ "setParameter": 1, "requireApiVersion": true })).unwrap();
    }
    run(server
        .command(&project, "cargo spec test --test spec pass_next_case_runs")
        .env_remove("SPEC_SERVER"))
    .succeeded()
    .says("requireApiVersion=true")
    .says("1 passed");
}

#[test]
#[cfg_attr(not(all(server, upstream)), ignore = "needs SPEC_UPSTREAM and a server")]
fn upstreams_suite_passes_through_haproxy() {
    let project = project("proxied", "", &[]);
    let suite = format!(
        "#[spec_runtime::spec_tests(\"load-balancers/*.yml\", root = {:?}, known = {:?}, observes(logs, sdam, spans), \
         skip_operations(\"bulkWrite\" = \"none\", \"assertSession*\" = \"private\"))] \
         mod load_balancers {{ type Driver = official_driver::SpecDriver; }}",
        upstream(),
        repository().join("conformance/known/unified.yml"),
    );
    project.write("tests/spec.rs", suite);
    let server = Served::start(&project, "--topology load-balanced");
    let routers = routers(&server);
    let listeners = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let addresses = listeners.map(|listener| listener.local_addr().unwrap());
    let mut config =
        "defaults\n mode tcp\n timeout connect 10s\n timeout client 10m\n timeout server 10m\n"
            .to_owned();
    for (index, address) in addresses.iter().enumerate() {
        config += &format!("listen balancer{index}\n bind {address}\n balance roundrobin\n");
        for (_, port, _) in &routers[..=index] {
            config += &format!(" server router{port} 127.0.0.1:{port} send-proxy-v2\n");
        }
    }
    project.write("haproxy.cfg", config);
    let haproxy = Command::new("haproxy")
        .args(["-db", "-f"])
        .arg(project.path("haproxy.cfg"))
        .stdin(Stdio::null())
        .spawn();
    let mut haproxy = haproxy.expect("haproxy is on PATH; scripts/test installs it");
    wait_until(|| {
        haproxy.try_wait().unwrap().is_some() || TcpStream::connect(addresses[0]).is_ok()
    });
    let [single, multi] =
        addresses.map(|address| format!("mongodb://{address}/?loadBalanced=true"));
    let variables = [
        ("MONGODB_URI", &single),
        ("SINGLE_MONGOS_LB_URI", &single),
        ("MULTI_MONGOS_LB_URI", &multi),
    ];
    let through_haproxy = run(project.command("cargo spec test --test spec").envs(variables));
    haproxy.kill().and_then(|()| haproxy.wait()).unwrap();
    let through_ours = run(&mut server.command(&project, "cargo spec test --test spec"));
    assert_eq!(through_haproxy.succeeded().results(), through_ours.succeeded().results());
    assert!(through_haproxy.results().values().filter(|result| **result == "ok").count() > 34);
}
