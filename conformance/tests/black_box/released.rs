//! What a release stored is still read.

use std::fs;
use std::path::PathBuf;

use serde_json::json;
use spec_conformance::{Mongod, Project, is_on, repository, run};

use crate::deployments::Binary;
use crate::known::BLESS;
use crate::servers::{CONNECTS, project};

fn stored(path: &str) -> PathBuf {
    repository().join("conformance/released/3c1efbc").join(path)
}

#[test]
fn a_known_file_holds_as_it_is() {
    let project = Project::new("released-known", "");
    let written = project.copy(&stored("known"), ".").read("known.yml");
    project.run("cargo test").succeeded().says("5 passed");
    project.run(BLESS).succeeded().says("4 expected to fail").says("up to date");
    assert_eq!(project.read("known.yml"), written);
}

#[test]
fn a_journal_is_undone_and_its_lock_then_matches() {
    let project = Project::new("released-sync", "");
    project.copy(&stored("sync"), "spec-files");
    assert_eq!(project.read("spec-files/uris/a.yml"), "n: new\n");
    project.run("cargo spec sync --check").failed();
    // Nothing is missing, so nothing is fetched.
    run(project.command("cargo spec sync").env("GIT_ALLOW_PROTOCOL", "file")).succeeded();
    assert_eq!(project.read("spec-files/uris/a.yml"), "n: old\n");
    project.run("cargo spec sync --check").succeeded();
    assert_eq!(
        project.read("spec-files/upstream.lock"),
        fs::read_to_string(stored("sync/upstream.lock")).unwrap()
    );
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn an_undo_note_is_honoured() {
    const NAME: &str = "failGetMoreAfterCursorCheckout";
    let (project, server) =
        (project("released-note", "", &[("next", "", CONNECTS)]), Mongod::start(""));
    server.ask(json!({ "configureFailPoint": NAME, "mode": "alwaysOn" }));
    let note = fs::read_to_string(stored("undo-note.txt"))
        .unwrap()
        .replace("27555", &server.port.to_string());
    fs::write(format!("/tmp/spec-runtime-127.0.0.1-{}.lock", server.port), note).unwrap();
    Binary::of(&project, &server, "single")
        .run(&server.uri(), "s::next")
        .shows(&[("s::next", "ok")]);
    assert!(!is_on(&server.admin, NAME));
}
