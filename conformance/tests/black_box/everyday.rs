//! What holds for a plain test holds for a case.

use std::fs;

use spec_conformance::{Project, run};

use crate::other_suites::project;

fn with_three_cases(name: &str, dependencies: &str, source: &str) -> Project {
    let project = project(name, dependencies, source);
    project.write("spec-files/a.yml", "tests: [one, two, three]");
    project
}

#[test]
fn other_attribute_macros_work_and_their_waiting_is_not_the_cases_time() {
    let dependencies = "serial_test = { version = '3', default-features = false, features = ['async'] }\n\
                        test-log = { version = '0.2', default-features = false, features = ['log'] }\nlog = '0.4'\n\
                        tokio = { version = '1', features = ['rt', 'macros'] }";
    let project = with_three_cases(
        "attributes_of_others",
        dependencies,
        r#"
        static BUSY: std::sync::Mutex<()> = std::sync::Mutex::new(());
        fn alone() { let _busy = BUSY.try_lock().unwrap(); std::thread::sleep(std::time::Duration::from_millis(400)); }

        #[spec_tests("*.yml", timeout = "1500ms")] #[serial_test::serial]
        fn blocking(text: String) -> Result<(), String> { alone(); if text == "two" { Err(text) } else { Ok(()) } }
        #[spec_tests("*.yml", timeout = "1500ms")] #[tokio::test] #[serial_test::serial]
        async fn waiting(case: Case) { alone(); assert!(case.value().is_string()); }
        #[spec_tests("*.yml", timeout = "1500ms", per_file)] #[serial_test::serial] #[tokio::test]
        async fn reversed(_: Case) { alone() }
        mod logged {
            use test_log::test;
            #[spec_runtime::spec_tests("*.yml", per_file)] #[test]
            fn s(_: spec_runtime::Case) { assert_ne!(log::max_level(), log::LevelFilter::Off); }
        }"#,
    );
    project.run("cargo test logged").shows(&[("logged::s::a", "ok")]);
    project
        .run("cargo test -- --test-threads 8 --skip logged")
        .omits("warning")
        .shows(&[
            ("blocking::a::one", "ok"),
            ("blocking::a::two", "FAILED"),
            ("blocking::a::three", "ok"),
            ("waiting::a::one", "ok"),
            ("waiting::a::two", "ok"),
            ("waiting::a::three", "ok"),
            ("reversed::a", "ok"),
        ])
        .says("returned an error: \"two\"");
}

#[test]
fn a_cases_thread_ends_as_a_plain_tests_does_and_its_deadline_can_be_overridden() {
    let project = with_three_cases(
        "threads",
        "",
        r#"
        struct Slow;
        impl Drop for Slow {
            fn drop(&mut self) { std::thread::sleep(std::time::Duration::from_millis(100)); std::fs::write("dropped", "").unwrap(); }
        }
        thread_local!(static SLOW: Slow = const { Slow });
        #[spec_tests("*.yml", per_file)] fn local(_: Case) { SLOW.with(|_| ()); }
        #[spec_tests("*.yml", per_file, timeout = "1ms")] fn slow(_: Case) { std::thread::sleep(std::time::Duration::from_millis(300)); }"#,
    );
    project.run("cargo test -- --exact local::a").succeeded();
    assert!(project.path("dropped").exists());
    let slow = |timeout| run(project.command("cargo test slow::a").env("SPEC_TIMEOUT", timeout));
    slow("").failed().says("timed out after 1ms");
    slow("2ms").failed().says("timed out after 2ms");
    slow("none").succeeded();
    slow("soon").failed().says("SPEC_TIMEOUT is malformed");
}

#[test]
fn a_drivers_threads_get_a_larger_stack_and_a_module_can_be_ignored() {
    let project = project(
        "stacks",
        "[dependencies]\nfastrand = '2'\nspec-runtime.path = '$REPO/spec-runtime'",
        r#"
        #[spec_tests("*.yml")] mod s { type Driver = stacks::SpecDriver; }
        #[spec_tests("*.yml")] #[ignore = "later"] mod off { type Driver = stacks::SpecDriver; }"#,
    );
    project.copy(&spec_conformance::repository().join("examples/mini-driver/src"), "src");
    project.edit(
        "src/adapter/cmap.rs",
        "pool.ready();",
        "pool.ready(); std::hint::black_box(&mut [0_u8; 12 << 20]);",
    );
    project.write(
        "spec-files/a.yml",
        "{style: unit, operations: [{name: start, target: t}, {name: ready, thread: t}]}",
    );
    run(project.command("cargo test --test spec").env("RUST_MIN_STACK", "67108864"))
        .shows(&[("s::a", "ok"), ("off::a", "ignored, later")]);
}

#[test]
fn forbidden_lints_are_not_in_the_way() {
    let project = with_three_cases(
        "forbidding",
        "tokio = { version = '1', features = ['rt', 'macros'] }",
        "",
    );
    project.write("clippy.toml", "allow-unwrap-in-tests = true").write("tests/spec.rs", r#"//! Tests.
        #![cfg(test)]
        #![forbid(dead_code, non_snake_case, non_upper_case_globals, unused_imports, clippy::unused_async, clippy::unwrap_used)]
        #![forbid(clippy::needless_pass_by_value, clippy::wildcard_imports)]
        #![deny(clippy::unnecessary_wraps)]
        use spec_runtime::{Case, spec_tests};
        #[spec_tests("*.yml")] fn plain(case: Case) -> Result<(), String> { assert!(case.value().as_str().unwrap().len() > 1); Ok(()) }
        #[spec_tests("*.yml")] #[tokio::test] async fn waits(case: Case) { assert!(case.value().is_string()); }"#);
    project.run("cargo clippy --all-targets").succeeded().omits("warning");
}

#[test]
fn a_checkout_that_has_moved_is_compared_where_it_is_now() {
    let (old, new) = (
        with_three_cases("moved", "", r#"#[spec_tests("*.yml")] fn s(_: Case) {}"#),
        Project::empty(),
    );
    let built = old.run("cargo test --test spec --no-run");
    new.copy(&old.path(""), ".");
    let test = || {
        run(new
            .command(built.executable())
            .env("CARGO_PKG_NAME", "moved")
            .env("CARGO_MANIFEST_DIR", new.path("")))
    };
    test().succeeded();
    new.write("spec-files/b.yml", "1");
    test().failed().says("added: spec-files/b.yml");
    // This is how the tests of a nextest archive find things.
    fs::remove_dir_all(new.path("spec-files")).unwrap();
    test().succeeded();
}

#[test]
fn a_relative_manifest_folder_will_do() {
    let project =
        with_three_cases("relative", "", r#"#[spec_tests("*.yml", per_file)] fn s(_: Case) {}"#);
    project
        .write("rustc", "#!/bin/sh\nCARGO_MANIFEST_DIR=. exec \"$@\"")
        .run("chmod +x rustc")
        .succeeded();
    run(project.command("cargo test").env("RUSTC_WORKSPACE_WRAPPER", project.path("rustc")))
        .shows(&[("s::a", "ok")]);
}
