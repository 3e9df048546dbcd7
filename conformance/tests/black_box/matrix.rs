//! One command over several servers, and the workflow that merges the reports of several machines.

use std::fs;
use std::process::Stdio;

use serde_json::json;
use spec_conformance::{MONGOD, Project, repository, run, wait_until};

use crate::other_suites::project;
use crate::runs::report;

/// A suite whose case `routed` fails on a sharded cluster, and with `BROKEN` everywhere.
fn varying(name: &str) -> Project {
    let source = r#"#[spec_tests("*.yml", known = "known.yml", skip("never" = "it is slow"))]
        fn s(case: Case) {
            let server = std::env::var("SPEC_SERVER").unwrap_or_default();
            let is_wrong = server.contains("sharded") || std::env::var_os("BROKEN").is_some();
            case.check("", !(case.path() == "routed.yml" && is_wrong));
        }"#;
    let project = project(name, "", source);
    for case in ["plain", "routed", "never"] {
        project.write(&format!("spec-files/{case}.yml"), "true");
    }
    project.write("known.yml", "");
    project
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn every_cell_runs_and_one_bless_makes_them_all_green() {
    let project = varying("celled");
    let line = format!(
        "cargo spec test --mongod ./missing --mongod {} --topology single,sharded --report r.json",
        MONGOD.display()
    );
    project.run(&line).failed().says("Cell 4 of 4").says("did not start").says("1/2, 1 failed");
    let matrix = report(&project, "r.json");
    let statuses =
        Vec::from_iter(matrix["cells"].as_array().unwrap().iter().map(|cell| &cell["status"]));
    assert_eq!(statuses, ["did_not_start", "did_not_start", "finished", "finished"]);
    assert_eq!((&matrix["never_ran"], &matrix["ok"]), (&json!(["s::never"]), &json!(false)));
    let routed = &matrix["cells"][3]["suites"]["celled spec::s"]["cases"]["s::routed"];
    assert_eq!(
        (&routed["outcome"], &routed["file"], &routed["line"]),
        (&json!("failed"), &json!("spec-files/routed.yml"), &json!(1))
    );

    let bless = "cargo spec bless --mongodb 8.0 --topology single,sharded";
    project.run(bless).succeeded();
    let known = project.read("known.yml");
    assert!(known.contains(r#"servers: [{"topologies":["sharded"]}]"#), "{known}");
    project.run(bless).succeeded().says("up to date");
    assert_eq!(project.read("known.yml"), known);
}

#[test]
fn a_run_that_did_not_build_replaces_a_green_report() {
    let project = varying("unbuilt");
    project.run("cargo spec test --no-server --report r.json").succeeded();
    project
        .write("src/lib.rs", "broken")
        .run("cargo spec test --no-server --report r.json --report r.xml")
        .failed();
    let saved = report(&project, "r.json");
    assert_eq!(
        (&saved["status"], &saved["ok"], &saved["total"]["failed"]),
        (&json!("did_not_build"), &json!(false), &json!(1))
    );
    assert!(project.read("r.xml").contains("<failure"));
    project.run("cargo spec report r.json").failed().says("did not build");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn the_manuals_workflow_is_valid_and_its_commands_find_a_regression() {
    let manual = fs::read_to_string(repository().join("docs/matrix.md")).unwrap();
    let workflow = manual
        .split("```yaml\n")
        .find(|block| block.starts_with("# .github/workflows"))
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    let project = varying("workflow");
    project.write("conformance.yml", workflow).run("actionlint conformance.yml").succeeded();

    let has_command =
        |line: &&str| ["cargo spec ", "cargo nextest "].iter().any(|own| line.contains(own));
    let commands = workflow.lines().filter(has_command);
    let commands = Vec::from_iter(commands.map(|line| line.rsplit("run: ").next().unwrap()));
    let [archive, list, test, merge, compare] = commands[..] else { panic!("{commands:?}") };
    let site = workflow.lines().find(|line| line.contains("site/badge.svg")).unwrap();
    let publish = &format!("rm -rf site; mkdir site; {site}");
    let shell = |line: &str, variables: &[(&str, &str)]| {
        let program = spec_conformance::cargo_spec().get_program().to_string_lossy().into_owned();
        run(project
            .command("bash -c")
            .arg(line.replace("cargo spec", &program))
            .envs(variables.iter().copied()))
    };
    let file =
        "version = 1\ncells = [{ mongodb = '8.0', topology = 'single' }, { server = false }]";
    project.write(".config/spec.toml", file).write("built/cargo-spec", "");
    shell(publish, &[]).succeeded();
    assert!(project.read("site/index.html").contains("no report"));
    shell(archive, &[]).succeeded();
    shell(list, &[("GITHUB_OUTPUT", "output")]).succeeded();
    let output = project.read("output");
    let cells = output.strip_prefix("cells=").unwrap();
    for broken in [None, Some(("BROKEN", "1"))] {
        for (number, cell) in
            serde_json::from_str::<Vec<&str>>(cells).unwrap().into_iter().enumerate()
        {
            if number == 1 && broken.is_none() {
                shell(merge, &[("CELLS", cells)]).failed().says("has 1 cell, and it should have 2");
            }
            for part in ["1", "2"] {
                shell(
                    test,
                    &Vec::from_iter([("CELL", cell), ("PART", part)].into_iter().chain(broken)),
                );
            }
        }
        let merged = shell(merge, &[("CELLS", cells)]);
        assert_eq!(merged.code, Some(i32::from(broken.is_some())), "{}", merged.text);
        shell(publish, &[]).succeeded();
        assert_eq!(project.read("site/badge.svg").contains("failing"), broken.is_some());
        assert_eq!(project.read("site/index.html"), project.read("conformance.html"));
        if broken.is_none() {
            project.write("main/conformance.json", project.read("conformance.json"));
            shell(compare, &[]).succeeded().says("No change");
        }
    }
    shell(compare, &[]).failed();
    let comment = project.read("comment.md");
    assert!(comment.contains("No longer passes") && comment.contains("s::routed"), "{comment}");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn an_interrupted_matrix_keeps_the_cells_that_finished() {
    let source = r#"#[spec_tests("*.yml")] fn s(_: Case) {
        if std::env::var("SPEC_SERVER").unwrap().contains("replicaset") {
            std::fs::write("second", "").unwrap();
            loop { std::thread::park() }
        }
    }"#;
    let project = project("interrupted", "", source);
    let mut command = project
        .write("spec-files/a.yml", "1")
        .command("cargo spec test --mongodb 8.0 --topology single,replicaset --report r.json");
    let mut running = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    wait_until(|| project.path("second").exists());
    crate::served::signal("TERM", running.id());
    assert_eq!(running.wait().unwrap().code(), Some(143));
    let cells = report(&project, "r.json")["cells"].take();
    assert_eq!((&cells[0]["ok"], &cells[1]["status"]), (&json!(true), &json!("did_not_finish")));
}
