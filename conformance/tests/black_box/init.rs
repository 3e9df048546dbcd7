//! `cargo spec init`, from a local mirror that holds this project's own fixtures.

use std::fs;

use serde_json::Value;
use spec_conformance::{Project, repository};

/// Each of upstream's suites that the mirror has: its name, its folder there, and what stands in for it.
#[rustfmt::skip]
const SUITES: [(&str, &str, &str); 12] = [
    ("auth", "auth/tests/legacy", "auth"),
    ("bson-binary-vector", "bson-binary-vector/tests", "bson-binary-vector"),
    ("bson-corpus", "bson-corpus/tests", "bson-corpus"),
    ("change-streams-legacy@HEAD", "change-streams/tests/legacy", "change-streams"),
    ("cmap", "connection-monitoring-and-pooling/tests/cmap-format", "cmap"),
    ("draft", "draft/tests", "cmap-draft"),
    ("command-monitoring-legacy@HEAD", "command-monitoring/tests/legacy", "command-monitoring"),
    ("connection-string", "connection-string/tests", "connection-string"),
    ("read-write-concern", "read-write-concern/tests", "read-write-concern"),
    ("sdam", "server-discovery-and-monitoring/tests", "sdam"),
    ("server-selection", "server-selection/tests", "server-selection"),
    ("crud", "crud/tests/unified", "unified"),
];

/// With these, features resolve as in the workspace, so the `mongodb` crate is not compiled again.
pub(crate) fn reuse_the_workspaces_build(project: &Project, manifest: &str) {
    let driver = repository().join("examples/official-driver");
    let text = fs::read_to_string(project.path(manifest)).unwrap();
    project.write(manifest, format!("{text}official-driver.path = {driver:?}\ntempfile = '3'\n"));
}

