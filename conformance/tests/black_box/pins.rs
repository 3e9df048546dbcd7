//! A blessed failure is that failure, in any checkout, and no other.

use std::fs;

use serde_json::{Value, json};
use spec_conformance::{Project, faults, run};

use crate::known::BLESS;
use crate::other_suites::project;

/// Any JSON, from parts that are easily taken for a time, an id, a gap or one another.
fn any_value(random: &mut fastrand::Rng, depth: u8) -> Value {
    const WORDS: [&str; 16] = [
        "",
        " ",
        "  ",
        "\n",
        "\t",
        "a",
        "A",
        "…",
        "1",
        "1.5s",
        "db:27017",
        "00aa11bb22cc",
        "{",
        "}",
        "\"",
        "; in: ",
    ];
    let text = |random: &mut fastrand::Rng| -> String {
        (0..random.usize(..4)).map(|_| WORDS[random.usize(..WORDS.len())]).collect()
    };
    match random.u8(..if depth == 0 { 4 } else { 6 }) {
        0 => json!(10_u64.pow(random.u32(..12)) + random.u64(..2)),
        1 => [json!(null), json!(true), json!(0.5), json!(-1)][random.usize(..4)].clone(),
        2 => json!(text(random)),
        3 => json!("x".repeat(250) + &text(random)),
        4 => (0..random.usize(..3)).map(|_| any_value(random, depth - 1)).collect(),
        _ => (0..random.usize(..3)).map(|_| (text(random), any_value(random, depth - 1))).collect(),
    }
}

/// `value` with one change, and often a small one.
fn changed(value: &Value, random: &mut fastrand::Rng) -> Value {
    let mut other = value.clone();
    match &mut other {
        Value::String(text) if random.bool() => text.push(['0', ' ', '…'][random.usize(..3)]),
        Value::Number(number) if random.bool() => other = json!(number.as_u64().map(|n| n * 10)),
        Value::Array(items) if !items.is_empty() => items[0] = changed(&items[0], random),
        Value::Object(fields) if !fields.is_empty() => {
            fields.values_mut().for_each(|field| *field = changed(field, random));
        }
        _ => other = any_value(random, 2),
    }
    if other == *value { changed(value, random) } else { other }
}

#[test]
fn a_case_blessed_on_one_value_fails_on_any_other() {
    let project = project(
        "answers",
        "",
        r#"#[spec_tests("*", known = "tests/known.txt")]
        fn s(case: Case) { case.check("want", case.get::<Value>(&std::env::var("ANSWER").unwrap())); }"#,
    );
    let mut random = fastrand::Rng::with_seed(19);
    let case = |index: usize| {
        let first = any_value(&mut random, 2);
        let want = [json!("right"), json!(["right"]), json!({ "right": 1 })][index % 3].clone();
        json!({ "name": format!("c{index}"), "want": want, "second": changed(&first, &mut random), "first": first })
    };
    project
        .copy(&faults().join("known"), "spec-files")
        .write(
            "spec-files/random.json",
            json!({ "tests": Vec::from_iter((0..400).map(case)) }).to_string(),
        )
        .write("tests/known.txt", "");
    let answering = |answer, line| run(project.command(line).env("ANSWER", answer));
    answering("first", BLESS).succeeded();
    answering("first", "cargo test --test spec").succeeded().says("405 passed");
    let second = answering("second", "cargo test --test spec");
    let mut still_expected = second.results();
    still_expected.retain(|_, result| *result != "FAILED");
    assert_eq!(
        Vec::from_iter(still_expected.into_keys()),
        ["s::suite_is_current"],
        "{}",
        project.read("tests/known.txt")
    );
}

#[test]
fn what_differs_between_runs_and_checkouts_is_not_pinned() {
    let first = project(
        "varying",
        "",
        r#"#[spec_tests("*.yml", known = "known.yml")]
        fn s(case: Case) -> Result<(), String> {
            let code = std::env::var("CODE").unwrap_or_default();
            let map = std::collections::HashMap::<u8, u8>::from_iter((0..20).map(|n| (n, n)));
            match &*case.get::<String>("name") {
                "path" => panic!("{code} no {}/data", env!("CARGO_MANIFEST_DIR")),
                "process" => panic!("{code} process {} is lost", std::process::id()),
                "backtrace" => panic!("{code} it broke\n{}", std::backtrace::Backtrace::force_capture()),
                "printed" => Err(format!("{code} {map:?}")),
                _ => Ok(case.check("name", (code, map))),
            }
        }"#,
    );
    let cases =
        ["path", "process", "backtrace", "printed", "compared"].map(|name| json!({ "name": name }));
    first.write("spec-files/a.yml", json!({ "tests": cases }).to_string()).write("known.yml", "");
    first.run(BLESS).succeeded();
    first.run("cargo test").succeeded();
    run(first.command("cargo test").env("CODE", "7")).says("1 passed; 5 failed");

    let second = Project::empty();
    second.copy(&first.path(""), ".");
    fs::remove_dir_all(first.path("tests")).unwrap();
    second.run("cargo test").succeeded().says("6 passed");
}
