//! Nothing that breaks the unified format's schema is accepted.

use spec_conformance::{Fixture, cargo_spec, official, run, upstream};

const FOLDER: &str = "unified-test-format/invalid";

#[test]
fn check_refuses_every_file() {
    let output = run(cargo_spec().args(["check", "--strict"]).arg(upstream().join(FOLDER)));
    output.failed().says("checked 266 files");
    for fixture in Fixture::all(&upstream(), &format!("{FOLDER}/*.json")) {
        output.says(&format!("{}:", fixture.path));
    }
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn no_case_passes() {
    for fixture in Fixture::all(&upstream(), &format!("{FOLDER}/*.json")) {
        let loaded = fixture.load(&fixture.document);
        let outcomes: Vec<_> =
            loaded.entries().map(|entry| loaded.run(&entry, &official())).collect();
        assert!(!outcomes.is_empty() && outcomes.iter().all(Result::is_err), "{}", fixture.path);
    }
}
