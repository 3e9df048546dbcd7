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

/// `report` with more keys.
fn with(report: &str, more: Value) -> String {
    let mut report: Map<_, _> = serde_json::from_str(report).unwrap();
    report.extend(more.as_object().unwrap().clone());
    Value::from(report).to_string()
}

#[test]
fn a_merge_keeps_every_commit_and_puts_a_cell_that_did_not_start_in_its_place() {
    let of = |server, commit, date| {
        let about = json!({ "package": "p", "version": "1.0.0", "commit": commit, "date": date });
        with(&saved(server, &[("a", "passed")]), json!({ "about": about }))
    };
    let unstarted =
        json!({ "version": 1, "cell": "7.0 sharded", "status": "did_not_start", "suites": {} });
    let folder = folder(&[
        ("1.json", &of("7.0.1 single", "aaa", "2026-01-02T00:00:00Z")),
        ("2.json", &of("8.0.1 single", "bbb", "2026-01-01T00:00:00Z")),
        ("3.json", &unstarted.to_string()),
    ]);
    let merged = cargo_spec(folder.path(), "report 3.json 2.json 1.json --report all.json");
    assert_says(merged, 1, &["mixes the results of 2 different commits"]);
    let all: Value =
        serde_json::from_slice(&fs::read(folder.path().join("all.json")).unwrap()).unwrap();
    assert_eq!(
        all["about"],
        json!({ "package": "p", "version": "1.0.0", "commits": ["aaa", "bbb"], "date": "2026-01-02T00:00:00Z" })
    );
    assert_eq!(
        (&all["cells"][1]["cell"], &all["cells"][2]["about"]["commit"]),
        (&json!("7.0 sharded"), &json!("bbb"))
    );
}

#[test]
fn another_cause_and_a_first_result_are_changes_and_a_saved_comparison_is_shown_again() {
    let parts = json!([{ "asked": "8.0 single", "partition": null, "chosen": "0", "unlisted_targets": [] }]);
    let before = saved("8.0.1 single", &[("a", "expected_failure")]).replace("a <b>", "it was");
    let now = saved("8.0.1 single", &[("a", "expected_failure"), ("b", "passed")]);
    // The release 764bb77 saved only this much of a comparison.
    let old = json!({ "removed": [{ "suite": "p t::s", "test": "s::gone", "cells": ["8.0.1 single"], "now": "" }] });
    let folder = folder(&[
        (
            "before.json",
            &with(&before, json!({ "parts": parts, "filtered_out": { "p t::s": ["s::b"] } })),
        ),
        ("now.json", &with(&now, json!({ "parts": parts }))),
        ("old.json", &with(&now, json!({ "changes": old }))),
    ]);
    let run = |arguments| cargo_spec(folder.path(), arguments);
    let changes = ["Has another cause or reason\n\n  s::a", "Now has a result\n\n  s::b"];
    assert_says(run("report now.json --against before.json --report c.json"), 0, &changes);
    assert_says(run("report c.json"), 0, &changes);
    assert_says(run("report old.json --report old.html"), 0, &["Removed\n\n  s::gone"]);
    let compared: Value =
        serde_json::from_slice(&fs::read(folder.path().join("c.json")).unwrap()).unwrap();
    assert_eq!(
        compared["changes"]["now_has_result"][0]["shifts"],
        json!([{ "cells": ["8.0.1 single"], "before": { "state": "filtered_out" }, "now": { "state": "passed" } }])
    );
}

#[test]
fn the_page_links_only_to_the_web_and_never_with_a_password() {
    for address in ["javascript:alert(1)", "https://me:hunter2@example.invalid/o/r"] {
        let case = format!(r#""file":"a.yml","line":1,"upstream":"{address}","outcome""#);
        let report = saved("8.0.1 single", &[("a", "passed")]).replace(r#""outcome""#, &case);
        let about =
            json!({ "about": { "fixtures": [{ "repository": address, "commit": "abc" }] } });
        let folder = folder(&[("r.json", &with(&report, about))]);
        assert_says(cargo_spec(folder.path(), "report r.json --report r.html"), 0, &[]);
        let page = fs::read_to_string(folder.path().join("r.html")).unwrap();
        assert!(
            page.contains("a repository at abc")
                && page.contains("a.yml")
                && !page.contains(address)
        );
    }
}
