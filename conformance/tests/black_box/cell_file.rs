//! `.config/spec.toml`, the labels of its cells, and the progress of a run through them.

use serde_json::{Value, json};
use spec_conformance::{Project, cargo_spec, run};

use crate::other_suites::project;
use crate::runs::report;
use crate::server_tests;

const FILE: &str = ".config/spec.toml";

#[test]
fn each_table_stands_for_every_combination_and_each_cell_has_a_safe_name() {
    let project = Project::new("named-cells", "");
    let text = r#"version = 1
        [[cells]]
        mongodb = ["7.0", "8.0"]
        topology = ["single", "load-balanced"]
        [[cells]]
        label = "zstd"
        mongodb = "8.0"
        members = 3
        auth = [false, true]
        tls = true
        [[cells]]
        mongod = "../tools/mongod"
        [[cells]]
        server = false
        label = ["a/b", "a b"]"#;
    project.write(FILE, text);
    let names = [
        "7.0-single",
        "7.0-load-balanced",
        "8.0-single",
        "8.0-load-balanced",
        "8.0-replicaset-members3-tls-zstd",
        "8.0-replicaset-members3-auth-tls-zstd",
        "mongod-447f8f96-replicaset",
        "no-server-a_b-3a8e75c1",
        "no-server-a_b-10a3f9f2",
    ];
    let from_below = run(project.command("cargo spec cells").current_dir(project.path("src")));
    assert_eq!(from_below.succeeded().text, names.join("\n") + "\n");
    let chosen = project.run("cargo spec cells --format json --cell *-auth-* --cell 7.0-s*");
    assert_eq!(serde_json::from_str::<Value>(&chosen.text).unwrap(), json!([names[0], names[5]]));
}

#[test]
fn a_mistake_is_refused_with_its_line_before_anything_starts() {
    let project = Project::new("refused-cells", "");
    project.run("cargo spec test --matrix").failed().says("there is no").says(FILE);
    let labels = json!(Vec::from_iter((0..501).map(|number| number.to_string())));
    let too_many = format!("auth = [true, false]\nlabel = {labels}");
    for (table, message) in [
        ("topolgy = 'single'", "3:1: unknown key \"topolgy\"; did you mean"),
        ("mongodb = 8.0", "3:11: `mongodb` cannot be this; write it like"),
        ("mongodb = ['8.0',\n'eight']", "4:1: \"eight\" is not a release"),
        ("topology = []", "3:12: `topology` is an empty list"),
        ("topology = 'single'\nmembers = [1, 3]", "4:1: a standalone has one member; move"),
        ("mongodb = '5.0'\ntopology = 'load-balanced'", "4:1: MongoDB 5.0 cannot stand behind"),
        ("members = 8", "3:11: `members` cannot be this"),
        ("server = false\nauth = true", "4:1: `auth` is about a server"),
        ("env = { MONGODB_URI = 'x' }", "3:9: \"MONGODB_URI\" cannot be set here"),
        ("parameters = { a = [1] }", "3:16: `parameters` cannot be this"),
        ("cargo = '--release'", "3:1: `cargo` cannot be this"),
        (
            "[[cells]]\nenv = { A = 'b' }",
            "3:1: two cells are named mongod-replicaset: one here, and one in the table on line 2",
        ),
        ("label = ['a', 'A']", "2:1: two cells are named"),
        (&too_many, "2:1: with this table the file has more than 1000 cells"),
        ("label = ", "3:9: this is not TOML"),
    ] {
        project.write(FILE, format!("version = 1\n[[cells]]\n{table}\n"));
        let output = project.run("cargo spec test --matrix");
        output.says(&format!("{FILE}:{message}"));
        assert_eq!((output.code, output.text.lines().count()), (Some(2), 1), "{}", output.text);
    }
    project.write(FILE, "version = 2\nnew = 1").run("cargo spec cells").failed().says("upgrade");
    project.write(FILE, "version = 1").run("cargo spec cells").failed().says("has no cells");
    project.write(FILE, "[[cells]]").run("cargo spec cells").failed().says("write `version = 1`");
    // Without its flags, the file is not read.
    project.run("cargo spec test --no-server").succeeded();
    project.write(FILE, "version = 1\n[[cells]]\nserver = false");
    project
        .run("cargo spec test --cell no-server --cell no-sever")
        .failed()
        .says("\"no-sever\" matches no cell");
    project.run("cargo spec test --matrix --auth").failed().says("cannot be used with");
}

/// Three cells with no server, of which two have a feature. The case `packed` fails with that feature
/// if `LEVEL` is 9, and the case `bare` fails without the feature.
pub(crate) fn featured(name: &str) -> Project {
    let source = r#"#[spec_tests("*.yml", known = "known.yml")]
        fn s(case: Case) {
            let is_wrong = match case.path() {
                _ if std::env::var_os("MENDED").is_some() => false,
                "packed.yml" => cfg!(feature = "zstd") && std::env::var("LEVEL").unwrap() == "9",
                path => path == "bare.yml" && !cfg!(feature = "zstd"),
            };
            case.check("", !is_wrong);
        }"#;
    let project = project(name, "[features]\nzstd = []", source);
    for case in ["packed", "bare", "right"] {
        project.write(&format!("spec-files/{case}.yml"), "true");
    }
    let cell = |label, level| {
        format!(
            "[[cells]]\nserver = false\nlabel = '{label}'\nenv.LEVEL = {level}\ncargo = ['--features', 'zstd']\n"
        )
    };
    project.write(
        FILE,
        format!("version = 1\n[[cells]]\nserver = false\n{}{}", cell("fast", 1), cell("small", 9)),
    );
    project.write("known.yml", "");
    project
}

