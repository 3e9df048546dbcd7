//! What a release stored is still read.

use std::fs;
use std::path::PathBuf;

use serde_json::{Value, json};
use spec_conformance::{Mongod, Project, is_on, repository, run};

use crate::deployments::Binary;
use crate::known::BLESS;
use crate::runs::report;
use crate::servers::{CONNECTS, project};

fn stored(path: &str) -> PathBuf {
    repository().join("conformance/released").join(path)
}

#[test]
fn a_known_file_holds_as_it_is() {
    let project = Project::new("released-known", "");
    let written = project.copy(&stored("3c1efbc/known"), ".").read("known.yml");
    project.run("cargo test").succeeded().says("5 passed");
    project.run(BLESS).succeeded().says("4 expected to fail").says("up to date");
    assert_eq!(project.read("known.yml"), written);
}

#[test]
fn the_pins_of_version_3_hold_and_are_rewritten_only_where_a_failure_changes() {
    let project = Project::new("released-pins", "");
    let written = project.copy(&stored("764bb77/known"), ".").read("known.yml");
    project.run("cargo test").succeeded().says("5 passed");
    run(project.command("cargo test").env("N", "7")).says("1 passed; 4 failed");
    project.run(BLESS).succeeded().says("up to date");

    run(project.command(&format!("{BLESS} errs")).env("N", "7")).succeeded();
    let blessed = project.read("known.yml");
    let is_unchanged = |line: &&str| line.contains("s::a::") && !line.contains("errs");
    assert_eq!(written.lines().filter(is_unchanged).filter(|own| blessed.contains(own)).count(), 3);
    project.run("cargo test").says("4 passed; 1 failed");
}

#[test]
fn a_journal_is_undone_and_its_lock_then_matches() {
    let project = Project::new("released-sync", "");
    project.copy(&stored("3c1efbc/sync"), "spec-files");
    assert_eq!(project.read("spec-files/uris/a.yml"), "n: new\n");
    project.run("cargo spec sync --check").failed();
    // Nothing is missing, so nothing is fetched.
    run(project.command("cargo spec sync").env("GIT_ALLOW_PROTOCOL", "file")).succeeded();
    assert_eq!(project.read("spec-files/uris/a.yml"), "n: old\n");
    project.run("cargo spec sync --check").succeeded();
    assert_eq!(
        project.read("spec-files/upstream.lock"),
        fs::read_to_string(stored("3c1efbc/sync/upstream.lock")).unwrap()
    );
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn an_undo_note_is_honoured() {
    const NAME: &str = "failGetMoreAfterCursorCheckout";
    let (project, server) =
        (project("released-note", "", &[("next", "", CONNECTS)]), Mongod::start(""));
    server.ask(json!({ "configureFailPoint": NAME, "mode": "alwaysOn" }));
    let note = fs::read_to_string(stored("3c1efbc/undo-note.txt"))
        .unwrap()
        .replace("27555", &server.port.to_string());
    fs::write(format!("/tmp/spec-runtime-127.0.0.1-{}.lock", server.port), note).unwrap();
    Binary::of(&project, &server, "single")
        .run(&server.uri(), "s::next")
        .shows(&[("s::next", "ok")]);
    assert!(!is_on(&server.admin, NAME));
}

#[test]
fn a_known_file_of_version_2_holds_and_an_old_report_is_compared_by_its_counts() {
    let project = Project::new("stored", "");
    let written = project.copy(&stored("84f3bdd/known"), ".").read("known.yml");
    project
        .run(BLESS)
        .succeeded()
        .says("1 expected to fail: it is wrong on Unix")
        .says("1 expected to fail: not yet explained")
        .says("up to date");
    assert_eq!(project.read("known.yml"), written);
    project.run("cargo spec test --report now.json").succeeded();
    project
        .run("cargo spec report now.json --against report.json")
        .succeeded()
        .says("from an older release");
    project.edit("spec-files/a.yml", "double: 2}", "double: 3}");
    project.run("cargo spec test --report now.json").failed();
    project
        .run("cargo spec report now.json --against report.json")
        .failed()
        .says("passed 1 cases and now passes 0");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_report_with_cases_and_cells_keeps_every_key_and_is_compared_by_name() {
    /// Whether `new` has all that `old` has.
    fn has_all(new: &Value, old: &Value) -> bool {
        match old {
            Value::Object(entries) => entries.iter().all(|(key, old)| has_all(&new[key], old)),
            Value::Array(items) => items.iter().enumerate().all(|(at, old)| has_all(&new[at], old)),
            _ => new == old,
        }
    }
    let project = Project::new("reported", "");
    project.copy(&stored("764bb77/report"), ".");
    project.run("cargo spec report matrix.json --report again.json").succeeded();
    assert!(has_all(&report(&project, "again.json"), &report(&project, "matrix.json")));
    let merged = project.run("cargo spec report matrix.json matrix.json unstarted.json");
    merged
        .failed()
        .says("in 3 cells")
        .says("missing replicaset members=3 tls did not start")
        .says("cannot start missing");

    let compare = || {
        project.run("cargo spec test --mongodb 8.0 --topology single --report now.json").failed();
        project.run("cargo spec report now.json --against matrix.json")
    };
    compare().succeeded().says("No change was found");
    project.edit("tests/spec.rs", "fn passes() {}", "fn passes() { panic!() }");
    project.edit("spec-files/a.yml", "double: 2}", "double: 7}");
    compare().failed().says("no longer passes 1, has another outcome 1.");
}

#[test]
fn notes_of_what_sync_wrote_still_tell_an_old_file_from_an_edited_one() {
    let project = Project::new("released-notes", "");
    project.copy(&stored("84f3bdd/sync"), "spec-files");
    // As after a pull, the lock no longer names the file that was written.
    project.edit("spec-files/upstream.lock", "uris/a.yml", "uris/b.yml");
    project.run("cargo spec sync --check").failed().says("uris/a.yml is out of date");
}
