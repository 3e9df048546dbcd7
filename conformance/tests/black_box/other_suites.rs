//! Other people's suites: cases anywhere in a file, names, `get`, `check` and `strict`.

use std::fs;

use spec_conformance::{Project, faults, run, suites, upstream};

pub(crate) fn project(name: &str, dependencies: &str, source: &str) -> Project {
    let project = Project::new(
        name,
        &format!("serde = {{ version = '1', features = ['derive'] }}\n{dependencies}"),
    );
    project.write("tests/spec.rs", format!("#[allow(unused_imports)] use spec_runtime::{{Case, serde_json::{{Value, json}}, spec_tests}};\n{source}"));
    project
}

#[test]
#[cfg_attr(not(all(upstream, suites)), ignore = "needs SPEC_UPSTREAM and SPEC_SUITES")]
fn public_suites_give_one_test_for_each_case() {
    let (suites, upstream) = (suites(), upstream());
    let source = format!(
        r#"#[spec_tests("json-schema/*.json", root = {suites:?}, cases = "$[*].tests[*]", name = "{{description}}", strict("comment"))]
        fn schema(case: Case) {{ assert!(case.parent().unwrap().get("schema").is_some()); case.get::<Value>("data"); case.get::<bool>("valid"); }}
        #[spec_tests("url/*.json", root = {suites:?}, cases = "$[?@.input]", name = "{{input}}")]
        fn url(case: Case) {{ case.get::<String>("input"); }}
        #[spec_tests("mustache/*.yml", root = {suites:?}, skip("lambdas" = "they are code"))]
        fn mustache(case: Case) {{ case.get::<String>("template"); }}
        #[spec_tests("bson-corpus/*.json", root = {upstream:?}, cases = "$['valid','decodeErrors','parseErrors'][*]")]
        fn corpus(case: Case) {{ assert!(case.file()["bson_type"].is_string()); }}"#
    );
    let output = project("public", "", &source).run("cargo test -- --skip suite_is_current");
    let results = output.succeeded().results();
    let names =
        |suite: &str| results.keys().filter(|name| name.starts_with(suite)).collect::<Vec<_>>();
    assert_eq!(
        ["schema::", "url::", "mustache::", "corpus::"].map(|suite| names(suite).len()),
        [1299, 869, 194, 983]
    );
    let has_hash = |part: &str| {
        part.rsplit('_')
            .next()
            .is_some_and(|end| end.len() == 6 && u32::from_str_radix(end, 16).is_ok())
    };
    let hashed = names("schema::").iter().filter(|name| name.split("::").any(has_hash)).count();
    println!("{hashed} of the JSON Schema names carry a hash");
    assert!(hashed < 130, "{hashed}");
}

