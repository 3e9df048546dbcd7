//! `SPEC_SERVER=any`: one build whose tests serve every cell.

use std::fs;

use serde_json::{Value, json};
use spec_conformance::{Project, run};

use crate::runs::{report, without};
use crate::{other_suites, server_tests};

/// Cases whose entries depend on the server in each way that a known file allows.
const SUITE: &str = r#"
    #[spec_runtime::spec_tests("*.yml", known = "known.yml")]
    fn s(case: spec_runtime::Case) {
        let server = std::env::var("SPEC_SERVER").unwrap_or_default();
        assert!(!server.contains(case.value().as_str().unwrap()), "a wrong answer");
    }
"#;
const KNOWN: &str = "version: 4
cases:
  - { test: 's::skipped', skip: it hangs alone, servers: [{ topologies: [single] }] }
  - { test: 's::failing', expect_fail: a bug, servers: [{ topologies: [single] }] }
  - { test: 's::narrowed', expect_fail: another bug, except: ['s::narrowed on 8.0 single'] }
";
const HAND_WRITTEN: &str = r#"
    #[server_test] fn anywhere(server: &Deployment) { drop(refuse("x")); server.run_command("admin", json!({ "ping": 1 })); }
    #[server_test(topology("replicaset"))] fn replicated(_: &Deployment) {}
    #[server_test(max_version = "4.4")] fn old(_: &Deployment) {}
    #[test] fn plain() {}
    #[test] #[ignore] fn marked() {}
"#;

fn with_fixtures(project: Project) -> Project {
    let wrong_on = [
        ("right", "nowhere"),
        ("skipped", "nowhere"),
        ("failing", "single"),
        ("narrowed", "replicaset"),
    ];
    for (case, server) in wrong_on {
        project.write(&format!("spec-files/{case}.yml"), server);
    }
    project.write("known.yml", KNOWN);
    project
}

fn mixed(name: &str) -> Project {
    with_fixtures(server_tests::project(name, &[SUITE, HAND_WRITTEN].concat()))
}

