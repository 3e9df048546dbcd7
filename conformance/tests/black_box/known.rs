//! `known` files, and `cargo spec bless`.

use spec_conformance::{Project, run};

use crate::other_suites::project;

pub(crate) const BLESS: &str = "cargo spec bless --no-server";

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
    project.read("known.yml")
}

#[test]
fn bless_follows_the_suite_and_keeps_what_people_wrote() {
    let cases = "- {name: right, n: 1, double: 2}\n- {name: wrong, n: 2, double: 5}\n- {name: also, n: 3, double: 7}\n";
    let project = doubling("blessed", cases, "");
    project.run(BLESS).succeeded().says("added s::a::wrong");
    let listed = "version: 4\ncases:\n  - cause: double does not match\n    expect_fail: not yet explained\n    tests:\n      \
                  s::a::also: { at: double, kind: differs, got: '6', case: ccf650a1 }\n      \
                  s::a::wrong: { at: double, kind: differs, got: '4', case: 59bce1b0 }\n";
    assert_eq!(known(&project), listed);
    project.run("cargo test").shows(&[
        ("s::a::right", "ok"),
        ("s::a::wrong - should panic", "ok"),
        ("s::a::also - should panic", "ok"),
    ]);

    project.edit("known.yml", "  - cause:", "  # See the tracker.\n  - cause:");
    project.edit("known.yml", "not yet explained", "rounds up");
    let edited = known(&project);
    project.run(BLESS).succeeded().says("2 expected to fail: rounds up");
    assert_eq!(known(&project), edited);

    // One fails differently, one passes, and a new one hangs.
    project.edit("spec-files/a.yml", "n: 2,", "n: 20,");
    project.edit("spec-files/a.yml", "double: 7}", "double: 6}\n- {name: hangs, hangs: true}");
    project
        .run("cargo test -- --skip hangs")
        .failed()
        .says("this is not the failure that known.yml:8 records")
        .says("the case passes, but known.yml:7 expects");
    project.run(&format!("{BLESS} wrong")).succeeded();
    let doubted = "not yet explained. The reason for its earlier failure was: rounds up";
    assert!(known(&project).contains(doubted) && known(&project).contains("got: '40'"));
    project.run(BLESS).failed().says("1 tests still fail").says("the comment # See the tracker.");
    assert!(
        !known(&project).contains("also")
            && !known(&project).contains("hangs")
            && known(&project).contains("rounds up")
    );

    project.write("spec-files/a.yml", "tests: [{name: right, n: 1, double: 2}]");
    project.run("cargo test").failed().says("these entries name no test:\n  known.yml:");
    project.run(BLESS).succeeded().says(doubted);
    assert_eq!(known(&project).trim_end(), "version: 4\ncases:");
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
        known(&project).contains("expect_fail: both, except: [s::a::bad_2]}\n")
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

#[test]
fn reasons_follow_their_cases_through_renames() {
    let project = doubling(
        "renamed",
        "- {name: same, n: 1, double: 0}\n- {name: other, n: 2, double: 0}\n",
        "",
    );
    project.run(BLESS).succeeded();
    project.edit("known.yml", "not yet explained", "|\n      the reason,\n      on two lines");
    let original = known(&project);

    project.edit("tests/spec.rs", "fn s(", "fn t(");
    project.run(BLESS).succeeded().says("moved s::a::same to t::a::same");
    project.run("mv spec-files/a.yml spec-files/b.yml").succeeded();
    project.run(BLESS).succeeded();
    assert_eq!(known(&project), original.replace("s::a::", "t::b::"));

    // The new case takes the old one's name, and fails in the same way.
    project.edit(
        "spec-files/b.yml",
        "- {name: same",
        "- {name: same, n: 3, double: 0}\n- {name: same",
    );
    project.run("cargo test").failed();
    project.run(BLESS).succeeded().says("moved t::b::same to t::b::same_2");
    assert!(known(&project).contains("t::b::same_2: "), "{}", known(&project));
    project.run(BLESS).succeeded().says("up to date");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn other_servers_entries_and_other_styles_are_kept() {
    let file = r#"{"version": 1, "cases": [{"test": "s::a::right", "expect_fail": "old and new",
        "servers": [{"topologies": ["single", "replicaset"]}]}, {"test": "s::a::w*", "expect_fail": "all", "message": "actual: 4"}]}"#;
    let cases = "- {name: right, n: 1, double: 2}\n- {name: w1, n: 2, double: 0}\n- {name: w2, n: 3, double: 0}\n";
    let project = doubling("styles", cases, file);
    let on = |server, line| run(project.command(line).env("SPEC_SERVER", server));
    project.run_with_mongod("cargo spec bless --topology single").succeeded();
    on("6.0.5 single", "cargo test").succeeded();
    on("6.0.5 replicaset", "cargo test").failed().says("s::a::right - should panic ... FAILED");
    on("6.0.5 single", "cargo spec test --no-server")
        .says("1 expected to fail: all")
        .says("1 expected to fail: not yet explained");
}

#[test]
fn what_bless_cannot_settle_is_one_error_that_names_it() {
    let project = project(
        "unsettled",
        "",
        r#"mod a { #[spec_runtime::spec_tests("*.yml", known = "known.yml")] fn s(n: u8) { assert_eq!(n, 1); } }
        mod b { #[spec_runtime::spec_tests("*.yml", known = "known.yml")] fn s(n: u8) { assert_eq!(n, 2); } }
        #[spec_tests("*.yml", known = "known.yml")] fn dies(_: u8) { std::process::abort() }"#,
    );
    project.write("spec-files/one.yml", "1").write("known.yml", "");
    project
        .run(&format!("{BLESS} -- --skip dies"))
        .failed()
        .says("a::s` and `")
        .says("b::s` share the entries");
    project
        .run(&format!("{BLESS} dies"))
        .failed()
        .says("a test process died")
        .says("--exact dies::one");
    project.run(&format!("{BLESS} nothing")).failed().says("no case ran").omits("up to date");
    assert_eq!(known(&project), "");
}

#[test]
fn the_report_ends_with_the_commonest_causes() {
    let cases = "- {name: a, n: 1}\n- {name: b, n: 2, double: 0}\n- {name: c, n: 3, double: 0}\n";
    let project = doubling("causes", cases, "");
    let output = project.run("cargo spec test --no-server --report r.json");
    output.failed().says(
        "Failures by cause\n\n    2  double does not match\n       cargo test -p causes --test spec -- --exact s::a::b\n    1  ",
    );
    let report: serde_json::Value = serde_json::from_str(&project.read("r.json")).unwrap();
    assert_eq!(report["version"], 1);
    assert_eq!(report["suites"]["causes spec::s"]["failed_by_cause"]["double does not match"], 2);
}
