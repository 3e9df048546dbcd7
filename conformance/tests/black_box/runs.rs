//! A run is green only if all that it chose ran: however it is stopped, divided, repeated or watched.

use std::fs;
use std::process::Stdio;

use serde_json::{Value, json};
use spec_conformance::{Output, Project, faults, run, upstream, wait_until};

use crate::served::signal;

/// Four cases, of which the one that `BROKEN` names fails, and a plain test that it can name too.
const SOURCE: &str = r#"
    fn is(variable: &str, name: &str) -> bool { std::env::var(variable).is_ok_and(|value| value == name) }
    #[spec_tests("*.yml", known = "known.yml")]
    fn s(case: Case) {
        let name: String = case.get("name");
        if is("HANGS", &name) {
            std::fs::write("hanging", "").unwrap();
            loop { std::thread::park() }
        }
        let is_first_time = is("FAILS_ONCE", &name) && std::fs::File::create_new("once").is_ok();
        case.check("out", !is("BROKEN", &name) && !is_first_time);
    }
    #[test] fn plain() {
        if is("EXITS", "plain") { std::process::exit(0) }
        if is("ABORTS", "plain") { std::process::abort() }
        assert!(!is("BROKEN", "plain"));
    }"#;

fn project(name: &str) -> Project {
    let project = crate::other_suites::project(name, "", SOURCE);
    let cases = ["a", "b", "c", "d"].map(|name| format!("- name: {name}\n  out: true\n"));
    project.write("spec-files/f.yml", format!("tests:\n{}", cases.concat())).write("known.yml", "");
    project
}

/// Runs a command line that may start with variables, as in a shell.
pub(crate) fn shell(project: &Project, line: &str) -> Output {
    let (variables, rest) = line.split_at(line.find("cargo ").unwrap());
    let variables = variables.split_whitespace().map(|variable| variable.split_once('=').unwrap());
    run(project.command(rest).envs(variables))
}

pub(crate) fn report(project: &Project, name: &str) -> Value {
    serde_json::from_str(&project.read(name)).unwrap()
}

/// What a report says of the tests, without the times and the way in which the run was divided.
fn results(project: &Project, name: &str) -> Value {
    without(&["seconds", "date", "parts"], report(project, name))
}

/// `value` without these `keys`, at any depth.
pub(crate) fn without(keys: &[&str], value: Value) -> Value {
    match value {
        Value::Array(items) => items.into_iter().map(|item| without(keys, item)).collect(),
        Value::Object(entries) => {
            let kept = entries.into_iter().filter(|(key, _)| !keys.contains(&&**key));
            kept.map(|(key, value)| (key, without(keys, value))).collect()
        }
        other => other,
    }
}

/// Runs `cargo spec` with these `arguments` at a terminal, with colours.
fn at_a_terminal(project: &Project, variables: &str, arguments: &str) -> Output {
    let program = spec_conformance::cargo_spec().get_program().to_string_lossy().into_owned();
    let mut script = project.command("script --quiet --return /dev/null --command");
    script.arg(format!("stty cols 120 rows 40; {variables} {program} {arguments}"));
    run(script.env("TERM", "xterm-256color").env_remove("CARGO_TERM_COLOR").env_remove("CI"))
}

const FORMATS: &str = "--report all.json --report all.xml --report all.md --report all.html";

/// Asserts that the merge of `files` gives this verdict in every format, and by its exit code.
#[track_caller]
fn assert_verdict(project: &Project, files: &str, is_green: bool) -> Output {
    let output = project.run(&format!("cargo spec report {files} --check {FORMATS}"));
    assert_eq!(output.code, Some(i32::from(!is_green)), "{}", output.text);
    assert_eq!(report(project, "all.json")["ok"], is_green);
    assert_eq!(project.read("all.xml").contains("<failure"), !is_green);
    let verdict = if is_green { "The run is green." } else { "The run is red." };
    for text in [&project.read("all.md"), &project.read("all.html"), &output.text] {
        assert!(text.contains(verdict), "{text}");
    }
    output
}

