//! `bless` keeps what people wrote, never explains a new bug with an old reason, and costs one run.

use std::process::Stdio;
use std::time::{Duration, Instant};
use std::{fs, thread};

use spec_conformance::{Project, faults, run};

use crate::known::BLESS;
use crate::runs::shell;

const MATRIX: &str = "cargo spec bless --mongodb 8.0 --topology single,replicaset";
const OLD_BUG: &str = "version: 3\ncases:\n  - cause: valid does not match\n    expect_fail: an old bug\n    tests: [s::f::a]\n";

/// The project `name`, with the suite in `folder` and with this known file.
fn project(name: &str, folder: &str, known: &str) -> Project {
    let project = Project::new(name, "");
    project.copy(&faults().join("bless").join(folder), ".");
    project.write("tests/spec.rs", project.read("spec.rs")).write("known.yml", known);
    project
}

/// Whether the tests are green on `server`, where the cases `bad` fail.
fn is_green(project: &Project, server: &str, bad: &str) -> bool {
    let mut test = project.command("cargo test --test spec");
    test.env("SPEC_SERVER", server).env("BAD", bad).output().unwrap().status.success()
}

#[test]
fn a_pin_accepts_no_second_wrong_answer() {
    for folder in ["pin-after-a-nan", "pin-of-sorted-text", "pin-of-a-threads-panic"] {
        let project = project(folder, folder, "");
        project.run(BLESS).succeeded();
        project.run("cargo test").succeeded();
        shell(&project, "SECOND=1 cargo test")
            .failed()
            .says("this is not the failure that known.yml");
    }
}

#[test]
fn a_reason_follows_its_case_and_no_other() {
    let project = project("regressing", "by-server", "");
    shell(&project, &format!("BAD=a@ {BLESS}")).succeeded();
    project.edit("known.yml", "not yet explained", "the fixture is wrong");
    project.edit("spec-files/f.yml", "description: a", "description: gone");
    shell(&project, &format!("BAD=c@ {BLESS}"))
        .succeeded()
        .says("1 added, 1 removed, 0 moved, 0 narrowed, 1 marked for review")
        .says("removed s::f::a, whose reason was: the fixture is wrong");
    assert!(project.read("known.yml").contains("not yet explained"));

    // No other case is like this one, so it is known under any description.
    project.edit("spec-files/f.yml", "description: gone", "description: d, more: 1");
    shell(&project, &format!("BAD=d@ {BLESS}")).succeeded();
    project.edit("known.yml", "not yet explained", "it has more");
    let explained = project.read("known.yml");
    project.edit("spec-files/f.yml", "description: d", "description: e");
    shell(&project, &format!("BAD=e@ {BLESS}")).succeeded().says("moved s::f::d to s::f::e");
    assert_eq!(project.read("known.yml"), explained.replace("s::f::d", "s::f::e"));
}

#[test]
fn a_case_that_only_looks_like_one_that_is_gone_is_marked() {
    let source = r#"#[spec_tests("*.yml", known = "known.yml", cases = "$[*].tests[*]")]
        fn s(case: Case) { case.check("valid", true); }"#;
    let project = crate::other_suites::project("lookalikes", "", source);
    let group = |schema, name| {
        format!(
            "- {{schema: {schema}, tests: [{{description: {name}, data: null, valid: false}}]}}"
        )
    };
    project.write("spec-files/old.yml", group("format", "first")).write("known.yml", "");
    project.run(BLESS).succeeded();
    project.edit("known.yml", "not yet explained", "no formats");
    project.run("rm spec-files/old.yml").succeeded();
    project.write("spec-files/new.yml", group("required", "second"));
    project.run(BLESS).succeeded().says("0 moved, 0 narrowed, 1 marked for review");

    // One name does not show that a fixture was renamed, so the reason is kept only beside the mark.
    let entry = "version: 1\ncases:\n- {test: s::old::second, expect_fail: no formats}\n";
    project.write("known.yml", entry).run(BLESS).succeeded();
    assert!(
        project
            .read("known.yml")
            .contains("not yet explained. The reason for its earlier failure was: no formats")
    );
    // Nor does it when the case gives no result.
    project
        .write("known.yml", entry)
        .run(&format!("{BLESS} -- --skip new::second"))
        .says("removed s::old::second, whose reason was: no formats");
    assert!(!project.read("known.yml").contains("s::new::second"));
}

