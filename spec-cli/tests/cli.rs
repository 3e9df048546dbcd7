//! The commands that need no server.

mod common;

use std::fs;
use std::path::Path;
use std::process::Command;

use common::{assert_says, cargo_spec, folder};

#[test]
fn the_projects_own_fixtures_are_valid() {
    assert_says(cargo_spec(Path::new(".."), "check spec-files"), 0, &[": 0 errors"]);
}

#[test]
fn check_reports_every_unreadable_file_and_every_twin_that_differs() {
    let folder = folder(&[
        ("same.yml", "{b: 1.0, a: 2}"),
        ("same.json", r#"{"a": 2, "b": 1}"#),
        ("differs.yml", "a:\n- 1\n- 2"),
        ("differs.json", r#"{"a": [1, 3]}"#),
        ("broken.yaml", "a: 1\na: 2"),
    ]);
    let expected = [
        "broken.yaml:2:1: duplicate key",
        "differs.yml:3:3: a[1] differs from the twin at ./differs.json:1:11",
        "2 errors",
    ];
    assert_says(cargo_spec(folder.path(), "check ."), 1, &expected);
    assert_says(cargo_spec(folder.path(), "check differs.json"), 1, &["a[1] differs"]);
    assert_says(cargo_spec(folder.path(), "check same.yml"), 0, &["0 errors"]);
}

#[test]
fn a_case_that_its_runner_would_refuse_is_a_warning_unless_strict() {
    let folder = folder(&[("pool.yml", "style: unit\noperations: []\nevnets: []")]);
    assert_says(
        cargo_spec(folder.path(), "check ."),
        0,
        &["warning: evnets is an unknown key", "pool.yml:3:1"],
    );
    assert_says(
        cargo_spec(folder.path(), "check --strict ."),
        1,
        &["error: evnets is an unknown key"],
    );
}

#[test]
fn json_writes_twins_that_keep_order_and_floats_and_leaves_current_ones_alone() {
    let folder = folder(&[
        ("a.yml", "z: &x 1.0\na: [*x, 2]"),
        ("b.yml", "k: 1"),
        ("b.json", "{ \"k\" : 1 }"),
    ]);
    assert_says(cargo_spec(folder.path(), "json ."), 0, &["wrote 1 twins; 1 were up to date"]);
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(read("a.json"), "{\n  \"z\": 1.0,\n  \"a\": [\n    1.0,\n    2\n  ]\n}\n");
    assert_eq!(read("b.json"), "{ \"k\" : 1 }");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 4);
}

#[test]
fn json_writes_nothing_if_any_file_is_bad() {
    let folder = folder(&[("a.yml", "a: 1"), ("b.yml", "a: *x"), ("b.json", "precious")]);
    assert_says(
        cargo_spec(folder.path(), "json ."),
        1,
        &["b.yml:1:4: unknown alias", "nothing was written"],
    );
    assert!(!folder.path().join("a.json").exists());
    assert_eq!(fs::read_to_string(folder.path().join("b.json")).unwrap(), "precious");
}

#[test]
fn a_bad_command_line_is_answered_with_the_remedy() {
    let folder = folder(&[]);
    for (arguments, expected) in [
        ("chekc", "a similar subcommand exists: 'check'"),
        ("check", "<PATH>"),
        ("check missing.yml", "does not exist"),
        ("check .", "holds no YAML or JSON file"),
        ("test --topology shared", "possible values: single, replicaset, sharded, load-balanced"),
        ("test --report out.txt", "end its name in .md, .json, .xml or .html"),
        ("test --mongod", "a value is required for '--mongod"),
        ("test --no-server --auth", "cannot be used with"),
        ("test --topology single --members 3", "a standalone has one member"),
        ("test --servers 0", "not in 1..=64"),
        ("test --mongod=./missing", "name one with --mongod, or set MONGODB_URI"),
        ("env --mongod false", "mongod stopped"),
    ] {
        assert_says(cargo_spec(folder.path(), arguments), 2, &[expected]);
    }
}

#[test]
fn a_json_file_that_is_named_is_checked_though_it_has_a_yaml_twin() {
    let folder = folder(&[
        ("a.yml", "{style: unit, events: []}"),
        ("a.json", r#"{"style": "unit", "events": []}"#),
    ]);
    assert_says(
        cargo_spec(folder.path(), "check --strict a.json"),
        1,
        &["needs the key `operations`", "a.json:1"],
    );
    assert_says(cargo_spec(folder.path(), "check --strict ."), 1, &["a.yml:1", " 1 errors"]);
}

#[test]
fn a_malformed_declaration_is_an_error() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cargo-spec"));
    let output = command
        .args(["env", "--mongod", "absent"])
        .env("SPEC_SERVER", "6.0.5 replica")
        .output()
        .unwrap();
    let error = String::from_utf8(output.stderr).unwrap();
    assert_says((output.status.code().unwrap(), error), 2, &["SPEC_SERVER is malformed"]);
}

#[test]
fn a_file_with_no_cases_is_a_warning() {
    let folder = folder(&[
        ("none.yml", "schemaVersion: '1.0'\ndescription: d\ntests: []"),
        ("uris.yml", "tests: []"),
    ]);
    assert_says(cargo_spec(folder.path(), "check uris.yml"), 0, &["gives no test", "1 warnings"]);
    assert_says(cargo_spec(folder.path(), "check --strict none.yml"), 1, &["tests"]);
}
