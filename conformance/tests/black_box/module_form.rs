//! `#[spec_tests]` on a module, with no server.

use spec_conformance::{Project, repository, run, upstream};

const MINI: &str = "mini-driver.path = '$REPO/examples/mini-driver'";

fn suite(name: &str, arguments: &str) -> String {
    format!(
        "#[spec_runtime::spec_tests({arguments})] mod {name} {{ type Driver = mini_driver::SpecDriver; }}\n"
    )
}

#[test]
#[cfg_attr(not(upstream), ignore = "needs SPEC_UPSTREAM")]
fn an_outside_crate_gets_the_promised_counts() {
    let project = Project::new("outside", MINI);
    let folders = [
        ("cmap", 26, 7),
        ("cmap-draft", 22, 0),
        ("server-selection", 103, 0),
        ("max-staleness", 32, 0),
    ];
    let suites = folders.map(|(folder, ..)| {
        suite(&folder.replace('-', "_"), &format!("\"{folder}/**\", root = {:?}", upstream()))
    });
    project.write("tests/spec.rs", suites.concat());
    let output = project.run("cargo test -- --skip suite_is_current");
    for (folder, passed, ignored) in folders {
        let count = |start: &str| {
            let prefix = format!("{}::", folder.replace('-', "_"));
            output
                .results()
                .iter()
                .filter(|(name, result)| name.starts_with(&prefix) && result.starts_with(start))
                .count()
        };
        assert_eq!(
            (count("ok"), count("ignored, needs a server")),
            (passed, ignored),
            "{folder}: {}",
            output.text
        );
    }
    output.succeeded();
}

#[test]
fn a_failure_reads_like_a_compiler_error() {
    let project = Project::new("failure", MINI);
    project
        .copy(&repository().join("spec-files/cmap"), "spec-files/cmap")
        .write("tests/spec.rs", suite("cmap", r#""cmap/idle*""#));
    project.run("cargo test").succeeded();
    project.edit(
        "spec-files/cmap/idle-connection-is-replaced.yml",
        "reason: idle",
        "reason: stale",
    );
    run(project.command("cargo test").env("RUST_BACKTRACE", "1"))
        .says("events[3].reason does not match\n  --> spec-files/cmap/idle-connection-is-replaced.yml:21:5\n")
        .says("  expected: \"stale\"\n    actual: \"idle\"\n\nevents (ignored ones marked -):\n-  0 ")
        .says("\n>  8 ")
        .says("\n\nrerun: cargo test -p failure --test spec -- --exact cmap::idle_connection_is_replaced\n")
        .omits("backtrace");
}

#[test]
fn ok_is_never_shown_for_a_case_that_did_not_pass_and_the_report_agrees() {
    let project = Project::new("verdicts", MINI);
    let unit = |operations: &str| format!("{{style: unit, operations: [{operations}]}}");
    for (name, fixture) in [
        ("good", unit("")),
        ("fixed", unit("")),
        ("skipped", unit("{name: checkOut}")),
        ("known", unit("{name: checkOut}")),
        ("hangs", unit("{name: waitForEvent, event: ConnectionReady, count: 1}")),
        ("remote", "{style: integration, operations: []}".to_owned()),
    ] {
        project.write(&format!("spec-files/{name}.yml"), fixture);
    }
    let options = r#""*.yml", timeout = "2s", skip("skipped" = "a|b"), expect_fail("{fixed,known,hangs,remote}" = "a bug")"#;
    project.write("tests/spec.rs", suite("s", options));
    let no_server = "needs a server: run `cargo spec test`, or set SPEC_SERVER and MONGODB_URI";
    let output = project.run("cargo spec test --no-server --report out/r.json --report=r.md");
    assert_eq!(output.code, Some(101));
    output
        .shows(&[
            ("s::good", "ok"),
            ("s::fixed - should panic", "FAILED"),
            ("s::skipped", "ignored, a|b"),
            ("s::known - should panic", "ok"),
            ("s::hangs - should panic", "FAILED"),
            ("s::remote", &format!("ignored, {no_server}")),
        ])
        .says("Remove them from the attribute's `expect_fail`")
        .says("verdicts spec::s       2       1                  1        2\n    1 expected to fail: a bug\n    1 ignored: a|b\n");

    let read = |name| std::fs::read_to_string(project.path(name)).unwrap();
    let report: serde_json::Value = serde_json::from_str(&read("out/r.json")).unwrap();
    assert_eq!(report["ok"], false);
    assert_eq!(
        report["total"],
        serde_json::json!({ "passed": 2, "failed": 1, "expected_failures": 1, "ignored": 2, "not_run": 0 })
    );
    assert_eq!(report["suites"]["verdicts spec::s"]["failed_tests"], serde_json::json!(["hangs"]));
    assert!(
        read("r.md").contains("| `verdicts spec::s` | 2 | 1 | 1 | 2 |")
            && read("r.md").contains("- 1 ignored: `a|b`")
    );

    // Editors run ignored tests, so each keeps its real body.
    project
        .run("cargo test -- --ignored")
        .shows(&[("s::skipped", "FAILED"), ("s::remote - should panic", "FAILED")])
        .says("add `features = [\"server\"]`");
    run(project.command("cargo test suite_is_current").env("MONGODB_URI", "mongodb://unused"))
        .failed()
        .says("but SPEC_SERVER was not");
    run(project.command("cargo test remote").env("SPEC_SERVER", "6.0.5 single")).shows(&[(
        "s::remote",
        "ignored, needs a server: turn on the `server` feature of spec-runtime",
    )]);
    run(project.command("cargo test").env("SPEC_SERVER", "6.0.5 replica"))
        .failed()
        .says("SPEC_SERVER is malformed");
}

#[test]
fn a_format_behind_a_feature_names_it() {
    let project = Project::new("feature", MINI);
    project
        .write("spec-files/a.yml", "{schemaVersion: '1.0', tests: [{}]}")
        .write("tests/spec.rs", suite("s", r#""*""#));
    project
        .run("cargo test")
        .says("add `features = [\"unified\"]`")
        .says("due to 1 previous error");
}

#[test]
fn a_format_whose_feature_is_off_fails_alone_and_names_it() {
    let project = Project::new("featureless", "");
    project
        .write("spec-files/topology.yml", "uri: x\nphases: []")
        .write(
            "spec-files/corpus.yml",
            "bson_type: '0x01'\ndecodeErrors: [{bson: '00'}, {bson: '01'}]",
        )
        .write(
            "tests/spec.rs",
            r#"#[spec_runtime::spec_tests("*.yml")] mod s { type Driver = (); }"#,
        );
    project
        .run("cargo test --test spec")
        .shows(&[("s::topology", "FAILED"), ("s::corpus", "FAILED")])
        .says(r#"features = ["sdam"]"#)
        .says(r#"features = ["bson-corpus"]"#);
}
