//! `strict(whole_file)` leaves nothing in a file unread, and plain `strict` stays as it was.

use spec_conformance::faults;

use crate::other_suites::project;

#[test]
fn names_groups_and_other_arrays_must_be_read() {
    let suites = |module: &str, strict: &str, more: [&str; 3]| {
        let [output, group, file] = more;
        format!(
            r#"mod {module} {{ use super::*;
            #[spec_tests("named*", name = "{{input}} gives {{output}}", {strict})] fn name(case: Case) {{ case.get::<u8>("input"); {output} }}
            #[spec_tests("group*", cases = "$[*].tests[*]", {strict})] fn group(case: Case) {{ case.get::<char>("input"); {group} }}
            #[spec_tests("second*", {strict})] fn array(case: Case) {{ case.get::<char>("input"); {file} }} }}"#
        )
    };
    let reads = [
        r#"case.check("output", 5);"#,
        r#"case.group().unwrap().check("caseSensitive", false);"#,
        "case.file();",
    ];
    let source = suites("plain", "strict", [""; 3])
        + &suites("careful", "strict(whole_file)", reads)
        + &suites(
            "listed",
            r#"strict(whole_file, "output", "caseSensitive", "rejections")"#,
            [""; 3],
        )
        + &suites("careless", "strict(whole_file)", ["", "case.group();", ""]);
    let project = project("whole", "", &source);
    project.copy(&faults().join("strict"), "spec-files");
    project.run("cargo test --test spec -- --skip careless").succeeded().says("18 passed");
    project
        .run("cargo test --test spec careless")
        .says("3 passed; 3 failed")
        .says("tests[0].output was never read")
        .says("[0].caseSensitive was never read")
        .says("rejections was never read");

    project
        .write("spec-files/second-only.yml", "tests: []\nrejections: [1]")
        .write("tests/spec.rs", project.read("tests/spec.rs"));
    project
        .run("cargo test careful")
        .failed()
        .says("second-only.yml has no case, so rejections was never read");
}