const GROUPS: &str = "\
- description: halves
  by: 2
  tests:
    - id: 229Q
      input: { n: 8 }
      expected: { result: 4, text: \"a\\nb\\nc\" }
    - id: odd
      input: { n: 7 }
      expected:
        result: 4
    - { id: off, disabled: true }
";

#[test]
fn a_mismatch_is_shown_at_its_field_with_the_input_and_a_diff() {
    let project = project(
        "fields",
        "",
        r#"
        #[spec_tests("*.yml", cases = "$[*].tests[?!@.disabled]", name = "{id}")]
        fn s(case: Case) {
            assert_eq!(Some(case.name()), std::thread::current().name());
            let by = case.parent().unwrap()["by"].as_u64().unwrap();
            assert_eq!(case.get::<Option<u8>>("input.absent"), None);
            case.check("expected.result", case.get::<u64>("input.n") / by);
        }
        #[spec_tests("*.yml", cases = "$[0].tests[0]")]
        fn text(case: Case) { case.check("expected.text", "a\nx\nc"); }
        #[spec_tests("*.yml", cases = "$[0].tests[0]")]
        fn typo(case: Case) { let _ = std::panic::catch_unwind(|| case.get::<Value>("inptu")); }
        #[spec_tests("*.yml", cases = "$[0].tests[0]")]
        fn returned(case: Case) -> Result<(), spec_runtime::matching::Mismatch> {
            spec_runtime::matching::matches(&case.value()["expected"], &json!({ "result": 5 }))
        }"#,
    );
    project.write("spec-files/groups.yml", GROUPS);
    project.run("cargo test s::groups -- --skip text --skip typo --skip returned")
        .shows(&[("s::groups::halves::_229q", "ok"), ("s::groups::halves::odd", "FAILED")])
        .says("[0].tests[1].expected.result does not match\n  --> spec-files/groups.yml:10:9\n  expected: 4\n    actual: 3\n\ncase:\n  id: \"odd\"\n  input: {\"n\":7}\n");
    project.run("cargo test text").failed().says("    a\n  - b\n  + x\n    c\n").omits("\x1b");
    run(project.command("cargo test text").env("CLICOLOR_FORCE", "1").env_remove("NO_COLOR"))
        .says("\x1b[31m  - b\x1b[0m");
    project.run("cargo test typo").failed().says("has no key `inptu`; did you mean `input`?");
    project.run("cargo test returned").failed().says("expected.result does not match\n  --> spec-files/groups.yml:6:19\n  expected: 4\n    actual: 5");
}

#[test]
fn odd_values_fail_their_own_case_and_wide_integers_are_exact() {
    let source = r#"
        #[derive(serde::Deserialize)] struct Wide { input: u128, expected: u128 }
        #[spec_tests("big*")] fn typed(case: Wide) { assert_eq!(case.input + 1, case.expected); }
        #[spec_tests("big*")] fn value(case: Case) { assert_ne!(case.value()["input"], case.value()["expected"]); }
        #[spec_tests("{one,tag}*", skip("*::half_*" = "known"))] fn odd(case: Case) { assert!(case.parent().is_some()); }
        #[spec_tests("zero*")] fn zero(case: Case) { assert_eq!((case.value()["n"].as_f64().unwrap().to_bits(), case.get("n")), ((-0.0_f64).to_bits(), 0_u8)); }
        #[spec_tests("op*", name = "{description}")] fn named(_: Value) {}"#;
    let project = project("odd", "", source);
    project.copy(&faults().join("function-form"), "spec-files");
    project
        .write("spec-files/tag.yml", "tests:\n- {name: plain}\n- name: tagged\n  v: !code {a: 1}");
    project.write("spec-files/zero-a.yml", "n: -0").write("spec-files/zero-b.json", r#"{"n": -0}"#);
    project
        .run("cargo test")
        .shows(&[
            ("typed::big_integers", "ok"),
            ("value::big_integers", "FAILED"),
            ("zero::zero_a", "ok"),
            ("zero::zero_b", "ok"),
            ("odd::one_odd_case::ordinary", "ok"),
            ("odd::one_odd_case::also_ordinary", "ok"),
            ("odd::one_odd_case::a_key_twice_on_purpose", "FAILED"),
            ("odd::one_odd_case::half_a_surrogate_pair", "ignored, known"),
            ("odd::tag::plain", "ok"),
            ("odd::tag::tagged", "FAILED"),
            ("named::operators::space_after_or", "ok"),
            ("named::operators::space_after_and", "ok"),
            ("named::operators::space_after_eq", "ok"),
            ("named::operators::space_after_ne", "ok"),
        ])
        .says("input is 18446744073709551617, which a `Value` cannot hold exactly")
        .says("--> spec-files/big-integers.yml:2:1")
        .says("tests[1].op cannot be read: duplicate key \"op\"")
        .says("the tag `!code`");

    let manifest = fs::read_to_string(project.path("Cargo.toml")).unwrap();
    project.write(
        "Cargo.toml",
        manifest.replace(
            "[workspace]",
            "serde_json = { version = '1', features = ['arbitrary_precision'] }\n[workspace]",
        ),
    );
    project
        .run("cargo test big")
        .shows(&[("typed::big_integers", "ok"), ("value::big_integers", "ok")]);
}

#[test]
fn the_lean_build_leaves_serde_json_alone() {
    let project = Project::empty();
    project.package(
        "",
        "leaner",
        "2021",
        "spec-runtime = { path = '$REPO/spec-runtime', default-features = false }\n[workspace]",
    );
    project.write("spec-files/a.yml", "z: 2.2250738585072011e-308\na: 1").write(
        "tests/spec.rs",
        r#"
        #[spec_runtime::spec_tests("*.yml")]
        fn s(case: spec_runtime::Case) {
            assert_eq!(case.value().as_object().unwrap().keys().collect::<Vec<_>>(), ["a", "z"]);
            assert_eq!(case.value()["z"], 2.225073858507201e-308);
            case.check("a", 2);
        }"#,
    );
    project.run("cargo test").says("a does not match\n  --> spec-files/a.yml:2:1").omits("warning");
    project
        .run("cargo tree --edges features,dev,normal --invert serde_json")
        .succeeded()
        .omits("preserve_order")
        .omits("float_roundtrip");
    project.write("tests/spec.rs", r#"#[spec_runtime::spec_tests("*.yml")] mod s {}"#);
    project.run("cargo test").says("needs the runners").says("due to 1 previous error");
}