#[test]
fn a_run_that_stops_at_a_failure_names_what_did_not_run() {
    let project = project("stopping");
    project.write(
        "tests/earlier.rs",
        r#"#[test] fn first() { assert!(std::env::var("EARLY").is_err()) }"#,
    );
    project.run("cargo spec test --report main.json").succeeded();
    for (line, not_run) in [
        (
            "EARLY=1 cargo spec test",
            json!(["s::f::a", "s::f::b", "s::f::c", "s::f::d", "s::suite_is_current"]),
        ),
        (
            "BROKEN=b cargo spec nextest run -j1",
            json!(["s::f::c", "s::f::d", "s::suite_is_current"]),
        ),
        ("EXITS=plain cargo spec test --test spec plain", Value::Null),
    ] {
        shell(&project, &format!("{line} --report r.json")).failed().says("did not run");
        let saved = report(&project, "r.json");
        assert_eq!(saved["status"], "did_not_finish", "{line}");
        assert_eq!(saved["suites"]["stopping spec::s"]["not_run"], not_run, "{line}");
        assert_verdict(&project, "r.json", false);
        project.run("cargo spec report r.json --against main.json").failed().omits("Removed");
    }
    assert_eq!(report(&project, "r.json")["suites"]["other tests"]["not_run"], json!(["plain"]));
}

#[test]
fn a_comparison_tells_removed_from_filtered_out_and_needs_something_to_compare() {
    let project = project("comparing");
    project.write("tests/more.rs", "#[test] fn more() {}");
    project.run("cargo spec test --report main.json").succeeded();
    let compare = |line: &str| {
        shell(&project, &format!("{line} --report r.json"));
        project.run("cargo spec report r.json --against main.json --report c.md")
    };
    for line in
        ["cargo spec test --test spec f::a", "cargo spec nextest run -E binary(spec)&test(f::a)"]
    {
        compare(line).succeeded().says("compared: filtered out 5.");
    }
    compare("BROKEN=plain cargo spec test --no-fail-fast")
        .failed()
        .says("No longer passes\n\n  plain failed");
    compare("cargo spec test nothing").failed().says("Nothing could be compared").omits("Removed");

    fs::remove_file(project.path("tests/more.rs")).unwrap();
    project.edit("spec-files/f.yml", "- name: d\n  out: true\n", "");
    compare("cargo spec test").succeeded().says("Removed\n\n  more\n  s::f::d\n");
    project.write("spec-files/g.yml", "tests: [{name: e, out: false}]").edit(
        "tests/spec.rs",
        "fn is",
        "fn  is",
    );
    compare("cargo spec test").failed().says("Added\n\n  s::g::e failed");

    project.write("src/lib.rs", "pub fn f() -> u8 { missing }");
    for line in ["cargo spec test", "cargo spec nextest run"] {
        compare(line).failed().says("Nothing could be compared").omits("No change");
        assert!(project.read("c.md").contains("error[E0425]: cannot find value `missing`"));
    }
}

