//! Any description or file name makes a test, and the expansion passes the strictest lints.

use spec_conformance::Project;

#[test]
fn awkward_names_compile_cleanly_under_denied_lints() {
    let project = Project::new(
        "names",
        "mini-driver.path = '$REPO/examples/mini-driver'\ntokio = { version = '1', features = ['rt', 'macros'] }",
    );
    let descriptions =
        r#"[fn, 1st, limit is 1, limit is -1, twice, twice, "\"); } /* \u202e", Привет, std]"#;
    project.write("spec-files/odd/std.yml", format!("tests: {descriptions}"));
    for file in [
        "core/super.yml",
        "test.yml",
        "spec_runtime/usize.yml",
        "suite_is_current.yml",
        "a-b.yml",
        "a b.json",
        "self.yml",
    ] {
        project.write(&format!("spec-files/odd/{file}"), "{}");
    }
    project.write("spec-files/odd/long.yml", format!("tests: [{}]", "word ".repeat(500)));
    project.write("spec-files/pool/type.yml", "{style: unit, operations: []}");
    project.write("spec-files/pool/std/x.yml", "{style: integration, operations: []}");
    project.write("tests/spec.rs", r#"//! Tests.
        #![deny(warnings, missing_docs, unused_qualifications, unused_results, clippy::pedantic, clippy::nursery)]
        use spec_runtime::{Case, spec_tests};

        #[spec_tests("odd/**")]
        fn odd(case: Case) { assert!(case.path().starts_with("odd/")); }

        #[spec_tests("odd/test.yml")]
        #[tokio::test]
        async fn r#async(case: Case) -> Result<(), String> { assert!(case.file().is_object()); Ok(()) }

        #[spec_tests("pool/**", expect_fail("std" = "a \"quoted\" reason"))]
        mod pool { type Driver = mini_driver::SpecDriver; }
    "#);
    project.run("cargo clippy --all-targets").succeeded().omits("warning");
    let output = project.run("cargo test");
    let names: Vec<_> = output.succeeded().results().into_keys().collect();
    for name in [
        "std::fn_",
        "std::_1st",
        "std::limit_is_minus_1",
        "std::twice_2",
        "std::privet",
        "core::super_",
        "self_",
    ] {
        assert!(names.contains(&format!("odd::{name}").as_str()), "no {name} in {names:#?}");
    }
    assert_eq!(names.iter().filter(|name| name.starts_with("odd::")).count(), 9 + 7 + 1 + 1);
}
