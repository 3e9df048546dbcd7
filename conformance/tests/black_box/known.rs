//! `known` files, and `cargo spec bless`.

use std::fs;

use spec_conformance::{Project, run};

use crate::other_suites::project;

const BLESS: &str = "cargo spec bless --no-server";

fn doubling(name: &str, cases: &str, known: &str) -> Project {
    let project = project(
        name,
        "",
        r#"
        #[spec_tests("*.yml", known = "known.yml", timeout = "1s")]
        fn s(case: Case) {
            if case.get::<Option<bool>>("hangs").is_some() { loop { std::thread::park() } }
            case.check("double", case.get::<u8>("n") * 2);
        }"#,
    );
    project.write("spec-files/a.yml", format!("tests:\n{cases}")).write("known.yml", known);
    project
}

fn known(project: &Project) -> String {
    fs::read_to_string(project.path("known.yml")).unwrap()
}

#[test]
fn bless_follows_the_suite_and_keeps_what_people_wrote() {
    let cases = "- {name: right, n: 1, double: 2}\n- {name: wrong, n: 2, double: 5}\n- {name: also, n: 3, double: 7}\n";
    let project = doubling("blessed", cases, "");
    project.run(BLESS).succeeded().says("added s::a::wrong");
    let entry = |test, actual| {
        format!(
            "  - test: s::a::{test}\n    expect_fail: not yet explained\n    message: 'double does not match; actual: {actual}'\n"
        )
    };
    assert_eq!(
        known(&project),
        format!("version: 1\ncases:\n{}{}", entry("also", 6), entry("wrong", 4))
    );
    project.run("cargo test").shows(&[
        ("s::a::right", "ok"),
        ("s::a::wrong - should panic", "ok"),
        ("s::a::also - should panic", "ok"),
    ]);

    project.edit(
        "known.yml",
        "  - test: s::a::wrong\n    expect_fail: not yet explained",
        "  # See the tracker.\n  - test: s::a::wrong\n    expect_fail: rounds up",
    );
    let edited = known(&project);
    project.run(BLESS).succeeded().says("1 expected to fail: rounds up");
    assert_eq!(known(&project), edited);

    // One fails differently, one passes, and a new one hangs.
    project.edit("spec-files/a.yml", "n: 2,", "n: 20,");
    project.edit("spec-files/a.yml", "double: 7}", "double: 6}\n- {name: hangs, hangs: true}");
    project
        .run("cargo test -- --skip hangs")
        .failed()
        .says("lacks the `message` that known.yml:7 expects")
        .says("the case passes, but known.yml:3 expects");
    project.run(&format!("{BLESS} wrong")).succeeded();
    assert_eq!(known(&project), edited.replace("actual: 4'", "actual: 40'"));
    project.run(BLESS).failed().says("1 tests still fail");
    assert!(
        !known(&project).contains("also")
            && !known(&project).contains("hangs")
            && known(&project).contains("rounds up")
    );

    project.write("spec-files/a.yml", "tests: [{name: right, n: 1, double: 2}]");
    project
        .run("cargo test")
        .failed()
        .says("these entries name no test:\n  known.yml:4: s::a::wrong");
    project.run(BLESS).succeeded();
    assert_eq!(known(&project).trim_end(), "version: 1\ncases:\n  # See the tracker.");
    project.run("cargo test").succeeded();
}

#[test]
fn patterns_skips_and_servers() {
    let cases = "- {name: bad 1, n: 1, double: 0}\n- {name: bad 2, n: 1, double: 2}\n- {name: slow, hangs: true}\n- {name: old, n: 1, double: 2}\n";
    let file = "version: 1\ncases:\n- {test: 's::a::bad_*', expect_fail: both}\n- {test: s::a::slow, skip: it hangs}\n\
                - {test: s::a::old, skip: too old, servers: [{maxServerVersion: '4.4'}]}\n- {test: other::x, skip: not ours}\n";
    let project = doubling("patterned", cases, file);
    project.run(BLESS).succeeded();
    assert!(
        known(&project).contains("except:\n    - s::a::bad_2\n")
            && known(&project).contains("not ours"),
        "{}",
        known(&project)
    );
    let rest = [
        ("s::a::bad_1 - should panic", "ok"),
        ("s::a::bad_2", "ok"),
        ("s::a::slow", "ignored, it hangs"),
    ];
    for (server, result) in
        [("", "ok"), ("4.2.0 single", "ignored, too old"), ("6.0.5 single", "ok")]
    {
        run(project.command("cargo test").env("SPEC_SERVER", server))
            .shows(&[&rest[..], &[("s::a::old", result)]].concat());
    }

    let before = known(&project);
    project.write("src/lib.rs", "broken").run(BLESS).failed();
    assert_eq!(known(&project), before);
}
