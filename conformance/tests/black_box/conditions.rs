//! Cases that are ignored for what they hold, and known failures that depend on a `cfg`.

use crate::known::BLESS;
use crate::other_suites::project;

#[test]
fn filters_choose_cases_and_ignore_them() {
    let project = project(
        "filtered",
        "",
        r#"#[spec_tests("*.data", read = "yaml", cases = "$[?@.since != 3]", skip_where("@.level == 'optional'" = "it is optional"))]
        fn s(case: Case) { case.check("level", "required"); }"#,
    );
    let cases = "- {name: a, level: required}\n- {name: b, level: optional}\n- {name: c, since: 3}";
    project.write("spec-files/f.data", cases);
    let output = project.run("cargo test --test spec");
    output.shows(&[("s::f::a", "ok"), ("s::f::b", "ignored, it is optional")]);
}

#[test]
fn an_entry_applies_only_when_its_predicate_holds_and_bless_leaves_the_others() {
    let project = project(
        "conditional",
        "",
        r#"#[spec_tests("*.yml", known = "known.yml")]
        fn s(case: Case) { assert!(cfg!(feature = "exact") || case.get::<bool>("easy"), "inexact"); }"#,
    );
    let manifest = project.read("Cargo.toml") + "\n[features]\nexact = []\n";
    let known = "version: 2\ncases:
  - test: s::hard
    expect_fail: it rounds
    when: not(feature = \"exact\")
  - test: s::easy
    skip: it is for another platform
    when: all(windows, unix)
";
    project.write("Cargo.toml", manifest).write("known.yml", known);
    project.write("spec-files/easy.yml", "easy: true").write("spec-files/hard.yml", "easy: false");
    let without = project.run("cargo test --test spec");
    without.succeeded().omits("warning").says("s::hard - should panic ... ok").says("3 passed");
    let with = project.run("cargo test --test spec --features exact");
    with.succeeded().omits("should panic").says("3 passed");

    project.run(&format!("{BLESS} --features exact")).succeeded();
    assert_eq!(project.read("known.yml"), known);
    project.edit("known.yml", "it rounds", "it rounds\n    message: an earlier failure");
    project.run(BLESS).succeeded();
    let blessed = project.read("known.yml");
    for kept in ["version: 4", "it rounds", "not(feature", "all(windows, unix)", "inexact"] {
        assert!(blessed.contains(kept), "{blessed}");
    }

    project.write("known.yml", "").run(BLESS).succeeded();
    assert!(project.read("known.yml").contains("version: 4"));
}