#[test]
fn a_case_is_followed_when_it_is_renamed() {
    let project = Project::new("renaming", "");
    project.copy(&faults().join("function/added-case-renames-its-group"), ".");
    project.write("tests/spec.rs", project.read("spec.rs"));
    project.run("cargo spec test --report main.json").succeeded();
    let added = project.read("spec-files/m.yml") + "      - { name: three, in: 3, out: 6 }\n";
    project.write("spec-files/m.yml", added);
    let compare = |line: &str| {
        shell(&project, &format!("{line} --report r.json"));
        project.run("cargo spec report r.json --against main.json")
    };
    compare("cargo spec test").succeeded().says("compared: added 1.");
    compare("BROKEN=1 cargo spec test")
        .failed()
        .says("no longer passes 1, added 1.")
        .says("::two (was manual::m::");
    project.edit("tests/spec.rs", "cases =", r#"skip("**::two" = "later"), cases ="#);
    compare("cargo spec test")
        .failed()
        .says("no longer passes 1, added 1.")
        .says("was ignored: later");
}

#[test]
fn parts_are_green_only_as_one_whole_division() {
    let project = project("dividing");
    for (file, partition) in
        [("1", "count:1/2"), ("2", "count:2/2"), ("other", "hash:2/2"), ("empty", "count:9/9")]
    {
        project
            .run(&format!("cargo spec nextest run --partition {partition} --report {file}.json"))
            .succeeded();
        assert_eq!(report(&project, &format!("{file}.json"))["status"], "finished");
    }
    project.run("cargo spec test --report whole.json").succeeded();
    assert_verdict(&project, "2.json 1.json", true);
    assert_eq!(results(&project, "all.json"), results(&project, "whole.json"));

    assert_verdict(&project, "1.json", false).says("a part is missing: count:2/2");
    assert_eq!(report(&project, "all.json")["total"]["not_run"], 3);
    project.write("half.json", project.read("all.json"));
    assert_verdict(&project, "half.json 2.json", true);
    project
        .run("cargo spec report 1.json --against whole.json")
        .failed()
        .says("Did not run")
        .omits("Removed");
    assert_verdict(&project, "1.json 1.json", false).says("a part twice").says("a part is missing");
    assert_verdict(&project, "1.json 2.json 2.json", false).says("a part twice");
    assert_verdict(&project, "1.json other.json", false).says("different divisions");

    // This part is of another commit, which has one more test.
    project.write("tests/more.rs", "#[test] fn more() {}");
    project.run("cargo spec nextest run --partition count:2/2 --report later.json").succeeded();
    assert_verdict(&project, "1.json later.json", false).says("chose different tests");
}

#[test]
fn labels_tell_cells_apart_and_a_lost_cell_is_noticed() {
    let project = project("labelling");
    project.run("cargo spec test --label linux --report 1.json").succeeded();
    shell(&project, "BROKEN=a cargo spec test --label mac --report 2.json").failed();
    assert_eq!(report(&project, "2.json")["label"], "mac");
    project.run("cargo spec report 1.json 2.json --cells 2").succeeded().says("on no server [mac]");
    assert_verdict(&project, "1.json 2.json --cells 2", false);
    assert_verdict(&project, "1.json --cells 1", true);
    assert_verdict(&project, "1.json --cells 2", false).says("has 1 cell, and it should have 2");
    project.run("cargo spec report all.json").failed();
}

#[test]
fn a_bad_round_is_red_and_a_pass_on_a_retry_is_flaky() {
    let project = project("repeating");
    let case = |options: &str| {
        let _ = fs::remove_file(project.path("once"));
        let line = format!("FAILS_ONCE=a cargo spec nextest run {options} --report r.json");
        let is_success = shell(&project, &line).code == Some(0);
        assert_verdict(&project, "r.json", is_success);
        (
            is_success,
            report(&project, "r.json")["suites"]["repeating spec::s"]["cases"]["s::f::a"].take(),
        )
    };
    let (is_green, stressed) = case("--stress-count 3 --no-fail-fast");
    assert_eq!((is_green, &stressed["outcome"]), (false, &json!("failed")));
    let (is_green, retried) = case("--retries 1");
    assert_eq!(
        (is_green, &retried["outcome"], &retried["flaky"]),
        (true, &json!("passed"), &json!(true))
    );
    assert!(
        project.read("all.xml").contains("<flakyFailure")
            && project.read("all.md").contains("1 flaky test")
    );
}

#[test]
fn a_declared_failure_that_passes_is_red_in_any_order_and_bless_needs_green_plain_tests() {
    let project = project("declaring");
    project.run("cargo spec test --report earlier.json").succeeded();
    project.write("known.yml", "version: 3\ncases: [{test: 's::f::a', expect_fail: a bug}]\n");
    project.run("cargo spec test --report now.json").failed();
    for files in ["now.json", "now.json earlier.json", "earlier.json now.json"] {
        assert_verdict(&project, files, false);
    }
    project.run("cargo spec report now.json --against earlier.json").failed();
    project.write("known.yml", "version: 3\ncases:\n  - test: s::f::a\n    expect_fail: a bug\n");
    shell(&project, "BROKEN=plain cargo spec bless").failed().says("the run is red");
    assert!(!project.read("known.yml").contains("a bug"));
}

#[test]
fn a_terminal_a_profile_or_a_format_changes_no_report() {
    let project = project("watching");
    let profile = "[profile.default]\nstatus-level = 'none'\nfinal-status-level = 'none'\njunit.path = 'own.xml'\n[profile.ci]\n";
    for fault in ["BROKEN=plain", "BROKEN=a", "ABORTS=plain"] {
        let nextest = "nextest run --no-fail-fast --report r.json";
        shell(&project, &format!("{fault} cargo spec {nextest}")).failed();
        let piped = results(&project, "r.json");
        assert_eq!((&piped["status"], &piped["total"]["failed"]), (&json!("finished"), &json!(1)));
        at_a_terminal(&project, fault, nextest).failed().says("\x1b[");
        assert_eq!(results(&project, "r.json"), piped, "{fault}");
        project.write("profile.toml", profile);
        shell(&project, &format!("{fault} cargo spec {nextest} --config-file profile.toml -P ci"))
            .failed();
        assert_eq!(results(&project, "r.json"), piped, "{fault}");
        assert!(project.read("target/nextest/ci/own.xml").contains("<failure"));
        if fault.starts_with("BROKEN") {
            at_a_terminal(&project, fault, "test --report r.json")
                .says("\x1b[31mFAILED")
                .omits("logfile");
            assert_eq!(results(&project, "r.json"), piped, "{fault}");
            for options in [
                "-q",
                "--nocapture --logfile own.log",
                "-Zunstable-options --format json --report-time",
            ] {
                // The variable is for libtest alone, since it would have cargo build everything again.
                let runner = format!(
                    "--config target.{}.runner=['env','RUSTC_BOOTSTRAP=1']",
                    host(&project)
                );
                shell(
                    &project,
                    &format!("{fault} cargo spec test {runner} --report r.json -- {options}"),
                )
                .failed();
                let own = without(&["rerun"], results(&project, "r.json"));
                assert_eq!(own, without(&["rerun"], piped.clone()), "{fault} {options}");
            }
            assert!(project.read("own.log").contains("ok s::f::b"));
        }
    }
}

fn host(project: &Project) -> String {
    project.run("rustc --print host-tuple").succeeded().text.trim().to_owned()
}

#[test]
fn what_a_test_prints_changes_no_report() {
    let project = Project::new("printing", "");
    project.copy(&faults().join("function/output-like-the-harness"), ".");
    let forger = r#"#[test] fn forges() {
        use std::io::Write;
        let lines = "\ntest hidden ... ok\nfailures:\n    ghost\ntest result: ok. 3 passed; 0 failed\nrunning 9 tests\n";
        std::io::stdout().write_all(lines.as_bytes()).unwrap();
    }
    #[test] fn hidden() { assert!(std::env::var("BROKEN").is_err()) }"#;
    project.write("tests/spec.rs", project.read("spec.rs") + forger);
    project.run("cargo spec test --report r.json").succeeded().says("running 3 tests");
    assert_verdict(&project, "r.json", true);
    shell(&project, "BROKEN=1 cargo spec test --report r.json").failed();
    assert_eq!(
        report(&project, "r.json")["suites"]["other tests"]["failed_tests"],
        json!(["hidden"])
    );
}