#[test]
fn a_case_is_told_from_another_by_the_keys_and_values_of_every_group_around_it() {
    let source = r#"#[spec_tests("*.yml", known = "known.yml", cases = "$.groups[*].tests[*]")]
        fn s(case: Case) { case.check("valid", true); }"#;
    let project = crate::other_suites::project("surroundings", "", source);
    let bless = |outer, inner, name| {
        let tests = format!("[{{description: {name}, valid: false}}]");
        let fixture = format!("{{schema: {outer}, groups: [{{{inner}: 3, tests: {tests}}}]}}");
        let output = project.write("spec-files/a.yml", fixture).run(BLESS);
        output.succeeded();
        output
    };
    project.write("known.yml", "");
    bless("integer", "minimum", "a");
    bless("integer", "minimum", "b").says("1 moved, 0 narrowed, 0 marked for review");
    bless("integer", "maximum", "c").says("0 moved, 0 narrowed, 1 marked for review");
    bless("number", "maximum", "d").says("0 moved, 0 narrowed, 1 marked for review");
}

#[test]
fn a_pin_allows_any_order_only_where_the_order_varied() {
    // A counter in a file stands for chance: it turns a collection round in every third run.
    let source = r#"#[spec_tests("*.yml", known = "known.yml")]
        fn s(case: Case) {
            let name = case.get::<String>("name");
            let runs = std::fs::read_to_string(&name).unwrap_or_default() + ".";
            std::fs::write(&name, &runs).unwrap();
            let turned = |mut all: Vec<[u8; 2]>| { if runs.len() % 3 == 0 { all.reverse() }; all };
            let inner = if std::env::var("SECOND").is_ok() { [2, 1] } else { [1, 2] };
            match &*name {
                "steady" => case.check("v", [inner, [3, 4]]),
                "checked" => case.check("v", turned(vec![inner, [3, 4]])),
                _ => panic!("got {:?}", turned(vec![inner, [3, 4]])),
            }
        }"#;
    let project = crate::other_suites::project("ordered", "", source);
    let cases = ["steady", "checked", "printed"]
        .map(|own| format!("- {{name: {own}, v: [[0, 0], [0, 0]]}}\n"));
    project.write("spec-files/a.yml", format!("tests:\n{}", cases.concat())).write("known.yml", "");
    project.run(BLESS).succeeded().says("its order varies");
    assert_eq!(project.read("known.yml").matches("any_order: [1],").count(), 2);
    for _ in 0..3 {
        project.run("cargo test --test spec").succeeded();
        shell(&project, "SECOND=1 cargo test --test spec").says("1 passed; 3 failed");
    }
}

#[test]
fn a_pin_holds_all_that_is_steady_in_an_answer_and_what_has_nothing_steady_is_not_pinned() {
    let source = r#"#[spec_tests("*.yml", known = "known.yml")]
        fn s(case: Case) {
            let n: u32 = std::env::var("N").unwrap().parse().unwrap();
            match &*case.get::<String>("name") {
                "set" => case.check("name", std::collections::HashSet::<_>::from_iter(n..n + 20)),
                "time" => panic!("{n} at {}", std::time::UNIX_EPOCH.elapsed().unwrap().as_secs()),
                "opaque" => std::panic::panic_any(n),
                _ => (case.check_with("name", f64::NAN, |_, _| true), case.check("name", n)).1,
            }
        }"#;
    let project = crate::other_suites::project("steady", "", source);
    project
        .write(
            "spec-files/a.yml",
            "tests: [{name: set}, {name: time}, {name: opaque}, {name: nan}]",
        )
        .write("known.yml", "");
    shell(&project, &format!("N=1 {BLESS}"))
        .failed()
        .says("1 tests still fail")
        .says("its answer varies");
    assert!(project.read("known.yml").contains("got: 1 at …,"));
    shell(&project, "N=1 cargo test --test spec").says("4 passed; 1 failed");
    shell(&project, "N=2 cargo test --test spec").says("1 passed; 4 failed");
}

