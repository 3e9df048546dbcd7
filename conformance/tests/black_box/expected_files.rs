//! Expected files that are paired by wildcards, compared as bytes, and rewritten by `SPEC_UPDATE`.

use std::os::unix::fs::symlink;

use spec_conformance::{Output, Project, run};

use crate::other_suites::project;

fn update(project: &Project) -> Output {
    run(project.command("cargo test --test spec").env("SPEC_UPDATE", "1"))
}

#[test]
fn a_new_suite_is_written_once_and_then_compared_byte_for_byte() {
    let source = r#"#[spec_tests("input/**/*.in.json", read = "bytes", beside(out = "output/**/*.out.json"), strict(whole_file))]
        fn s(case: Case) { case.check_beside("out", case.text().replace(':', ": ")); }"#;
    let project = project("mirrored", "", source);
    project
        .write("spec-files/input/a.in.json", r#"{"a":1}"#)
        .write("spec-files/input/x/y/b.in.json", "{\"b\":");
    project
        .run("cargo test")
        .failed()
        .says(r#"for "input/a.in.json" it would be "output/a.out.json""#);
    update(&project)
        .failed()
        .says("SPEC_UPDATE wrote output/x/y/b.out.json")
        .says("suite_is_current ... ok");
    assert_eq!(project.read("spec-files/output/a.out.json"), r#"{"a": 1}"#);
    project.run("cargo test").succeeded().says("3 passed");
    update(&project).succeeded();

    // It is the same JSON, but not the same text.
    project
        .write("spec-files/output/a.out.json", "{\"a\":\n1}")
        .write("spec-files/output/gone.out.json", "1");
    project
        .run("cargo test")
        .failed()
        .says("output/a.out.json:1:6")
        .says("there is no spec-files/input/gone.in.json");
}

#[test]
fn what_is_not_ours_to_change_is_left_alone() {
    let source = r#"#[spec_tests("*.in", read = "bytes", beside(out = "{stem}.out", up = "../{stem}.out"), expect_fail("declared" = "a bug"))]
        fn s(case: Case) { case.check_beside(if case.path() == "outside.in" { "up" } else { "out" }, "new"); }"#;
    let project = project("guarded", "", source);
    for name in ["declared", "synced", "linked", "outside", "missing", "plain"] {
        project.write(&format!("spec-files/{name}.in"), "");
    }
    let kept = ["spec-files/declared.out", "spec-files/synced.out", "target.txt", "outside.out"];
    kept.iter().for_each(|path| _ = project.write(path, "old"));
    symlink("../target.txt", project.path("spec-files/linked.out")).unwrap();
    project
        .write("spec-files/plain.out", "old")
        .write("spec-files/upstream.lock", r#"{"suites": {"s": {"files": {"synced.out": ""}}}}"#);
    project
        .run("cargo test missing")
        .failed()
        .says("the file `out` is missing")
        .says("it would be missing.out");

    let output = update(&project);
    output
        .says("`cargo spec sync` fetched it")
        .says("it is a link")
        .says("not under the suite's root")
        .says("s::declared - should panic ... ok");
    assert_eq!(kept.map(|path| project.read(path)), ["old"; 4]);
    assert_eq!(
        ["plain", "missing"].map(|name| project.read(&format!("spec-files/{name}.out"))),
        ["new"; 2]
    );
}