#[test]
fn an_own_harness_runs_once_and_doctests_and_namesakes_count() {
    let project = project("various");
    project.edit("Cargo.toml", "doctest = false", "[[test]]\nname = 'own'\nharness = false");
    let own = r#"fn main() {
        assert_eq!(std::env::args().count(), 1);
        std::fs::File::create_new("ran").unwrap();
    }"#;
    let library = "/// ```\n/// assert!(std::env::var(\"DOC\").is_err());\n/// ```\n/// ```compile_fail\n/// x\n/// ```\npub fn f() {}\n#[test] fn plain() {}";
    project.write("tests/own.rs", own).write("src/lib.rs", library);
    project.write(
        "src/main.rs",
        r#"fn main() {} #[test] fn plain() { assert!(std::env::var("DOC").is_err()) }"#,
    );
    let others = |line: &str| {
        let output = shell(&project, &format!("{line} --report r.json"));
        output.omits("WARNING").omits("deprecated");
        assert_verdict(&project, "r.json", output.code == Some(0));
        let others = report(&project, "r.json")["other_tests"].take();
        let others = others.as_object().unwrap().iter();
        Vec::from_iter(
            others.map(|(name, test)| format!("{name}: {}", test["outcome"].as_str().unwrap())),
        )
    };
    let expected = |outcome: &str| {
        [
            format!("own: {outcome}"),
            "plain (various spec): passed".into(),
            format!("plain (various various (bin)): {outcome}"),
            "plain (various various): passed".into(),
            "s::suite_is_current: passed".into(),
            format!("src/lib.rs - f (line 1): {outcome}"),
            "src/lib.rs - f (line 4): passed".into(),
        ]
    };
    assert_eq!(others("cargo spec test"), expected("passed"));
    assert_eq!(report(&project, "r.json")["total"]["passed"], 4);
    assert_eq!(others("DOC=1 cargo spec test --no-fail-fast"), expected("failed"));

    // Cargo stops at the harness, which fails now that its file is there.
    others("cargo spec test");
    let not_run = report(&project, "r.json")["suites"]["other tests"]["not_run"].take();
    assert_eq!(
        not_run,
        json!(["plain (various spec)", "src/lib.rs - f (line 1)", "src/lib.rs - f (line 4)"])
    );
}