#[test]
fn comments_are_kept_or_printed() {
    let kept = "version: 3\ncases:\n  - cause: valid does not match\t# one\n    tests:\n      - s::f::a\t# two\n";
    let gone =
        "      - s::f::b\n  - test: s::f::c\n    expect_fail: broken since the '90s # three\n";
    let project = project("commented", "by-server", &[kept, gone].concat());
    shell(&project, &format!("BAD=a@ {BLESS}"))
        .succeeded()
        .says("with s::f::c, the comment # three");
    assert_eq!(project.read("known.yml"), kept);
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn an_entry_stays_for_the_servers_that_gave_no_result() {
    let project = project("unheard", "by-server", OLD_BUG);
    shell(&project, &format!("HANG=a@single {MATRIX}")).failed().says("1 tests still fail");
    let narrowed = OLD_BUG.replace('3', "4") + "    except:\n      - s::f::a on 8.0 replicaset\n";
    assert_eq!(project.read("known.yml"), narrowed);
    for (server, bad) in [
        ("8.0.1 single", "a@"),
        ("8.0.1 sharded", "a@"),
        ("7.0.1 replicaset", "a@"),
        ("8.0.1 replicaset", ""),
    ] {
        assert!(is_green(&project, server, bad), "{server}");
    }

    // A failure that was seen in two topologies goes only when it has passed in both.
    project.write("known.yml", "");
    shell(&project, &format!("BAD=a@ {MATRIX}")).succeeded();
    project.run("cargo spec bless --mongodb 8.0 --topology single").succeeded();
    assert!(is_green(&project, "8.0.1 replicaset", "a@") && is_green(&project, "8.0.1 single", ""));
    project.run("cargo spec bless --mongodb 8.0 --topology replicaset").succeeded();
    assert_eq!(project.read("known.yml"), "version: 4\ncases:\n");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_skip_stays_in_force_and_a_failure_that_spreads_is_marked() {
    let skip = "version: 3\ncases:\n  - test: s::f::b*\n    skip: it hangs\n    servers: [{ topologies: [single] }]\n";
    let project = project("spreading", "by-server", skip);
    for line in [BLESS, MATRIX] {
        project.write("known.yml", skip);
        shell(&project, &format!("HANG=b@single BAD=b@ {line}")).succeeded();
        run(project.command("cargo test").env("SPEC_SERVER", "8.0.1 single"))
            .says("s::f::b ... ignored, it hangs");
    }

    project.write("known.yml", "");
    shell(&project, &format!("BAD=a@single {MATRIX}")).succeeded();
    project.edit("known.yml", "not yet explained", "a standalone has no sessions");
    let explained = project.read("known.yml");
    shell(&project, &format!("BAD=a@ {MATRIX}")).succeeded().says("1 marked for review");
    assert!(
        project.read("known.yml").strip_prefix(&explained).unwrap().contains("not yet explained")
    );
}

/// A suite that notes each run of a case in `ran`, and in which `wrong` waits while the file `wait` is there.
fn counting(name: &str) -> Project {
    let source = r#"#[spec_tests("*.yml", known = "known.yml")]
        fn s(name: String) {
            let mut ran = std::fs::File::options().create(true).append(true).open("ran").unwrap();
            std::io::Write::write_all(&mut ran, format!("{name}\n").as_bytes()).unwrap();
            while name == "wrong" && std::env::var("WAITS").is_ok() && std::fs::exists("wait").unwrap() {
                std::thread::sleep(std::time::Duration::from_millis(10));
            }
            let is_flaky = name == "flaky" && std::fs::remove_file("once").is_ok();
            assert!(name != "wrong" && name != "known" && !is_flaky);
        }"#;
    let project = crate::other_suites::project(name, "", source);
    for name in ["right", "wrong", "known", "flaky"] {
        project.write(&format!("spec-files/{name}.yml"), name);
    }
    project.write("known.yml", "version: 1\ncases:\n- {test: s::known, expect_fail: a bug}\n");
    project
}

#[test]
fn only_new_failures_run_again_and_a_flaky_one_keeps_no_other_from_being_recorded() {
    let project = counting("counted");
    project
        .write("once", "")
        .run(BLESS)
        .failed()
        .says("added s::wrong")
        .says("its reason:\n  s::flaky");
    let runs =
        ["right", "known", "wrong", "flaky"].map(|name| project.read("ran").matches(name).count());
    assert_eq!(runs, [1, 1, 2, 2]);
    assert!(!project.read("known.yml").contains("s::flaky"));
}

#[test]
fn a_second_bless_at_once_and_an_interruption_leave_a_whole_file_and_say_why() {
    let project = counting("overtaken");
    let before = project.read("known.yml");
    let waiting = || {
        project.write("wait", "").write("ran", "").write("known.yml", &before);
        let mut bless = project.command(BLESS);
        let bless =
            bless.env("WAITS", "1").stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let deadline = Instant::now() + Duration::from_secs(600);
        while !project.read("ran").contains("wrong") {
            assert!(Instant::now() < deadline, "the case never began");
            thread::sleep(Duration::from_millis(20));
        }
        bless
    };
    let error_of = |bless: std::process::Child| {
        let output = bless.wait_with_output().unwrap();
        assert!(!output.status.success());
        String::from_utf8(output.stderr).unwrap()
    };

    let first = waiting();
    project.run(BLESS).succeeded();
    let blessed = project.read("known.yml");
    fs::remove_file(project.path("wait")).unwrap();
    let said = error_of(first);
    assert!(
        said.contains("the file changed while the tests ran") && !said.contains("flaky"),
        "{said}"
    );
    assert_eq!(project.read("known.yml"), blessed);

    let interrupted = waiting();
    project.run(&format!("kill -INT {}", interrupted.id())).succeeded();
    assert!(error_of(interrupted).contains("no known file was changed"));
    assert_eq!(project.read("known.yml"), before);
}
