//! What `Case::check` accepts, and what `strict` counts as read.
#![expect(dead_code, reason = "the types are only deserialized")]

use std::sync::atomic::{AtomicUsize, Ordering};

use serde::{Deserialize, Deserializer};
use serde_json::{Value, json};

use super::planned::reports;
use crate::function::Case;

#[test]
fn check_is_plain_json_equality() {
    let passes =
        |expected: &str, function| reports(&format!("v: {expected}"), None, function) == [""];
    assert!(passes("{a: ~, b: [1]}", |case| case.check("v", json!({ "b": [1.0], "a": null }))));
    assert!(passes("340282366920938463463374607431768211455", |case| case.check("v", u128::MAX)));
    assert!(
        passes("-0.0", |case| case.check("v", 0))
            && passes("0.1000000000000000001", |case| case.check("v", 0.1))
    );
    assert!(!passes("9007199254740993.0", |case| case.check("v", 9_007_199_254_740_992_u64)));
    assert!(!passes("~", |case| case.check("absent", ())));
    for other in ["{}", "{a: 42}", "{a: {$numberInt: '1'}}"] {
        assert!(!passes(other, |case| case.check("v", json!({ "a": 1 }))), "{other}");
    }
    assert!(
        reports("v: [~]", None, |case| case.check("v", [f64::NAN]))[0].contains("JSON has no NaN")
    );
}

#[test]
fn an_invisible_character_is_spelt_out_only_where_it_is_stray_or_is_the_difference() {
    let fixture = "v: \"👩\u{200d}👧\"\nstray: \"a\u{200d}b\"";
    let other = reports(fixture, None, |case| case.check("v", "x")).remove(0);
    assert!(other.contains("👩\u{200d}👧") && other.contains(r"a\u{200d}b"), "{other}");
    let alike = reports(fixture, None, |case| case.check("v", "👩👧")).remove(0);
    assert!(alike.contains(r"👩\u{200d}👧"), "{alike}");
}

#[test]
fn a_value_that_json_lacks_fails_only_where_it_is_read_and_is_shown_as_written() {
    assert_eq!(reports("a: .nan\nb: 1", None, |case| case.check("b", 1)), [""]);
    let report = reports("a: !code x\nb: 1", None, |case| case.check("b", 2)).remove(0);
    assert!(report.contains("a: !code x") && !report.contains("u{1}"), "{report}");
    assert!(
        reports("a: .nan", None, |case| drop(case.get::<Value>("a")))[0]
            .contains("JSON has no `.nan`")
    );
}

#[test]
fn changes_that_are_far_apart_are_two_hunks_and_a_custom_comparison_claims_none() {
    fn lines(first: &str, last: &str) -> String {
        format!(
            "{first}\n{}{last}",
            String::from_iter((0..2100).map(|line| format!("line {line}\n")))
        )
    }
    let fixture = json!({ "v": lines("old first", "old last") }).to_string();
    let report =
        reports(&fixture, None, |case| case.check("v", lines("new first", "new last"))).remove(0);
    for line in ["- old first", "+ new first", "- old last", "+ new last"] {
        assert!(report.contains(line), "{line}: {report}");
    }
    assert!(!report.contains("- line"), "{report}");
    let report =
        reports(r#"v: "a\nb""#, None, |case| case.check_with("v", "a\nc", |_, _| false)).remove(0);
    assert!(report.contains(r#"actual: "a\nc""#) && !report.contains("+ c"), "{report}");
}

#[derive(Deserialize)]
struct Step {
    op: String,
}

#[derive(Deserialize)]
struct Plain {
    n: u8,
    steps: Vec<Step>,
}

#[derive(Deserialize)]
struct Flat {
    #[serde(flatten)]
    rest: Plain,
}

#[derive(Deserialize)]
#[serde(tag = "op")]
enum Tagged {
    Go {},
    Count { n: Counted },
}

static READS: AtomicUsize = AtomicUsize::new(0);

struct Counted;

impl<'de> Deserialize<'de> for Counted {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        READS.fetch_add(1, Ordering::Relaxed);
        u32::deserialize(from).map(|_| Self)
    }
}

#[test]
fn strict_finds_what_nothing_read_in_a_case_or_a_type() {
    let fixture = "tests:\n- {description: read, comment: x, n: 1, steps: [{op: Go, note: y}]}\n\
        - {description: top, n: 1, steps: [], m: 2}\n- {description: deep, n: 1, steps: [{op: Go, expect: 2}]}";
    let functions: [fn(Case); 3] = [
        |case| drop(case.get::<Plain>("")),
        |case| drop(case.get::<Flat>("")),
        |case| {
            case.value();
            case.check("n", 1);
            case.get::<Vec<Tagged>>("steps");
        },
    ];
    for function in functions {
        let reports = reports(fixture, Some(&["comment", "steps[*].note"]), function);
        assert_eq!(reports[0], "");
        assert!(
            reports[1].contains("tests[1].m was never read, so it went unchecked\n  --> a.yml:3:")
        );
        assert!(reports[2].contains("strict(\"steps[*].expect\")"));
    }
}

#[test]
fn a_list_of_tagged_values_is_read_only_a_few_times_over() {
    let fixture =
        json!({ "steps": Vec::from_iter((0..400).map(|n| json!({ "op": "Count", "n": n }))) })
            .to_string();
    let report = |fixture: &str| {
        reports(fixture, Some(&[]), |case| drop(case.get::<Vec<Tagged>>("steps"))).remove(0)
    };
    assert_eq!(report(&fixture), "");
    assert!((400..4000).contains(&READS.load(Ordering::Relaxed)));
    assert!(
        report(&fixture.replace(r#""n":271"#, r#""n":271,"m":1"#))
            .contains("steps[271].m was never read")
    );
}