/// A folder with the repository `mirror` in it.
pub(crate) fn with_mirror() -> Project {
    let project = Project::empty();
    for (_, upstream, own) in SUITES {
        project
            .copy(&repository().join("spec-files").join(own), &format!("mirror/source/{upstream}"));
    }
    project.write("mirror/source/prose/tests/a.yml", "in: words").commit("mirror");
    project
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn every_format_is_green_and_passes_nothing() {
    let project = with_mirror();
    project.run("cargo init --lib --vcs none --name initialised").succeeded();
    reuse_the_workspaces_build(&project, "Cargo.toml");
    let [first, others @ ..] = SUITES.map(|(name, ..)| name);
    project
        .run(&format!("cargo spec init --from mirror {first}"))
        .succeeded()
        .says("tests/spec/auth_adapter.rs")
        .says("`cargo spec test`");
    project.edit("tests/spec/auth_adapter.rs", "//! ", "//! Mine. ");
    project.run(&format!("cargo spec init {first} {}", others.join(" "))).succeeded();
    assert!(project.read("tests/spec/auth_adapter.rs").starts_with("//! Mine."));

    project.run("cargo fmt --check").succeeded();
    project.run_with_mongod("cargo spec test --report r.json").succeeded().omits("warning");
    let report: Value = serde_json::from_str(&project.read("r.json")).unwrap();
    let suites = report["suites"].as_object().unwrap();
    assert_eq!(suites.len(), SUITES.len());
    for (name, suite) in suites {
        assert!(suite["passed"] == 0 && suite["expected_failures"] != 0, "{name}: {suite}");
    }
}

#[test]
fn a_workspace_member_keeps_its_layout_and_grows_from_the_report() {
    let project = with_mirror();
    let manifest = "# Mine.\n[package]\nname    = 'member'\nedition = '2021'\n\n[dev-dependencies]\n\
                    fastrand   = '2' # Seeded.\n\n[features]\n";
    project
        .write("Cargo.toml", "[workspace]\nresolver = '2'\nmembers = ['member']")
        .write("member/Cargo.toml", manifest)
        .write("member/src/lib.rs", "");
    project.run("cargo spec init --from mirror sdam").failed().says("your driver's crate");
    // No case here needs a server, so no `mongod` is needed either.
    let in_member =
        |line| spec_conformance::run(project.command(line).current_dir(project.path("member")));
    in_member("cargo spec init --from ../mirror server-selection").succeeded();
    let edited = project.read("member/Cargo.toml");
    let others = edited.lines().filter(|line| {
        !line.starts_with("spec-runtime = ")
            && *line != "exclude = [\"/spec-files/server-selection\"]"
    });
    assert_eq!(Vec::from_iter(others), Vec::from_iter(manifest.lines()));

    in_member("cargo spec test --no-server")
        .succeeded()
        .omits("warning")
        .says("Expected failures by cause");
    project.edit(
        "member/tests/spec/selection_adapter.rs",
        "Err(Error::unsupported(\"averaging round-trip times\"))",
        "Ok(_previous.map_or(_sample, |old| old.mul_f64(0.8) + _sample.mul_f64(0.2)))",
    );
    in_member("cargo spec test --no-server")
        .failed()
        .says("Run `cargo spec bless` to record that.");
    in_member("cargo spec bless --no-server").succeeded();
    in_member("cargo test rtt").succeeded().says("rtt::first_sample ... ok");

    // A case that now fails for another cause than the recorded one is red.
    project.edit(
        "member/tests/spec/selection_adapter.rs",
        "Err(Error::unsupported(\"",
        "Err(Error::new(\"a bug in ",
    );
    in_member("cargo spec test --no-server").failed().says("this is not the failure that");
}

#[test]
fn a_failure_leaves_the_crate_as_it_was() {
    let project = with_mirror();
    project.run("cargo init --lib --vcs none --name untouched").succeeded();
    let listing = || (project.run("find . -not -path ./mirror/*").text, project.read("Cargo.toml"));
    let before = listing();
    project
        .run("cargo spec init --from mirror crud cmpa")
        .failed()
        .says("`cmap`")
        .says("server-selection");
    project
        .run("cargo spec init --from mirror crud prose")
        .failed()
        .says("format that has a runner");
    assert_eq!(listing(), before);

    // This fails only once the first suite's files have been written.
    project.write("tests/spec/known/crud.yml/in-the-way", "");
    let before = listing();
    project.run("cargo spec init --from mirror cmap crud").failed().says("crud.yml");
    assert_eq!(listing(), before);
}

/// A crate whose manifest has `package` in its `[package]` and `rest` after it.
fn library(package: &str, rest: &str) -> Project {
    let project = with_mirror();
    let manifest = format!(
        "[package]\nname = 'prepared'\nversion = '0.1.0'\nedition = '2021'\n{package}\n{rest}\n[workspace]\n"
    );
    project.write("Cargo.toml", manifest).write("src/lib.rs", "");
    project
}

const INIT: &str = "cargo spec init --from mirror server-selection";

#[test]
fn the_suite_is_built_whatever_the_manifest_says_and_is_not_packaged() {
    let rest = "[[test]]\nname = 'spec'\npath = 'old.rs'\n[dev_dependencies]\nfastrand = '2'";
    let project = library("autotests = false\nrust-version = '1.70'", rest);
    project.write("old.rs", "#[test] fn old() { fastrand::bool(); }");
    project.run(INIT).succeeded().says("tests/conformance/main.rs");
    project
        .run("cargo spec test")
        .succeeded()
        .says("test old ... ok")
        .says("Expected failures by cause");
    project
        .run("cargo package --list --allow-dirty")
        .succeeded()
        .says("src/lib.rs")
        .omits("spec-files/server-selection");
}

#[test]
fn what_would_break_or_be_lost_is_refused_with_advice_that_works() {
    let project = library("", "");
    project.write("tests/own.rs", "#[spec_runtime::spec_tests(\"data/*.yml\")]\nfn own(_: u8) {}");
    project.run(INIT).failed().says("tests/own.rs").says("root = \".\"");
    project.edit("tests/own.rs", "yml\")", "yml\", root = \".\")");

    let theirs =
        project.run("find mirror/source/server-selection/tests -name *.yml -printf %P\\n").text;
    let mine = format!("spec-files/server-selection/{}", theirs.lines().next().unwrap());
    project.write(&mine, "mine").run(INIT).failed().says("move them").omits("--force");
    fs::remove_file(project.path(&mine)).unwrap();
    project.run(INIT).succeeded();
}

#[test]
fn an_edit_during_the_fetch_is_kept_and_so_are_two_runs_at_once() {
    let project = library("", "");
    // Git runs this for each fetch from a local repository.
    let hook = format!(
        "[uploadpack]\npackObjectsHook = \"echo '[features]' >>{} ;\"\n",
        project.path("Cargo.toml").display()
    );
    project.write("gitconfig", hook);
    spec_conformance::run(
        project.command(INIT).env("GIT_CONFIG_GLOBAL", project.path("gitconfig")),
    )
    .succeeded();
    assert!(project.read("Cargo.toml").contains("[features]"), "{}", project.read("Cargo.toml"));

    std::thread::scope(|scope| {
        for suite in ["auth", "sdam"] {
            let project = &project;
            scope.spawn(move || _ = project.run(&format!("cargo spec init {suite}")).succeeded());
        }
    });
    for suite in ["auth", "sdam"] {
        assert!(project.read("Cargo.toml").contains(&format!("\"{suite}\"")));
        assert!(project.read("tests/spec/main.rs").contains(&format!("mod {suite} ")));
    }
}