#[test]
fn cells_get_their_own_arguments_and_variables_and_bless_tells_them_apart_by_label() {
    let project = featured("labelled-cells");
    let red = project.run("cargo spec test --matrix --report r.json");
    red.failed()
        .says("Red 1 of 3: no-server")
        .says("Green 2 of 3")
        .says("Red 3 of 3: no-server-small");
    assert_eq!(red.text.matches("Compiling labelled-cells").count(), 2, "{}", red.text);
    let small = report(&project, "r.json")["cells"][2].take();
    assert_eq!([&small["cell"], &small["label"]], ["no server", "small"]);
    let rerun =
        small["suites"]["labelled-cells spec::s"]["cases"]["s::packed"]["rerun"].as_str().unwrap();
    project.run(rerun).failed().shows(&[("s::packed", "FAILED")]);

    // The cells that are left out are none of a new entry's business.
    project.run("cargo spec bless --cell *small").succeeded();
    project.run("cargo spec test --cell *small --cell *fast").succeeded();
    project.run("cargo spec bless --matrix").succeeded();
    let known = project.read("known.yml");
    assert!(known.contains("labels: [small]") && known.contains("labels: ['']"), "{known}");
    project.run("cargo spec test --matrix").succeeded();
    project.run("cargo test").succeeded();
    for cells in ["--matrix", "--cell *fast", "--no-server"] {
        project.run(&format!("cargo spec bless {cells}")).succeeded().says("up to date");
    }
    // Each cell that is mended takes out its own entry, and no other.
    let mended = |line| run(project.command(line).env("MENDED", "1"));
    mended("cargo spec test --cell *small").failed().says("1 case now passes");
    mended("cargo spec bless --cell *small").succeeded();
    assert!(
        !project.read("known.yml").contains("s::packed")
            && project.read("known.yml").contains("s::bare")
    );
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn bless_refuses_a_failure_in_one_of_two_cells_that_it_cannot_tell_apart() {
    let project = featured("alike-cells");
    let cell = "[[cells]]\nmongodb = '8.0'\ntopology = 'single'\n";
    project.write(FILE, format!("version = 1\n{cell}{cell}tls = true\nenv.MENDED = 1"));
    project
        .run("cargo spec bless --matrix")
        .failed()
        .says("cannot tell apart")
        .says("s::bare, in 8.0.");
    assert_eq!(project.read("known.yml"), "");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_parameter_reaches_each_process_that_has_it() {
    let source = r#"#[server_test] fn sees(server: &Deployment) {
        drop(refuse("x"));
        let own = server.run_command("admin", json!({ "getParameter": "*" }));
        assert_eq!(own["requireApiVersion"], true);
        assert!(std::env::var("SPEC_SERVER").unwrap().contains("requireApiVersion=true"));
        assert!(own["periodicNoopIntervalSecs"] == 2 || own["loadBalancerPort"].is_number());
        // Only a shard has `notablescan`.
        server.load_collection("db", "c", [json!({ "a": 1 })]);
        server.run_command("db", json!({ "find": "c", "filter": { "a": 1 } }));
    }"#;
    let project = server_tests::project("parameters", source);
    let parameters = "parameters = { requireApiVersion = true, periodicNoopIntervalSecs = 2 }";
    let tables = ["topology = 'sharded'", "members = 3\nauth = true"];
    let tables = tables.map(|own| format!("[[cells]]\nmongodb = '8.0'\n{own}\n{parameters}\n"));
    project.write(FILE, format!("version = 1\n{}", tables.concat()));
    project.run("cargo spec test --matrix").succeeded().says("Green 2 of 2");
    let line =
        "cargo spec test --mongodb 8.0 --topology sharded --parameter requireApiVersion=true";
    project
        .run(&format!("{line} --parameter notablescan=true"))
        .failed()
        .says("running with 'notablescan'");
    project
        .run(&format!("{line} --parameter nope=1"))
        .failed()
        .says("Unknown --setParameter 'nope'");
    project
        .run(&format!("{line} --parameter requireApiVersion=false"))
        .failed()
        .says("given twice");
}

#[test]
fn a_terminal_shows_the_cell_its_tests_and_the_failures_so_far() {
    // In the last cell, one test waits until the terminal has shown that all others have ended.
    let waiting = r#"#[test] fn z_waits() {
        let shown = || std::fs::read_to_string("screen").unwrap();
        let (start, wanted) = (std::time::Instant::now(), "4/5 tests, 2 failed so far, in cell 3 of 3: no-server-small");
        while std::env::var("LEVEL").is_ok_and(|level| level == "9") && !shown().contains(wanted) {
            assert!(start.elapsed().as_secs() < 120);
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
    }"#;
    let project = featured("at-a-terminal");
    project.write("tests/spec.rs", project.read("tests/spec.rs") + waiting);
    let program = cargo_spec().get_program().to_string_lossy().into_owned();
    let line = format!("stty rows 24 cols 100; {program} test --matrix --report r.json");
    let script = ["--quiet", "--flush", "--command", &line, "screen"];
    let output = run(project.command("script").args(script).env("TERM", "xterm"));
    assert_eq!(
        report(&project, "r.json")["cells"][2]["other_tests"]["z_waits"]["outcome"],
        "passed"
    );
    // The last row is set aside, and then given back.
    let [taken, returned] = ["\x1b[1;23r", "\x1b[r"].map(|code| output.text.rfind(code));
    assert!(taken.is_some() && taken < returned, "{}", output.text);
}
