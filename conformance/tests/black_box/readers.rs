//! TOML, several documents, lines of JSON and `split`, as the attribute offers them.

use spec_conformance::Project;

fn project(name: &str, features: &str, source: &str) -> Project {
    let project = crate::other_suites::project(name, "", source);
    project.edit(
        "Cargo.toml",
        "spec-runtime.path",
        &format!("spec-runtime.features = [{features}]\nspec-runtime.path"),
    );
    project
}

#[test]
fn each_case_is_a_test_and_fails_at_its_own_line() {
    let source = r#"
        fn doubles(case: Case) { case.check("double", case.get::<u8>("n") * 2); }
        #[spec_tests("*.toml", read = "toml", cases = "test", strict(whole_file))] fn toml(case: Case) { doubles(case) }
        #[spec_tests("*.yml", read = "yaml-documents", strict(whole_file))] fn documents(case: Case) { doubles(case) }
        #[spec_tests("*.jsonl", read = "json-lines", strict(whole_file))] fn lines(case: Case) { doubles(case) }
        #[spec_tests("*.txt", split = r"(?m)^(?<n>\d+)(?<slow>!)? gives\n(?<double>\d+)$", name = "n {n}", skip_where("@.slow" = "slow"), strict(whole_file))]
        fn text(case: Case) { case.check("double", (case.get::<String>("n").parse::<u8>().unwrap() * 2).to_string()); }"#;
    let project = project("readers", "'text', 'toml'", source);
    project
        .write("spec-files/f.toml", "[[test]]\nname = 'a'\nn = 1\ndouble = 2\n\n[[test]]\nname = 'b'\nn = 2\ndouble = 5\n")
        .write("spec-files/f.yml", "{name: a, n: 1, double: 2}\n---\nname: b\nn: 2\ndouble: 5\n")
        .write("spec-files/f.jsonl", "{\"name\": \"a\", \"n\": 1, \"double\": 2}\n\n{\"name\": \"b\", \"n\": 2, \"double\": 5}\n")
        .write("spec-files/f.txt", "1 gives\r\n2\r\n\r\n2 gives\r\n5\r\n3! gives\r\n6\r\n4 give\r\n8\r\n");
    let output = project.run("cargo test --test spec");
    output.shows(&[
        ("toml::f::a", "ok"),
        ("toml::f::b", "FAILED"),
        ("documents::f::a", "ok"),
        ("documents::f::b", "FAILED"),
        ("lines::f::a", "ok"),
        ("lines::f::b", "FAILED"),
        ("text::f::n_1", "ok"),
        ("text::f::n_2", "FAILED"),
        ("text::f::n_3", "ignored, slow"),
        ("text::suite_is_current", "FAILED"),
    ]);
    for place in [
        "f.toml:9:1",
        "f.yml:5:1",
        "f.jsonl:3:23",
        "f.txt:5:1",
        "never checked:\n  spec-files/f.txt:8:1",
    ] {
        output.says(place);
    }
    project
        .run("cargo spec check spec-files --pattern *.toml --read toml --cases test")
        .succeeded()
        .says("2 cases in 1 files");
    project
        .run("cargo spec check spec-files/f.txt --split (?<n>\\d!?).gives")
        .succeeded()
        .says("3 cases")
        .says("f.txt:2:1: no match covers");

    project
        .write("spec-files/f.txt", "nothing")
        .run("cargo test --test spec")
        .failed()
        .says("the expression matches nothing in any file");
}

#[test]
fn files_of_one_case_and_arrays_of_them_give_a_test_for_each_case() {
    let source = r#"#[spec_tests("g[0-9]/*.json", cases = "$", strict(whole_file))]
        fn s(case: Case) { case.check("double", case.get::<u8>("n") * 2); }"#;
    let project = project("mixed-files", "", source);
    project
        .write("spec-files/g1/one.json", r#"{"n": 1, "double": 2}"#)
        .write(
            "spec-files/g2/many.json",
            r#"[{"name": "a", "n": 2, "double": 4}, {"name": "b", "n": "\ud800"}]"#,
        )
        .write("spec-files/gx/other.json", "1");
    project.run("cargo test --test spec").shows(&[
        ("s::g1::one", "ok"),
        ("s::g2::many::a", "ok"),
        ("s::g2::many::b", "FAILED"),
    ]);
    let check = |flags| project.run(&format!("cargo spec check spec-files --pattern {flags}"));
    check("g[0-9]/*.json").says(r#"try `cases = "$"`"#).says("2 cases in 2 files");
    check("g[0-9]/*.json --cases $[*]").says(r#"try `cases = "$"`"#);
    check("g[0-9]/*.json --cases $").succeeded().omits("note").says("3 cases in 2 files");
    project.write("spec-files/g1/more.toml", "n = 1");
    check("g1/*.{json,toml}").failed().says("more.toml is not YAML or JSON; add --read toml");
}

#[test]
fn a_reader_that_is_off_names_its_feature() {
    let source = r#"#[spec_tests("*", read = "toml")] fn a(_: Case) {}
        #[spec_tests("*", split = "(?<a>.)")] fn b(_: Case) {}
        #[spec_runtime::server_test] fn c(_: &spec_runtime::Deployment) {}"#;
    let output = project("featureless", "", source).run("cargo test --test spec");
    output
        .failed()
        .says("features = [\"toml\"]")
        .says("features = [\"text\"]")
        .says("features = [\"server\"]")
        .says("due to 3 previous errors");
}
