//! The HTML report and the badge of real runs. The tests in `conformance/page` then use each page in a browser.

use std::fs;

use serde_json::{Value, json};
use spec_conformance::{Project, repository, run, target_dir};

use crate::runs::{report, shell};
use crate::server_tests;

const REMOTE: &str = "https://me:t0ken@example.invalid/acme/fixtures.git";

/// With `BROKEN`, the driver gets worse in several ways, and better in one.
const SOURCE: &str = r#"
    use spec_runtime::{Case, spec_tests};
    fn variable(name: &str) -> String { std::env::var(name).unwrap_or_default() }
    #[spec_tests("fetched/*.yml", known = "known.yml")]
    fn words(case: Case) {
        let (is_broken, is_single) = (variable("BROKEN") == "1", variable("SPEC_SERVER").contains("single"));
        let answer = match case.get::<String>("how").as_str() {
            "known" => "wrong",
            "mended" if !is_broken => "wrong",
            "breaks" if is_broken && is_single => "two  spaces <b>&amp;</b> 👩‍👧",
            "shouts" if is_broken => panic!("{}", case.get::<String>("description")),
            "leaks" if is_broken => {
                let places = ["MONGODB_URI", "CARGO_MANIFEST_DIR", "CARGO_HOME"].map(variable);
                panic!("it leaked\n{places:?} {:?} /tmp/mongodb-27017.sock", std::env::current_exe())
            }
            "exits" if variable("EXITS") == "1" => std::process::exit(0),
            _ => "right",
        };
        case.check("out", answer);
    }
    #[spec_tests("*.yml", root = "OUTSIDE")] fn many(case: Case) { case.check("out", true) }
    #[spec_tests("own.yml")] fn earlier(_: Case) {}
    #[server_test] fn idle(server: &Deployment) { drop(server.fail_point(refuse("distinct"))) }
    #[test] fn plain() { assert_ne!(variable("BROKEN"), "1") }
"#;

const FETCHED: &str = r#"tests:
- { name: known, how: known, out: right, description: A known   failure }
- { name: mended, how: mended, out: right, description: Is mended }
- { name: breaks, how: breaks, out: right, description: "Breaks on one server" }
- { name: hostile, how: shouts, out: right, description: "</script><img src=x onerror=\"document.title='run'\"> @@data@@ #&view=causes 100%" }
- { name: scripts, how: shouts, out: right, description: "می‌خواهم 👩‍👧 Привет 接続　文字列" }
- { name: leaks, how: leaks, out: right, description: Leaks }
- { name: exits, how: exits, out: right, description: Exits }
- { name: slow, how: passes, out: right, description: Is slow }
- { name: slower, how: passes, out: right, description: Is slower }
"#;

const KNOWN: &str = "version: 4
cases:
  - { test: 'words::*known*', expect_fail: not built yet }
  - { test: 'words::*mended*', expect_fail: a bug }
  - { test: 'words::*slow*', skip: it takes an hour }
  - { test: 'words::*breaks*', skip: needs server 9, servers: [{ topologies: [replicaset] }] }
";

const CELLS: &str = "version = 1
cells = [
  { mongodb = '8.0', topology = 'single', auth = true },
  { mongodb = '8.0', topology = 'replicaset' },
  { server = false },
]";

/// A committed crate with fetched fixtures, fixtures of its own, and fixtures in the folder `outside`.
fn driver(outside: &Project) -> Project {
    let many = (0..120).map(|number| format!("- {{ description: Number {number}, out: true }}\n"));
    outside.write("many.yml", format!("tests:\n{}", String::from_iter(many)));
    outside.write("remote/cases/text.yml", FETCHED).commit("remote");
    let source = SOURCE.replace("OUTSIDE", outside.path("").to_str().unwrap());
    let project = server_tests::project("paged", &source);
    project.edit("Cargo.toml", "[package]\n", "[package]\nversion = '1.2.0'\n");
    project
        .write("known.yml", KNOWN)
        .write(".config/spec.toml", CELLS)
        .write("spec-files/own.yml", "1");
    let mut sync = project.command(&format!("cargo spec sync fetched=cases --from {REMOTE}"));
    sync.env("GIT_CONFIG_COUNT", "1").env("GIT_CONFIG_VALUE_0", REMOTE);
    sync.env("GIT_CONFIG_KEY_0", format!("url.{}.insteadOf", outside.path("remote").display()));
    run(sync.env("GIT_ALLOW_PROTOCOL", "file")).succeeded();
    project.run("cargo metadata --format-version 1").succeeded();
    project.commit(".");
    project
}

fn head(project: &Project, folder: &str) -> String {
    project.run(&format!("git -C {folder} rev-parse HEAD")).succeeded().text.trim().to_owned()
}

