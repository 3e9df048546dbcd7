//! A failure reaches every format whole, and stays text there.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use serde_json::{Map, Value, json};
use spec_conformance::{Project, run};

use crate::other_suites::project;
use crate::runs::report;

const FORMATS: &str = "--report r.json --report r.xml --report r.md --report r.html";

fn failing(name: &str) -> Project {
    let source = r#"#[spec_tests("*.yml")]
fn s(case: Case) {
    match case.get::<String>("how").as_str() {
        "asserts" => assert_eq!(6 * 7, 43, "first line\nsecond line"),
        "leaks" => panic!("{}{}", std::env::var("MONGODB_URI").unwrap_or_default(), "é".repeat(100_000)),
        _ => case.check("out", "\u{ffff}\u{0}]]> @someone #12 www.example.invalid"),
    }
}"#;
    let project = project(name, "", source);
    let cases = "tests:\n- description: Checks a value\n  how: checks\n  out: expected text\n- how: asserts\n  name: asserts\n- how: leaks\n  name: leaks\n";
    project.write("spec-files/f.yml", cases);
    project
}

#[test]
fn every_format_has_the_description_the_values_and_the_line() {
    let project = failing("whole-failures");
    let output = project.run(&format!("cargo spec test {FORMATS}"));
    let cases = report(&project, "r.json")["suites"]["whole-failures spec::s"]["cases"].take();
    let (checks, asserts) = (&cases["s::f::checks_a_value"], &cases["s::f::asserts"]);
    assert_eq!((&checks["description"], &checks["line"]), (&json!("Checks a value"), &json!(2)));
    assert_eq!(checks["failed_at"], json!({ "file": "spec-files/f.yml", "line": 4 }));
    assert_eq!(asserts["failed_at"], json!({ "file": "tests/spec.rs", "line": 5 }));

    let terminal = output.text.rsplit("One failure of each cause").next().unwrap().to_owned();
    for text in ["r.json", "r.xml", "r.md", "r.html"]
        .map(|name| project.read(name))
        .iter()
        .chain([&terminal])
    {
        for part in [
            "Checks a value",
            "expected text",
            "f.yml:4",
            "second line",
            "left: 42",
            "right: 43",
            "spec.rs:5",
        ] {
            assert!(text.contains(part), "no {part:?} in:\n{text}");
        }
    }
    let parse = "import sys, xml.etree.ElementTree as tree; print(tree.parse('r.xml').find('testsuite').get('time'))";
    run(project.command("python3 -c").arg(parse)).succeeded().omits("None");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_long_message_is_cut_with_a_note_and_has_no_password() {
    let project = failing("long-failures");
    project
        .run(&format!("cargo spec test --mongodb 8.0 --topology single --auth {FORMATS}"))
        .failed();
    let leaks =
        report(&project, "r.json")["suites"]["long-failures spec::s"]["cases"]["s::f::leaks"]
            .take();
    let message = leaks["message"].as_str().unwrap();
    assert!(
        message.contains("mongodb://spec:***@") && message.contains("[cut here: "),
        "{message}"
    );
    assert!(message.chars().count() < 17_000);
    for text in ["r.json", "r.xml", "r.md", "r.html"].map(|name| project.read(name)) {
        assert_eq!(
            text.matches("mongodb://spec:").count(),
            text.matches("mongodb://spec:***@").count()
        );
    }
}

/// The text of `markdown` that is in no code span and no code block.
fn prose_of(markdown: &str) -> String {
    let (mut prose, mut is_in_code) = (String::new(), false);
    for event in Parser::new_ext(markdown, Options::ENABLE_TABLES) {
        match event {
            Event::Start(Tag::CodeBlock(_)) => is_in_code = true,
            Event::End(TagEnd::CodeBlock) => is_in_code = false,
            Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) if !is_in_code => {
                prose += &text
            }
            _ => {}
        }
    }
    prose
}

#[test]
fn a_comment_fits_however_much_failed_and_has_fixture_text_only_as_code() {
    let hostile = |number: usize| {
        format!("{number} ` | ``` @someone #12 www.example.invalid <b> {}", "é".repeat(number))
    };
    let cell = |label: usize, shift: usize| {
        let suite = |number: usize| {
            let outcome = ["failed", "passed", "ignored", "expected_failure"][(number + shift) % 4];
            let text = hostile(number);
            let case = json!({
                "outcome": outcome, "cause": text, "reason": text, "description": text, "file": text, "line": 1,
                "message": format!("{text}\n```\n{text}\n").repeat(10), "rerun": text, "flaky": true,
            });
            let count = |wanted| usize::from(outcome == wanted);
            let suite = json!({
                "passed": count("passed"), "failed": count("failed"), "ignored": count("ignored"),
                "expected_failures": count("expected_failure"), "cases": { format!("s::{text}"): case },
            });
            (format!("p t::{text}"), suite)
        };
        let suites = Map::from_iter((shift * 50..600 + shift * 50).map(suite));
        json!({ "server": "8.0.1 single", "label": hostile(label), "suites": suites })
    };
    let project = Project::empty();
    for (cells, against) in [(1, ""), (1, "--against before.json"), (2, "--against before.json")] {
        for (file, shift) in [("before.json", 0), ("now.json", 1)] {
            let cells = Value::from_iter((0..cells).map(|label| cell(label, shift)));
            project.write(file, json!({ "version": 1, "cells": cells }).to_string());
        }
        project.run(&format!("cargo spec report now.json {against} --check {FORMATS}")).failed();
        let comment = project.read("r.md");
        assert!(comment.len() < 65_536 && comment.contains("@someone"), "{}", comment.len());
        let prose = prose_of(&comment);
        assert!(
            ["@someone", "#12", "www.", "<b>"].iter().all(|part| !prose.contains(part)),
            "{prose}"
        );
    }
    // Jenkins would split a class name at a dot of the server's version.
    assert!(project.read("r.xml").contains("(8_0_1 single"));
}

#[test]
fn the_rerun_command_has_the_features_of_the_run() {
    let source = r#"#[cfg(all(feature = "on", not(feature = "off")))] mod gated {
        #[spec_runtime::spec_tests("*.yml")] fn s(_: spec_runtime::Case) { panic!() }
        #[test] fn plain() { panic!() }
    }"#;
    let project = project("featured", "[features]\ndefault = ['off']\non = []\noff = []", source);
    project.write("spec-files/a.yml", "1");
    let features = "--no-default-features --features on";
    let plain_cargo = project.run(&format!("cargo test {features}"));
    let printed = plain_cargo.text.lines().find_map(|line| line.strip_prefix("rerun: ")).unwrap();
    project.run(printed).shows(&[("gated::s::a", "FAILED")]);
    for command in ["test", "nextest run --no-fail-fast"] {
        project.run(&format!("cargo spec {command} {features} --report r.json")).failed();
        let saved = report(&project, "r.json");
        for (name, test) in [
            ("gated::s::a", &saved["suites"]["featured spec::gated::s"]["cases"]["gated::s::a"]),
            ("gated::plain", &saved["other_tests"]["gated::plain"]),
        ] {
            project.run(test["rerun"].as_str().unwrap()).shows(&[(name, "FAILED")]);
        }
    }
}
