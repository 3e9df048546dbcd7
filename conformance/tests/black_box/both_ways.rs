//! Today's `cargo spec` works with the tests of each release, and each release's with today's tests.
//!
//! These need the repository's history. `scripts/check-compatibility` runs the first.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};
use spec_conformance::{Project, cargo_spec, repository, run, target_dir};

use crate::runs::report;

const RELEASES: [&str; 4] = ["ccd4e9d", "3c1efbc", "84f3bdd", "764bb77"];

/// A copy of the repository as it was at `release`. Its place is fixed, so that its build is kept.
fn checkout(release: &str) -> PathBuf {
    let folder = target_dir().join("releases").join(release);
    if !folder.join("Cargo.toml").exists() {
        std::fs::create_dir_all(&folder).unwrap();
        let unpack =
            format!("set -o pipefail; git archive {release} | tar --extract --directory \"$0\"");
        run(Command::new("bash").args(["-c", &unpack]).arg(&folder).current_dir(repository()))
            .succeeded();
    }
    folder
}

fn project_with(source: &Path, name: &str) -> Project {
    let project = Project::empty();
    let dependency =
        format!("spec-runtime.path = {:?}\n[workspace]\n", source.join("spec-runtime"));
    project.package("", name, "2024", &dependency);
    project
}

/// Runs `program` on tests that were built with the `spec-runtime` in `source`.
fn check(program: &Path, source: &Path, runner: &str) -> Value {
    let project = project_with(source, "ways");
    let suite = r#"#[spec_runtime::spec_tests("*.yml", skip("skipped" = "slow"), expect_fail("known" = "a bug"))]
        fn s(case: spec_runtime::Case) { assert!(case.value() == true || (case.value() == 1 && std::env::var("BROKEN").is_err())) }"#;
    project.write("tests/spec.rs", suite);
    for (name, value) in
        [("good", "true"), ("breaks", "1"), ("known", "false"), ("skipped", "false")]
    {
        project.write(&format!("spec-files/{name}.yml"), value);
    }
    let mut command = project.command("env");
    command.arg(program).args(runner.split(' ')).args([
        "--no-server",
        "--no-fail-fast",
        "--report",
        "r.json",
    ]);
    let counts = || {
        let total = report(&project, "r.json")["total"].take();
        ["passed", "failed", "expected_failures", "ignored"].map(|key| total[key].as_u64().unwrap())
    };
    run(&mut command).succeeded();
    assert_eq!(counts(), [2, 0, 1, 1], "{source:?}");
    run(command.env("BROKEN", "1")).failed();
    assert_eq!(counts(), [1, 1, 1, 1], "{source:?}");
    let saved = report(&project, "r.json");
    assert_eq!(saved["suites"]["ways spec::s"]["failed_tests"], json!(["breaks"]));
    project.run("cargo spec report r.json --check").failed().says("s::breaks");
    saved
}

/// Has `program` record a failure of tests that were built with the `spec-runtime` in `source`, and
/// then take it out again.
fn check_bless(program: &Path, source: &Path) {
    let project = project_with(source, "blessing-ways");
    let suite = r#"#[spec_runtime::spec_tests("*.yml", known = "known.yml")]
        fn s(case: spec_runtime::Case) { case.check("n", std::env::var("N").unwrap().parse::<u8>().unwrap()) }"#;
    project.write("tests/spec.rs", suite).write("spec-files/a.yml", "n: 1").write("known.yml", "");
    let bless =
        |n| run(project.command("env").arg(program).args(["bless", "--no-server"]).env("N", n));
    let test = |n| run(project.command("cargo test").env("N", n));
    bless("2").succeeded();
    test("2").succeeded();
    test("3").failed();
    bless("1").succeeded();
    test("1").succeeded();
}

/// A release cannot be built for any server, so each cell of a matrix gets a build of its own.
fn check_matrix(source: &Path) {
    let project = project_with(source, "ways");
    let suite = r#"#[spec_runtime::spec_tests("*.yml")] mod s { type Driver = (); }"#;
    let recorder = r#"#[test] fn t() { assert_eq!(env!("SPEC_SERVER"), std::env::var("SPEC_SERVER").unwrap()) }"#;
    project.write("spec-files/a.yml", "a: 1").write("tests/spec.rs", [suite, recorder].concat());
    for runner in ["test", "nextest run"] {
        let line = format!("cargo spec {runner} --mongodb 7.0,8.0 --topology single -- --exact t");
        project.run(&line).succeeded().says("each cell gets a build of its own");
    }
}

#[test]
#[ignore = "needs the repository's history"]
fn todays_program_runs_the_tests_of_each_release() {
    for source in RELEASES.map(checkout) {
        for runner in ["test", "nextest run"] {
            let saved = check(cargo_spec().get_program().as_ref(), &source, runner);
            assert_eq!(saved["status"], "finished", "{source:?}");
        }
    }
    for source in RELEASES.map(checkout) {
        check_matrix(&source);
    }
    // The first release has no known files.
    for release in &RELEASES[1..] {
        check_bless(cargo_spec().get_program().as_ref(), &checkout(release));
    }
}

#[test]
#[ignore = "builds the `mongodb` crate for each release"]
fn the_program_of_each_release_runs_todays_tests() {
    for source in RELEASES.map(checkout) {
        let built = target_dir().join("releases/target");
        // The releases share a build folder, where cargo would take one's crates for another's.
        run(Command::new("find").arg(&source).args(["-exec", "touch", "{}", "+"])).succeeded();
        let mut cargo = Command::new("cargo");
        cargo.args(["build", "--locked", "--manifest-path", "spec-cli/Cargo.toml", "--target-dir"]);
        run(cargo.arg(&built).current_dir(&source)).succeeded();
        check(&built.join("debug/cargo-spec"), repository(), "test");
        if !source.ends_with(RELEASES[0]) {
            check_bless(&built.join("debug/cargo-spec"), repository());
        }
    }
}