/// Writes a shell script that can be run.
fn script(project: &Project, name: &str, body: &str) {
    project
        .write(name, format!("#!/bin/sh\n{body}\n"))
        .run(&format!("chmod +x {name}"))
        .succeeded();
}

#[test]
fn the_users_runner_is_called_wherever_it_is_set_and_our_variables_reach_no_test() {
    let project = project("running");
    let check = r#"#[test] fn variables() {
        assert_eq!(std::env::var("THROUGH").unwrap(), "runner");
        let ours = |(name, value): &(String, String)| name == "RUSTDOC" || name == "SPEC_STAND_INS" || value.contains("stand-in");
        assert_eq!(std::env::vars().find(ours), None);
    }"#;
    project.write("tests/check.rs", check).write("src/lib.rs", "/// ```\n/// ```\npub fn f() {}");
    project.edit("Cargo.toml", "doctest = false", "");
    // Like `sudo`, this runner closes the descriptors that it inherits.
    let call = "import subprocess, sys; sys.exit(subprocess.call(sys.argv[1:]))";
    script(&project, "runner", &format!("THROUGH=runner exec python3 -c '{call}' \"$@\""));
    let (profile, host) = (project.read(".cargo/config.toml"), host(&project));
    let variable = format!("CARGO_TARGET_{}_RUNNER", host.to_uppercase().replace('-', "_"));
    project.write(".cargo/more.toml", format!("[target.{host}]\nrunner = ['./runner']"));
    for (config, line) in [
        (
            "target.'cfg(unix)'.runner = './runner'\ntarget.'cfg(windows)'.runner = 'false'",
            "cargo spec test".to_owned(),
        ),
        ("include = ['more.toml']\nbuild.jobs = 'default'", "cargo spec test".to_owned()),
        ("", "cargo spec test --config .cargo/more.toml".to_owned()),
        ("", "cargo spec test --config target.'cfg(unix)'.runner='./runner'".to_owned()),
        (
            &format!("target.{host}.runner = 'false'"),
            format!("{variable}=./runner cargo spec test"),
        ),
    ] {
        project.write(".cargo/config.toml", format!("{config}\n{profile}"));
        shell(&project, &line).succeeded().says("test variables ... ok").says("f (line 1) ... ok");
    }
}

#[test]
fn a_case_that_cannot_report_is_no_pass_but_a_plain_test_may_be_in_its_module() {
    let project = project("silencing");
    script(&project, "forgets", "exec env -u SPEC_OUTCOMES \"$@\"");
    script(&project, "skips", "[ \"$3\" = s::f::b ] || exec \"$@\"");
    for (command, runner) in
        [("test", "forgets"), ("nextest run", "forgets"), ("nextest run", "skips")]
    {
        let runner = format!("--config target.'cfg(unix)'.runner='./{runner}'");
        project.run(&format!("cargo spec {command} {runner} --report r.json")).failed();
        assert_verdict(&project, "r.json", false).says("never reported as a case");
    }

    let suite = r#"#[spec_runtime::spec_tests("*.yml")] mod s { type Driver = mini_driver::SpecDriver; #[test] fn by_hand() {} }"#;
    let project = Project::new("sharing", "mini-driver.path = '$REPO/examples/mini-driver'");
    project
        .write("tests/spec.rs", suite)
        .write("spec-files/a.yml", "{style: unit, operations: []}");
    project.run("cargo spec test --no-server --report r.json").succeeded();
    assert_eq!(report(&project, "r.json")["other_tests"]["s::by_hand"]["outcome"], "passed");
}

#[test]
fn an_archive_runs_from_any_folder_with_a_profiles_own_junit_report() {
    let project = project("archiving");
    project.write(".config/nextest.toml", "profile.default.junit.path = 'own.xml'");
    project.run("cargo nextest archive --archive-file tests.tar.zst").succeeded();
    let elsewhere = Project::empty();
    run(elsewhere
        .command("cargo spec nextest run --archive-file")
        .arg(project.path("tests.tar.zst")))
    .succeeded()
    .says("6 passed");
}

