//! `cargo spec report`, on saved reports.

mod common;

use std::fs;

use common::{assert_says, cargo_spec, folder};
use serde_json::{Map, Value, json};

/// The report of one cell, with these tests and outcomes.
fn saved(server: &str, cases: &[(&str, &str)]) -> String {
    let count = |wanted| cases.iter().filter(|(_, outcome)| *outcome == wanted).count();
    let case = |(test, outcome): &(&str, &str)| {
        (
            format!("s::{test}"),
            json!({ "outcome": outcome, "cause": "a <b> | `c`", "reason": "why" }),
        )
    };
    let suite = json!({
        "passed": count("passed"), "failed": count("failed"), "expected_failures": count("expected_failure"),
        "ignored": count("ignored"), "cases": Map::from_iter(cases.iter().map(case)),
    });
    json!({ "version": 1, "server": server, "suites": { "p t::s": suite } }).to_string()
}

#[test]
fn parts_and_cells_are_merged_and_a_disagreement_is_an_error() {
    let folder = folder(&[
        (
            "1.json",
            &saved("8.0.1 single", &[("a", "passed"), ("never", "ignored"), ("routed", "ignored")]),
        ),
        ("2.json", &saved("8.0.1 single", &[("b", "expected_failure"), ("never", "ignored")])),
        ("3.json", &saved("8.0.1 sharded", &[("routed", "failed"), ("never", "ignored")])),
        ("4.json", &saved("8.0.1 single", &[("a", "failed")])),
    ]);
    let run = |arguments| cargo_spec(folder.path(), arguments);
    assert_says(
        run("report 1.json 2.json 3.json --report all.json --report all.xml --report all.md"),
        0,
        &["2 cells", "1/2"],
    );
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    let all: Value = serde_json::from_str(&read("all.json")).unwrap();
    assert_eq!((&all["never_ran"], &all["ok"]), (&json!(["s::never"]), &json!(false)));
    assert_eq!(
        all["total"],
        json!({ "passed": 1, "failed": 1, "expected_failures": 1, "ignored": 3, "not_run": 0 })
    );
    let junit = read("all.xml");
    assert_eq!(
        ["<testcase ", "<skipped", "<failure"].map(|tag| junit.matches(tag).count()),
        [6, 4, 1]
    );
    assert!(
        junit.contains("expected failure: why")
            && !junit.contains("<b>")
            && read("all.md").contains("`` a <b> | `c` ``")
    );

    assert_says(run("report all.json --report again.json"), 0, &[]);
    assert_eq!(read("again.json"), read("all.json"));
    assert_says(
        run("report 1.json 4.json"),
        2,
        &["disagree about s::a", "passed in 1.json", "failed in 4.json"],
    );
}

#[test]
fn a_comparison_lists_each_kind_of_change_and_fails_on_a_lost_pass() {
    let before =
        [("same", "passed"), ("fixed", "expected_failure"), ("lost", "passed"), ("gone", "passed")];
    let now = [("same", "passed"), ("fixed", "passed"), ("lost", "ignored"), ("new", "passed")];
    let folder = folder(&[
        ("before.json", &saved("8.0.1 single", &before)),
        ("now.json", &saved("8.0.2 single", &now)),
        ("other.json", &saved("7.0.1 single", &now)),
    ]);
    let run = |arguments| cargo_spec(folder.path(), arguments);
    let changes = [
        "No longer passes\n\n  s::lost was ignored: why",
        "Now passes\n\n  s::fixed",
        "Added\n\n  s::new",
        "Removed\n\n  s::gone",
    ];
    assert_says(run("report now.json --against before.json"), 1, &changes);
    assert_says(
        run("report now.json other.json --against now.json"),
        0,
        &["No change", "7.0.1 single was not compared"],
    );
    assert_says(run("report other.json --against before.json"), 2, &["no cell in common"]);
}

#[test]
fn the_comment_stays_short_however_much_changed() {
    let names = Vec::from_iter((0..5000).map(|number| format!("case_number_{number}")));
    let all = |outcome| {
        saved("8.0.1 single", &Vec::from_iter(names.iter().map(|name| (&**name, outcome))))
    };
    let folder = folder(&[("before.json", &all("passed")), ("now.json", &all("failed"))]);
    assert_says(
        cargo_spec(folder.path(), "report now.json --against before.json --report c.md"),
        1,
        &["5000"],
    );
    assert!(fs::read(folder.path().join("c.md")).unwrap().len() < 10_000);
}

#[test]
fn a_file_that_is_no_report_is_refused() {
    let miscounted =
        saved("8.0.1 single", &[("a", "failed")]).replace("\"failed\":1", "\"failed\":0");
    let folder = folder(&[
        ("text.json", "hello"),
        ("new.json", r#"{"version": 2}"#),
        ("miscounted.json", &miscounted),
    ]);
    for (file, said) in [
        ("text.json", "is not a report"),
        ("new.json", "upgrade"),
        ("miscounted.json", "is damaged"),
        ("none.json", "cannot read"),
    ] {
        assert_says(cargo_spec(folder.path(), &format!("report {file}")), 2, &[said]);
    }
}

#[test]
fn a_case_that_never_ran_is_listed_under_the_reason_that_no_other_server_would_mend() {
    let ignored = |server, reason| saved(server, &[("a", "ignored")]).replace("why", reason);
    let folder = folder(&[
        ("1.json", &ignored("8.0.1 single", "needs topology sharded")),
        ("2.json", &ignored("8.0.1 replicaset", "needs topology sharded")),
        ("3.json", &ignored("8.0.1 sharded", "the driver lacks it")),
    ]);
    assert_says(
        cargo_spec(folder.path(), "report 1.json 2.json 3.json"),
        0,
        &["1  the driver lacks it"],
    );
}
