//! `--failed`, which runs again what a report has as red or not run.

use serde_json::{Value, json};
use spec_conformance::{Output, Project, run};

use crate::cell_file::featured;
use crate::other_suites::project;
use crate::runs::report;

fn mended(project: &Project, line: &str) -> Output {
    run(project.command(line).env("MENDED", "1"))
}

/// The label of each cell of a report, with every test that has a result there.
fn results(report: &Value) -> Value {
    let of_cell = |cell: &Value| {
        let cases = cell["suites"].as_object().unwrap().values().map(|suite| &suite["cases"]);
        let tests =
            cases.chain([&cell["other_tests"]]).flat_map(|all| all.as_object().unwrap().keys());
        json!([cell["label"], std::collections::BTreeSet::from_iter(tests)])
    };
    report["cells"]
        .as_array()
        .map_or_else(|| json!([of_cell(report)]), |all| all.iter().map(of_cell).collect())
}

#[test]
fn only_what_was_red_runs_again_in_the_cells_where_it_was() {
    let project = featured("rerun-cells");
    for runner in ["test", "nextest run"] {
        project.run(&format!("cargo spec {runner} --matrix --report red.json")).failed();
        let again = format!("cargo spec {runner} --matrix --failed red.json --report again.json");
        project.run(&again).failed();
        mended(&project, &again).succeeded().says("is only a part");
        let saved = report(&project, "again.json");
        assert_eq!(results(&saved), json!([[null, ["s::bare"]], ["small", ["s::packed"]]]));
        assert_eq!(saved["cells"][0]["parts"][0]["rerun"], true);
        // It cannot pass for a whole run.
        project.run("cargo spec report again.json --check").failed().says("did not run");
    }
    project.run("cargo spec test --failed red.json").failed().says("add --matrix");
    mended(&project, "cargo spec test --failed red.json --cell *small")
        .succeeded()
        .says("no server is red too");
    project.run("cargo spec bless --matrix --failed red.json").failed().says("remove --failed");
    project
        .run("cargo spec test --matrix --failed again.json --report red.json")
        .succeeded()
        .says("Nothing runs again");
    assert_eq!(results(&report(&project, "red.json")), json!([[null, []], ["small", []]]));
    project.run("cargo spec report red.json --check").failed();
}

#[test]
fn tests_that_never_ran_run_again_and_one_that_is_gone_is_not_forgotten() {
    let project = project("rerun-targets", "", "#[test] fn same() {} #[test] fn later() {}");
    project.edit("Cargo.toml", "doctest = false", "");
    project.write("src/lib.rs", "//! ```\n//! assert!(std::env::var(\"DOC\").is_err());\n//! ```");
    project.write(
        "tests/first.rs",
        r#"#[test] fn same() { std::env::var("MENDED").unwrap(); } #[test] fn fine() {}"#,
    );
    let again = "cargo spec test --failed red.json --report again.json";
    let rerun = || results(&report(&project, "again.json"))[0][1].take();

    // Cargo stops after the first binary.
    project.run("cargo spec test --no-server --report red.json").failed();
    mended(&project, again).succeeded();
    let same = ["same (rerun-targets first)", "same (rerun-targets spec)"];
    assert_eq!(rerun(), json!(["later", same[0], same[1], "src/lib.rs - (line 1)"]));

    project.run("cargo spec test --no-server --no-fail-fast --report red.json").failed();
    for line in [again, &again.replace("test", "nextest run")] {
        mended(&project, line).succeeded();
        assert_eq!(rerun(), json!([same[0]]));
    }
    mended(&project, &format!("{again} fine")).failed().says("1 chosen test did not run");
    project.edit("tests/first.rs", "#[test]", "#[test] #[ignore]");
    mended(&project, again).failed().says("1 chosen test did not run");
    project.edit("tests/first.rs", "#[ignore] fn same", "fn renamed");
    project.run(again).failed().says("1 chosen test did not run");

    let first = project.read("tests/first.rs");
    project
        .write("tests/first.rs", "broken")
        .run("cargo spec test --no-server --report red.json")
        .failed();
    mended(project.write("tests/first.rs", first), again).succeeded();
    assert_eq!(rerun().as_array().unwrap().len(), 5);
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_report_names_the_servers_to_start_again() {
    let source = r#"#[test] fn t() { assert!(!std::env::var("SPEC_SERVER").unwrap().contains("single auth")) }"#;
    let project = project("rerun-servers", "", source);
    project
        .run("cargo spec test --mongodb 8.0 --topology replicaset,single --auth --report r.json")
        .failed();
    project
        .run("cargo spec test --failed r.json --mongodb 7.0")
        .failed()
        .says("has none of the cells");
    project.run("cargo spec test --failed r.json --report again.json").failed();
    let again = report(&project, "again.json");
    assert_eq!(
        (&again["cell"], &again["total"]["failed"]),
        (&report(&project, "r.json")["cells"][1]["cell"], &json!(1))
    );
}