fn timeless(cell: Value) -> Value {
    without(&["seconds", "date"], cell)
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn each_cell_of_one_build_reports_what_it_reports_alone() {
    let project = mixed("shared-build");
    let commands = [
        ("test --no-fail-fast", ""),
        ("test --no-fail-fast", "-- --skip suite_is_current --skip old"),
        ("test --no-fail-fast", "-- --ignored"),
        ("nextest run --no-fail-fast", ""),
        ("nextest run --no-fail-fast", "--run-ignored only"),
    ];
    let run_all = |topology: &str| {
        commands.map(|(command, filters)| {
            let line = format!(
                "cargo spec {command} --mongodb 8.0 --topology {topology} --report r.json {filters}"
            );
            (project.run(&line), timeless(report(&project, "r.json")))
        })
    };
    let matrices = run_all("single,replicaset");
    let (first, whole) = &matrices[0];
    first
        .succeeded()
        .says("Green 1 of 2: 8.0 single")
        .says("Green 2 of 2: 8.0 replicaset")
        .omits("\x1b");
    assert_eq!(first.text.matches("Compiling shared-build").count(), 1, "{}", first.text);
    let counts = |passed, ignored| json!({ "passed": passed, "failed": 0, "expected_failures": 1, "ignored": ignored, "not_run": 0 });
    assert_eq!(
        [&whole["cells"][0]["total"], &whole["cells"][1]["total"]],
        [&counts(3, 3), &counts(5, 1)]
    );
    for (number, topology) in ["single", "replicaset"].into_iter().enumerate() {
        for ((_, alone), (output, matrix)) in run_all(topology).iter().zip(&matrices) {
            assert_eq!(&matrix["cells"][number], alone, "{}", output.text);
        }
    }
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn an_archive_serves_a_cell_where_there_is_no_cargo() {
    let project = mixed("archived-once");
    project.write(
        ".config/spec.toml",
        "version = 1\n[[cells]]\nmongodb = '8.0'\ntopology = ['single', 'replicaset']",
    );
    project.run("cargo spec nextest run --cell *single --report here.json").succeeded();
    run(project
        .command("cargo nextest archive --archive-file tests.tar.zst")
        .env("SPEC_SERVER", "any"))
    .succeeded();

    let elsewhere = Project::empty();
    elsewhere.copy(&project.path(""), ".");
    let path = std::env::var_os("PATH").unwrap();
    let nextest =
        std::env::split_paths(&path).map(|own| own.join("cargo-nextest")).find(|own| own.exists());
    fs::create_dir(elsewhere.path("bin")).unwrap();
    std::os::unix::fs::symlink(nextest.unwrap(), elsewhere.path("bin/cargo-nextest")).unwrap();
    let line = "cargo spec nextest run --archive-file tests.tar.zst --workspace-remap . --cell *single --report there.json";
    run(elsewhere.command(line).env("PATH", elsewhere.path("bin")).env_remove("CARGO")).succeeded();
    assert_eq!(timeless(report(&elsewhere, "there.json")), timeless(report(&project, "here.json")));

    elsewhere.edit(".config/spec.toml", "mongodb", "cargo = ['--all-features']\nmongodb");
    elsewhere.run(line).failed().says("has `--all-features`").omits("Waiting");
    elsewhere.edit(".config/spec.toml", "cargo = ['--all-features']", "env.RUSTFLAGS = '--cfg a'");
    elsewhere.run(line).failed().says("has `RUSTFLAGS`");
    elsewhere.edit(".config/spec.toml", "env.", "cargo = ['--archive-file=tests.tar.zst']\nenv.");
    elsewhere.run(&line.replace("tests.tar.zst", "missing.tar.zst")).succeeded();
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn an_unsuited_test_fails_when_its_binary_is_run_directly() {
    let project = mixed("run-directly");
    let built = run(project.command("cargo test --test spec --no-run").env("SPEC_SERVER", "any"));
    let server = spec_conformance::Mongod::start("");
    let directly = |variables: &[(&str, &str)]| {
        let output = run(project.command(built.executable()).envs(variables.iter().copied()));
        output.failed().says("run them with `cargo spec test`");
        let failed = output.results().into_iter().filter(|(_, result)| *result == "FAILED");
        Vec::from_iter(failed.map(|(name, _)| name.to_owned())).join(" ")
    };
    let uri = server.uri();
    assert_eq!(
        directly(&[("MONGODB_URI", &uri), ("SPEC_SERVER", "8.0 single")]),
        "old replicated s::skipped"
    );
    // Nothing says which entries apply, but a test can ask its server whether it will do.
    assert_eq!(
        directly(&[("MONGODB_URI", &uri), ("SPEC_SERVER", "any")]),
        "old replicated s::failing s::narrowed s::skipped"
    );
    // With no server, `s::narrowed` is expected to fail, and passes.
    assert_eq!(directly(&[]), "anywhere old replicated s::narrowed");
}

#[test]
fn more_names_than_a_command_line_holds_are_chosen_and_rerun() {
    let source = r#"#[spec_tests("*.json", known = "known.yml")]
        fn a_suite_with_a_long_name_so_that_its_names_pass_the_limit_of_a_command_line(case: Case) {
            assert!(std::env::var("BROKEN").is_err() && case.get::<u32>("n") != 0);
        }"#;
    let project = other_suites::project("many-names", "", source);
    let suite = "a_suite_with_a_long_name_so_that_its_names_pass_the_limit_of_a_command_line";
    let file =
        "and_a_file_with_a_long_name_so_that_ten_thousand_of_them_take_more_than_two_megabytes";
    let case = |n| json!({ "description": format!("{n:05} and a description that is long as well, for the same reason"), "n": n });
    project.write(
        &format!("spec-files/{file}.json"),
        json!({ "tests": Vec::from_iter((0..10_000).map(case)) }).to_string(),
    );
    project.write(
        "known.yml",
        format!("version: 4\ncases: [{{ test: '{suite}::*::*00000*', skip: zero, labels: [a] }}]"),
    );
    project.write(".config/spec.toml", "version = 1\n[[cells]]\nserver = false\nlabel = 'a'");
    run(project.command("cargo spec test --matrix --report r.json -- --quiet").env("BROKEN", "1"))
        .failed();
    let red = report(&project, "r.json");
    assert_eq!(
        [&red["total"]["failed"], &red["total"]["ignored"], &red["status"]],
        [&json!(9999), &json!(1), &json!("finished")]
    );
    let names =
        red["suites"][format!("many-names spec::{suite}")]["cases"].as_object().unwrap().keys();
    assert!(names.map(String::len).sum::<usize>() > 2 << 20);
    project.run("cargo spec test --matrix --failed r.json --report r.json -- --quiet").succeeded();
    assert_eq!(report(&project, "r.json")["total"]["passed"], 9999);
}

#[test]
fn a_build_for_one_label_is_red_under_another() {
    let project = with_fixtures(other_suites::project("one-label", "", SUITE));
    project
        .write("known.yml", "version: 4\ncases: [{ test: 's::skipped', skip: slow, labels: [a] }]");
    project.run("cargo test --test spec").succeeded().says("test s::skipped ... ok");
    project
        .run("cargo spec test --no-server --label a")
        .succeeded()
        .says("test s::skipped ... ignored, slow");
    let built = run(project.command("cargo test --test spec --no-run").env("SPEC_LABEL", "a"));
    project.run(built.executable()).failed().says("the suite depends on SPEC_LABEL");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn an_archive_is_red_in_a_cell_for_which_it_has_the_wrong_fixtures_or_entries() {
    let source = SUITE.replace("known =", r#"root = "${FIXTURES:-spec-files}", known ="#);
    let project = with_fixtures(other_suites::project("wrong-archive", "", &source));
    let cell = "[[cells]]\nmongodb = '8.0'\ntopology = 'single'\n";
    let file = format!(
        "version = 1\n{cell}{cell}label = 'other'\nenv.FIXTURES = 'other'\n[[cells]]\nserver = false"
    );
    project.write(".config/spec.toml", file);
    run(project
        .command("cargo nextest archive --archive-file t.tar.zst")
        .env("SPEC_SERVER", "8.0 single"))
    .succeeded();
    let line = |cell| {
        format!(
            "cargo spec nextest run --archive-file t.tar.zst --workspace-remap . --cell {cell} right"
        )
    };
    // A root that is elsewhere on this machine is no mistake.
    run(project.command(&line("8.0-single")).env("FIXTURES", "moved")).succeeded();
    project.run(&line("*other")).failed().says("the suite depends on FIXTURES");
    project.run(&line("no-server")).failed().says("the suite depends on SPEC_SERVER");
}
