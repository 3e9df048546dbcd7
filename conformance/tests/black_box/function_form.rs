//! `#[spec_tests]` on a function.

use spec_conformance::Project;

const SUMS: &str = "\
unit: apples
tests:
  - description: small
    terms: [1, 2]
  - description: typo
    terms:
      - 1
      - two
";

fn project(name: &str, source: &str) -> Project {
    let project = Project::new(
        name,
        "serde = { version = '1', features = ['derive'] }\ntokio = { version = '1', features = ['rt', 'macros', 'time'] }",
    );
    let prelude = "#![allow(unused)]\nuse spec_runtime::{Case, spec_tests};\n#[derive(serde::Deserialize)] struct Sum { terms: Vec<u8> }\n";
    project
        .write("spec-files/sums.yml", SUMS)
        .write("tests/my-sums.rs", format!("{prelude}{source}"));
    project
}

#[test]
fn a_typed_case_that_does_not_fit_fails_alone_and_can_be_rerun() {
    let project = project(
        "typed",
        r#"#[spec_tests("*.yml")] fn sum(case: Sum) { assert_eq!(case.terms, [1, 2]); }"#,
    );
    let rerun = "cargo test -p typed --test my-sums -- --exact sum::sums::typo";
    project
        .run("cargo test")
        .shows(&[("sum::sums::small", "ok"), ("sum::sums::typo", "FAILED")])
        .says("tests[1].terms[1] does not fit `my_sums::Sum`: invalid type: string \"two\", expected u8\n  --> spec-files/sums.yml:8:9")
        .says(&format!("rerun: {rerun}\n"));
    project.run(rerun).shows(&[("sum::sums::typo", "FAILED")]);
}

#[test]
fn results_async_and_deadlines() {
    let project = project(
        "returns",
        r#"
        #[spec_tests("*.yml")]
        fn fallible(case: Case) -> Result<(), String> {
            assert_eq!((case.path(), &case.file()["unit"]), ("sums.yml", &"apples".into()));
            case.value()["terms"][1].as_u64().map(drop).ok_or("not a number".into())
        }

        #[spec_tests("*.yml")]
        #[tokio::test(flavor = "current_thread")]
        async fn waits(Sum { terms }: Sum) -> std::io::Result<()> {
            tokio::spawn(tokio::time::sleep(std::time::Duration::from_millis(terms[0].into()))).await?;
            Ok(())
        }

        #[spec_tests("*.yml", per_file, timeout = "100ms", expect_fail("sums" = "a timeout is not this"))]
        #[tokio::test]
        async fn hangs(_: Case) { std::future::pending().await }
    "#,
    );
    project
        .run("cargo test")
        .shows(&[
            ("fallible::sums::small", "ok"),
            ("fallible::sums::typo", "FAILED"),
            ("waits::sums::small", "ok"),
            ("waits::sums::typo", "FAILED"),
            ("hangs::sums - should panic", "FAILED"),
        ])
        .says("returned an error: \"not a number\"\n  --> spec-files/sums.yml:5:5")
        .says("tests[1].terms[1] does not fit")
        .says("timed out after 100ms");
}

#[test]
fn other_attributes_carry_over_and_nothing_is_registered_twice() {
    let project = project(
        "attributes",
        r#"
        #[spec_tests("*.yml", per_file)] #[test] fn once(_: Case) {}
        #[spec_tests("*.yml", per_file)] #[ignore = "slow"] fn ignored(_: Case) {}
        #[spec_tests("*.yml", per_file)] #[cfg(any())] fn absent(_: Case) {}
        #[spec_tests("*.yml")] #[should_panic(expected = "boom")] fn panics(_: Sum) { panic!("boom") }
        #[spec_tests("*.yml")] #[should_panic] fn any_panic(_: Sum) { panic!() }
    "#,
    );
    // A case that does not fit never ran, so it is not the panic that was asked for.
    project.run("cargo test").omits("warning").shows(&[
        ("once::sums", "ok"),
        ("ignored::sums", "ignored, slow"),
        ("panics::sums::small - should panic", "ok"),
        ("panics::sums::typo - should panic", "FAILED"),
        ("any_panic::sums::small - should panic", "ok"),
        ("any_panic::sums::typo - should panic", "FAILED"),
    ]);
}

#[test]
fn options_choose_the_files_and_the_cases() {
    let project = project(
        "options",
        r##"
        #[spec_tests("**/*.json", root = "${OPTIONS_ROOT:-data}", cases = "valid", exclude("old"), skip("*::b" = "later"))]
        fn valid(case: Case) { assert_eq!(case.value().to_string(), r#"{"name":"a","z":1.0,"n":1}"#); }
    "##,
    );
    project
        .write("data/new/x.json", r#"{"valid": [{"name": "a", "z": 1.0, "n": 1}, {"name": "b"}]}"#)
        .write("data/old/y.json", "broken");
    project
        .run("cargo test")
        .shows(&[("valid::new::x::a", "ok"), ("valid::new::x::b", "ignored, later")]);

    project.write("other/w.json", r#"{"valid": [{"name": "b"}]}"#);
    spec_conformance::run(project.command("cargo test").env("OPTIONS_ROOT", "other"))
        .shows(&[("valid::w::b", "ignored, later")]);
}

#[test]
fn workspace_members_with_unit_tests_a_renamed_dependency_and_either_edition() {
    let project = Project::empty();
    let runtime = format!(
        "{{ package = 'spec-runtime', path = '{}/spec-runtime' }}",
        spec_conformance::repository().display()
    );
    project.write("Cargo.toml", format!("[workspace]\nresolver = '3'\nmembers = ['crates/*']\n[workspace.dependencies]\nshared-name = {runtime}"));
    project.write("spec-files/a.yml", "n: 1");
    for (name, edition, dependency, path) in [
        ("older", "2021", format!("spec = {runtime}"), "spec"),
        ("newer", "2024", "shared-name.workspace = true".into(), "shared_name"),
    ] {
        project.package(&format!("crates/{name}/"), name, edition, &dependency);
        project.write(&format!("crates/{name}/src/lib.rs"), format!(r#"#![deny(warnings)]
            #[cfg(test)]
            mod {name} {{
                #[{path}::spec_tests("*.yml")] fn passes(case: {path}::Case) {{ assert_eq!(case.value()["n"], 1); }}
                #[{path}::spec_tests("*.yml", crate = {path})] fn fails(_: u8) {{}}
            }}"#));
    }
    project
        .run("cargo test --no-fail-fast")
        .shows(&[
            ("older::passes::a", "ok"),
            ("older::fails::a", "FAILED"),
            ("newer::passes::a", "ok"),
            ("newer::fails::a", "FAILED"),
        ])
        .says("--> spec-files/a.yml:1:1")
        .says("rerun: cargo test -p older --lib -- --exact older::fails::a");
}
