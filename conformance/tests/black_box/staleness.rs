//! An edited, added or removed fixture is never missed.

use std::fs;

use spec_conformance::Project;

const BUILD_SCRIPT: &str = r#"fn main() { println!("cargo:rerun-if-changed=spec-files"); }"#;

fn project(name: &str) -> Project {
    let project = Project::new(name, "");
    project
        .write("spec-files/a.yml", "true")
        .write("spec-files/b.yml", "true")
        .write("spec-files/none.yml", "tests: []");
    project.write(
        "tests/spec.rs",
        r#"#[spec_runtime::spec_tests("**/*.yml")] fn s(holds: bool) { assert!(holds); }"#,
    );
    project
}

#[test]
fn without_a_build_script_an_added_file_fails_the_suite_with_the_remedy() {
    let project = project("unwatched");
    project.run("cargo test").shows(&[("s::a", "ok"), ("s::b", "ok")]);
    project.run("cargo test").succeeded().omits("Compiling");

    project.write("spec-files/a.yml", "false");
    fs::remove_file(project.path("spec-files/b.yml")).unwrap();
    project.run("cargo test").shows(&[("s::a", "FAILED")]);

    project.write("spec-files/new/c.yml", "true");
    project
        .run("cargo test current")
        .failed()
        .says("added: spec-files/new/c.yml")
        .says(BUILD_SCRIPT);
}

#[test]
fn an_edit_that_cargo_cannot_see_fails_the_suite() {
    let project = project("backdated");
    project.run("cargo test").succeeded();
    project.write("spec-files/a.yml", "false");
    fs::File::open(project.path("spec-files/a.yml"))
        .unwrap()
        .set_modified(std::time::UNIX_EPOCH)
        .unwrap();
    project.run("cargo test").failed().says("edited: spec-files/a.yml");
}

#[test]
fn with_the_build_script_an_added_file_is_picked_up() {
    let project = project("watched");
    project.write("build.rs", BUILD_SCRIPT).run("cargo test").succeeded();
    project.write("spec-files/new/c.yml", "true").run("cargo test").shows(&[
        ("s::a", "ok"),
        ("s::b", "ok"),
        ("s::new::c", "ok"),
    ]);
}

#[test]
fn an_empty_folder_may_be_a_submodule_that_was_not_fetched() {
    let project = project("uninitialised");
    project.edit("tests/spec.rs", "**/*.yml", "upstream/tests/*.yml");
    fs::create_dir(project.path("spec-files/upstream")).unwrap();
    project.run("cargo test").failed().says("is empty").says("git submodule update --init");
}
