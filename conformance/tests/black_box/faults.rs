//! Each folder in `faults/function` gets the result that its name promises.

use spec_conformance::{Project, faults, run};

use crate::known::BLESS;

/// Each `red-*` folder, and what its failure must say.
const RED: [(&str, &str); 6] = [
    ("red-expected-file-without-input", "b.out: there is no spec-files/b.in"),
    ("red-large-file-pointer", "is a Git LFS pointer"),
    ("red-process-exits", "did not finish"),
    ("red-rounded-number", "odd does not match"),
    ("red-scalar-case", "was never read"),
    ("red-scalar-on-the-way", "error was never read"),
];

fn project(folder: &str) -> Project {
    let project = Project::new(folder, "");
    project.copy(&faults().join("function").join(folder), ".");
    project.write("tests/spec.rs", project.read("spec.rs")).write("known.yml", "");
    project
}

#[test]
fn a_wrong_answer_is_red() {
    for (folder, reason) in RED {
        project(folder).run("cargo spec test --test spec").failed().says(reason);
    }
}

#[test]
fn a_pin_accepts_no_second_wrong_answer() {
    for folder in ["pin-hides-a-later-check", "pin-is-cut-short", "pin-of-another-key"] {
        let project = project(folder);
        project.run(BLESS).succeeded();
        project.run("cargo test").succeeded();
        run(project.command("cargo test").env("SECOND", "1"))
            .failed()
            .says("this is not the failure that known.yml");
    }
}

#[test]
fn the_report_agrees_with_should_panic_and_counts_other_tests() {
    let source = r#"#[spec_tests("*.yml")] #[should_panic(expected = "this")] fn s(text: String) { panic!("{text}") }
        #[test] fn by_hand() { panic!() }"#;
    let project = crate::other_suites::project("panicking", "", source);
    project.write("spec-files/right.yml", "this").write("spec-files/wrong.yml", "that");
    project.run("cargo spec test --report r.json").failed();
    let report: serde_json::Value = serde_json::from_str(&project.read("r.json")).unwrap();
    assert_eq!(report["suites"]["panicking spec::s"]["failed_tests"], serde_json::json!(["wrong"]));
    assert_eq!((&report["total"]["passed"], &report["total"]["failed"]), (&1.into(), &2.into()));
}