/// The colour of a badge, and its words.
fn badge(project: &Project, name: &str) -> (String, String) {
    let svg = project.read(&format!("{name}.svg"));
    let after =
        |start: &str, end| svg.rsplit(start).next().unwrap().split(end).next().unwrap().to_owned();
    (after("height=\"20\" fill=\"", '"'), after("<title>conformance: ", '<'))
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn the_pages_of_real_runs_work_in_a_browser() {
    let outside = Project::empty();
    let project = driver(&outside);
    let make = |name: &str, line: &str| {
        let files = ["json", "html", "svg"].map(|kind| format!(" --report {name}.{kind}"));
        let (command, rest) = line
            .split_once(" -- ")
            .map_or((line, String::new()), |(own, rest)| (own, format!(" -- {rest}")));
        shell(&project, &format!("{command}{}{rest}", files.concat()))
    };
    make("green", "cargo spec test --matrix").succeeded();
    let about = report(&project, "green.json")["about"].take();
    let fixtures = json!([{ "repository": "https://example.invalid/acme/fixtures", "commit": head(&outside, "remote") }]);
    let system = format!("{} {}", std::env::consts::OS, std::env::consts::ARCH);
    assert_eq!(
        about,
        json!({ "package": "paged", "version": "1.2.0", "commit": head(&project, "."), "date": about["date"], "system": system, "fixtures": fixtures })
    );

    make("part", "cargo spec nextest run --no-server --partition hash:1/2").succeeded();
    make("filtered", "cargo spec test --no-server many").succeeded();
    make("exited", "EXITS=1 cargo spec test --no-server -- --test-threads 1").failed();
    outside
        .write("bin/mongod", "#!/bin/sh\necho \"first line of $0\"; echo '  second line'; exit 3");
    outside.run("chmod +x bin/mongod").succeeded();
    let mongod = outside.path("bin/mongod");
    make("unstarted", &format!("cargo spec test --topology single --mongod {}", mongod.display()))
        .failed();
    make("incomplete", "cargo spec report exited.json unstarted.json --cells 3").failed();

    project.edit("tests/spec.rs", "fn earlier(", "fn later(");
    project.edit("spec-files/own.yml", "1", "description: Another case");
    project.edit(
        ".config/spec.toml",
        "{ server = false }",
        "{ server = false, label = '<i>new</i>' }",
    );
    make("red", "BROKEN=1 cargo spec test --matrix").failed();
    make("compared", "cargo spec report red.json --against green.json").failed();
    make("reread", "cargo spec report compared.json").succeeded().says("No longer passes");
    for kind in ["json", "html"] {
        assert_eq!(
            project.read(&format!("reread.{kind}")),
            project.read(&format!("compared.{kind}"))
        );
    }

    project.edit("tests/spec.rs", "fn many(", "fn several(");
    make("moved", "cargo spec test --no-server several").succeeded();
    make("renamed", "cargo spec report moved.json --against filtered.json")
        .succeeded()
        .says("Only the name differs for 120 tests");
    // In this earlier report, the case "Number 7" has another name, and its present name is another case's.
    let mut earlier = report(&project, "moved.json");
    let suite = &mut earlier["suites"]["paged spec::several"];
    suite["passed"] = json!(121);
    suite["cases"]["several::many::number_7_2"] = suite["cases"]["several::many::number_7"].clone();
    suite["cases"]["several::many::number_7"]["description"] = json!("Was removed");
    project.write("earlier.json", earlier.to_string());
    make("replaced", "cargo spec report moved.json --against earlier.json").succeeded();
    make("narrowed", "cargo spec report filtered.json --against green.json").succeeded();

    let cell = report(&project, "red.json")["cells"][0].take();
    let labelled = |number| {
        Value::from_iter(
            cell.as_object()
                .unwrap()
                .clone()
                .into_iter()
                .chain([("label".to_owned(), json!(format!("machine {number}")))]),
        )
    };
    project.write(
        "copies.json",
        json!({ "version": 1, "cells": Vec::from_iter((0..40).map(labelled)) }).to_string(),
    );
    make("forty", "cargo spec report copies.json").succeeded();

    let (green, words) = badge(&project, "green");
    assert_eq!(words, "379/385");
    for (name, ending) in [
        ("red", ", failing"),
        ("part", ", incomplete"),
        ("filtered", "120/120, filtered"),
        ("incomplete", ", incomplete"),
        ("unstarted", "0/0, incomplete"),
    ] {
        let (colour, words) = badge(&project, name);
        assert!(colour != green && words.ends_with(ending), "{name}: {colour} {words}");
    }

    // The pages are kept, so that the browser's tests can be run again alone.
    let pages = target_dir().join("pages");
    fs::create_dir_all(&pages).unwrap();
    let folders = [project.path(""), outside.path(""), repository().to_owned(), target_dir()];
    let mut private =
        Vec::from_iter(folders.map(|own| own.to_str().unwrap().trim_end_matches('/').to_owned()));
    private.extend(std::env::var("CARGO_HOME").into_iter().chain(["t0ken".to_owned()]));
    for name in [
        "green",
        "part",
        "incomplete",
        "unstarted",
        "red",
        "compared",
        "renamed",
        "replaced",
        "narrowed",
        "forty",
    ] {
        let page = project.read(&format!("{name}.html"));
        assert_eq!(private.iter().find(|text| page.contains(*text)), None, "in {name}.html");
        assert_eq!(
            page.matches("mongodb://spec:").count(),
            page.matches("mongodb://spec:***@").count()
        );
        fs::write(pages.join(format!("{name}.html")), page).unwrap();
        fs::write(pages.join(format!("{name}.json")), project.read(&format!("{name}.json")))
            .unwrap();
    }
    let mut browser = project.command("npm test");
    run(browser.current_dir(repository().join("conformance/page")).env("PAGES", pages)).succeeded();
}

#[test]
fn a_report_claims_no_commit_and_no_link_that_its_files_are_not_of() {
    let (outside, source) =
        (Project::empty(), r#"#[spec_tests("fetched/*.yml")] fn s(_: Case) {}"#);
    outside
        .write("remote/cases/a.yml", "1")
        .write("remote/cases/b c.yml", "2")
        .write("remote/cases/c.txt", "")
        .commit("remote");
    let project = crate::other_suites::project("unvouched", "", source);
    let sync = format!(
        "cargo spec sync fetched=cases --lock elsewhere.lock --from {}",
        outside.path("remote").display()
    );
    project.run(&sync).succeeded();
    let saved = || {
        project.run("cargo spec test --no-server --report r.json").succeeded();
        let mut saved = report(&project, "r.json");
        (saved["about"].take(), saved["suites"]["unvouched spec::s"]["cases"].take())
    };
    // The crate lies in a repository that does not track it, and its fixtures came from a folder.
    project.write(".gitignore", "Cargo.*\n*.json\n").commit(".");
    let (about, cases) = saved();
    let commit = head(&outside, "remote");
    assert_eq!((&about["commit"], &about["version"]), (&Value::Null, &Value::Null));
    assert_eq!(
        (&about["fixtures"], &cases["s::a"]["upstream"]),
        (&json!([{ "commit": commit }]), &Value::Null)
    );

    project.edit(
        "elsewhere.lock",
        outside.path("remote").to_str().unwrap(),
        "git@example.invalid:o/r.git",
    );
    project.write(".gitignore", "*.json\n").commit(".");
    fs::remove_file(project.path("spec-files/fetched/c.txt")).unwrap();
    assert_eq!(saved().0["fixtures"][0]["edited"], true);
    project.write("spec-files/fetched/a.yml", "# edited\n1");
    let (about, cases) = saved();
    assert_eq!(
        (&about["uncommitted_changes"], &about["fixtures"][0]["edited"]),
        (&json!(true), &json!(true))
    );
    let link = format!("https://example.invalid/o/r/blob/{commit}/cases/b%20c.yml");
    assert_eq!(
        (&cases["s::a"]["upstream"], &cases["s::b_c"]["upstream"]),
        (&Value::Null, &json!(link))
    );
}

#[test]
fn a_named_secret_is_in_no_format_and_each_targets_command_runs_its_tests() {
    let source = r#"#[spec_tests("*.yml")] fn s(_: Case) { panic!("{:?}", ["A_TOKEN", "B_PASSWORD"].map(std::env::var)) }"#;
    let project = crate::other_suites::project("discreet", "[features]\nmore = []", source);
    project
        .write("spec-files/a.yml", "1")
        .write("tests/unreached.rs", "#[cfg(feature = \"more\")] #[test] fn own() {}");
    let line = "A_TOKEN=sesame1 cargo spec test --no-server --features more --config env.B_PASSWORD='sesame2'";
    shell(&project, &format!("{line} --report r.json --report r.html --report r.md")).failed();
    for text in ["r.json", "r.html", "r.md"].map(|name| project.read(name)) {
        assert!(
            !text.contains("sesame") && text.contains("Ok(") && text.contains("B_PASSWORD=***"),
            "{text}"
        );
    }
    let commands = report(&project, "r.json")["parts"][0]["commands"].take();
    let start = commands["discreet unreached"].as_str().unwrap().replace("***", "\"filled in\"");
    run(project.command("bash -c").arg(format!("{start} --exact own")))
        .succeeded()
        .says("1 passed");
}
