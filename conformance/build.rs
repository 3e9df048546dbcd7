//! Tells the tests what they have to work with, so that one which lacks it is ignored and not passed.

use std::env;

use spec_planner::mongodb::server::ServerFacts;

fn main() {
    let declared = variable("SPEC_SERVER");
    let server = declared.as_ref().and_then(|text| text.parse::<ServerFacts>().ok());
    cfg("upstream", variable("SPEC_UPSTREAM").is_some());
    cfg("suites", variable("SPEC_SUITES").is_some());
    // Under `any` the tests are to have a server, and fail if they have none.
    cfg("server", declared.is_some());
    cfg("before_4_4_7", server.is_some_and(|server| server.version < "4.4.7".parse().unwrap()));
}

fn variable(name: &str) -> Option<String> {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).ok().filter(|value| !value.is_empty())
}

fn cfg(name: &str, is_set: bool) {
    println!("cargo::rustc-check-cfg=cfg({name})");
    if is_set {
        println!("cargo::rustc-cfg={name}");
    }
}