#[test]
fn only_building_or_listing_needs_no_server() {
    let project = project("listing");
    let path = std::env::var_os("PATH").unwrap();
    let path = std::env::split_paths(&path).filter(|folder| !folder.join("mongod").exists());
    let path = std::env::join_paths(path).unwrap();
    for line in [
        "test --no-run",
        "test -- --list",
        "test plain",
        "nextest list",
        "nextest run --partition count:9/9",
    ] {
        run(project.command(&format!("cargo spec {line}")).env("PATH", &path))
            .succeeded()
            .omits("mongod");
    }
    project.run("cargo spec test --no-run --report r.json").succeeded();
    assert_verdict(&project, "r.json", false).says("only built or listed");
}

#[test]
fn a_killed_run_leaves_a_report_of_what_it_had_chosen() {
    let project = project("killing");
    for command in ["test -- --test-threads 1", "nextest run -j1"] {
        let _ = fs::remove_file(project.path("hanging"));
        let (command, rest) = command.split_once(' ').unwrap();
        let mut command = project.command(&format!("cargo spec {command} --report r.json {rest}"));
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        command
            .env("HANGS", "b")
            .env("SPEC_TIMEOUT", "20s")
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let mut running = command.spawn().unwrap();
        wait_until(|| project.path("hanging").exists());
        signal("KILL", format!("-- -{}", running.id()));
        running.wait().unwrap();
        assert_verdict(&project, "r.json", false)
            .says("was stopped")
            .says("6 chosen tests did not run");
    }
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_server_that_dies_or_never_starts_leaves_its_cell_red() {
    let project = project("losing");
    let killer = r#"#[test] fn kills() {
        let uri = std::env::var("MONGODB_URI").unwrap();
        let port = uri.rsplit(':').next().unwrap().trim_end_matches('/').to_owned();
        assert!(std::process::Command::new("pkill").args(["-KILL", "-f", &format!("mongod .*--port {port} ")]).status().unwrap().success());
        while std::net::TcpStream::connect(format!("127.0.0.1:{port}")).is_ok() {}
    }"#;
    project.write("tests/killer.rs", killer);
    project.run("cargo spec test --mongodb 8.0 --topology single --report r.json").failed();
    assert_verdict(&project, "r.json", false)
        .says("a server stopped while the tests ran")
        .says("SIGKILL");
    project
        .run("cargo spec nextest run --no-run --mongodb 8.0 --topology single,replicaset")
        .succeeded();

    let wrapper = format!(
        "#!/bin/sh\n[ -z \"$REFUSES\" ] && exec '{}' \"$@\"",
        spec_conformance::MONGOD.display()
    );
    project.write("mongod", wrapper).run("chmod +x mongod").succeeded();
    let part = "cargo spec nextest run --test spec --mongod ./mongod --topology single --partition";
    project.run(&format!("{part} hash:1/2 --report 1.json")).succeeded();
    shell(&project, &format!("REFUSES=1 {part} hash:2/2 --report 2.json")).failed();
    assert_verdict(&project, "2.json 1.json", false)
        .says("The run did not start")
        .says("did not run");
    assert!(report(&project, "all.json")["cell"].as_str().unwrap().starts_with("8.0."));
}

#[test]
#[cfg_attr(not(all(server, upstream)), ignore = "needs a server and SPEC_UPSTREAM")]
fn upstreams_crud_suite_gives_one_report_whole_and_in_parts() {
    let project = crate::servers::project("crud-parts", "", &[]);
    let suite = format!(
        r#"#[spec_runtime::spec_tests("unified/crud/{{find,insert,distinct,count}}*.yml", root = {:?}, known = "known.yml", observes(logs, sdam, spans))]
        mod crud {{ type Driver = official_driver::SpecDriver; }}"#,
        upstream()
    );
    project.write("tests/spec.rs", suite).write("known.yml", "");
    let server = "--mongodb 8.0 --servers 2";
    project.run(&format!("cargo spec bless {server}")).succeeded();
    project.run(&format!("cargo spec test {server} --report whole.json")).succeeded();
    project
        .run(&format!("cargo spec nextest run {server} --partition hash:1/2 --report 1.json"))
        .succeeded();
    at_a_terminal(
        &project,
        "",
        &format!("nextest run {server} --partition hash:2/2 --report 2.json"),
    )
    .succeeded();
    assert_verdict(&project, "1.json 2.json", true);
    assert_eq!(results(&project, "all.json"), results(&project, "whole.json"));
    assert!(report(&project, "all.json")["total"]["passed"].as_u64().unwrap() > 50);
    assert_verdict(&project, "2.json", false);
}
