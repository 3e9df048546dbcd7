//! Files of any kind as cases, and the files beside them.

use std::fs;

use serde_json::Value;
use spec_conformance::{Project, repository, run, suites};

use crate::known::BLESS;
use crate::other_suites::project;

#[test]
fn bytes_arrive_as_they_are_on_disk() {
    let project = project(
        "raw",
        "",
        r#"#[spec_tests("*", read = "bytes")]
        fn s(case: Case) {
            assert_eq!(case.bytes(), std::fs::read(format!("spec-files/{}", case.path())).unwrap());
            assert_eq!(case.text().as_bytes(), case.bytes());
        }"#,
    );
    project
        .write("spec-files/a.txt", "\u{feff}a\r\n\0\r")
        .write("spec-files/a.json", "{ not JSON")
        .write("spec-files/empty", "")
        .write("spec-files/latin.txt", b"a\nb\xe9");
    let output = project.run("cargo test --test spec");
    output.says("is not UTF-8").says("latin.txt:2:2").shows(&[
        ("s::a_json", "ok"),
        ("s::a_txt", "ok"),
        ("s::empty", "ok"),
        ("s::latin", "FAILED"),
    ]);

    fs::File::create(project.path("spec-files/huge")).unwrap().set_len(1 << 36).unwrap();
    project.edit("tests/spec.rs", "fn s", "fn t");
    project.run("cargo test --test spec").failed().says("huge").says("limit");
}

fn shouting(name: &str) -> Project {
    let project = project(
        name,
        "",
        r#"#[spec_tests("in/*", read = "bytes", strict, beside(loud = "../out/{stem}.txt", size = "{stem}.yml"))]
        fn s(case: Case) {
            case.beside("loud").expect("it has no expected file").check("", case.text().to_uppercase());
            if let Some(size) = case.beside("size").filter(|_| !case.name().ends_with("unread")) {
                size.check("bytes", case.bytes().len());
            }
        }"#,
    );
    project
        .write("spec-files/in/a.txt", "a\nb\n")
        .write("spec-files/in/a.yml", "bytes: 4")
        .write("spec-files/out/a.txt", "A\nB\n");
    project
}

#[test]
fn a_mismatch_points_into_the_file_beside_and_shows_line_ends() {
    let project = shouting("beside");
    for (name, loud, size) in [
        ("ends", "A\nB\r\n", 4),
        ("last", "A\nB", 4),
        ("size", "A\nB\n", 5),
        ("unread", "A\nB\n", 4),
    ] {
        project
            .write(&format!("spec-files/in/{name}.txt"), "a\nb\n")
            .write(&format!("spec-files/in/{name}.yml"), format!("# size\nbytes: {size}"))
            .write(&format!("spec-files/out/{name}.txt"), loud);
    }
    let output = project.run("cargo test --test spec");
    let failed = ["s::ends", "s::last", "s::size", "s::unread"].map(|name| (name, "FAILED"));
    output.shows(&[&[("s::a", "ok")][..], &failed].concat());
    output.says("out/ends.txt:2:2").says(r"B\r").says("out/last.txt:2:2");
    output.says("in/size.yml:2:1").says("in/unread.yml");
}

#[test]
fn editing_adding_or_removing_a_file_beside_is_noticed() {
    let project = shouting("watched");
    let test = || project.run("cargo test --test spec");
    project.write("spec-files/in/b.txt", "b").write("spec-files/out/b.txt", "B");
    test().succeeded().says("3 passed");
    project.write("spec-files/out/b.txt", "C");
    test().shows(&[("s::a", "ok"), ("s::b", "FAILED")]);
    fs::remove_file(project.path("spec-files/out/b.txt")).unwrap();
    test().says("it has no expected file");
    project.write("spec-files/out/b.txt", "B");
    assert_eq!(test().says("b.txt").results()["s::suite_is_current"], "FAILED");
}

#[test]
fn files_beside_travel_with_the_test_binary() {
    let project = shouting("travelling");
    let built = project.run("cargo test --test spec --no-run");
    fs::remove_dir_all(project.path("spec-files")).unwrap();
    run(project.command(built.succeeded().executable()).arg("s::a")).succeeded().says("1 passed");
}

#[test]
fn a_failure_of_check_with_is_located_and_pinned() {
    let project = project(
        "tolerant",
        "",
        r#"#[spec_tests("*.yml", strict, known = "known.yml")]
        fn s(case: Case) {
            let actual: f64 = std::env::var("ANSWER").map_or(3.0, |text| text.parse().unwrap());
            case.check_with("near", actual, |a, b| (a.as_f64().unwrap() - b.as_f64().unwrap()).abs() < 0.2);
        }"#,
    );
    let cases = "tests:\n- {description: close, near: 3.1}\n- {description: far, near: 4}";
    project.write("spec-files/a.yml", cases).write("known.yml", "");
    let output = project.run("cargo test --test spec");
    output.says("a.yml:3:22").shows(&[("s::a::close", "ok"), ("s::a::far", "FAILED")]);
    project.run(BLESS).succeeded();
    project.run("cargo test").succeeded();
    run(project.command("cargo test s::a::far").env("ANSWER", "3.05")).failed().says("1 failed");
}

#[test]
#[cfg_attr(not(suites), ignore = "needs SPEC_SUITES")]
fn check_counts_the_public_suites_as_a_build_does() {
    let check = |folder, flags: &[&str]| {
        run(spec_conformance::cargo_spec().arg("check").arg(suites().join(folder)).args(flags))
    };
    check("toml", &["--pattern", "**/*.toml", "--read", "bytes", "--beside", "{stem}.json"])
        .succeeded()
        .says("777 cases in 777 files, of which 0 are ignored; 268 files are beside them");
    let cases = "$['tests','xmlViolationTests'][*]";
    let flags = ["--pattern", "*.test", "--read", "json", "--cases", cases, "--skip-where"];
    check("html5lib", &[&flags[..], &["@.doubleEscaped"]].concat()).succeeded().says("6810 cases");
    check("html5lib", &[&flags[..], &["@.none"]].concat()).failed().says("holds for no case");
}

/// The JSON pointer of each string in `value`.
fn strings(value: &Value, own: String) -> Vec<String> {
    let children: Vec<(String, _)> = match value {
        Value::Array(items) => (0..).map(|index: usize| index.to_string()).zip(items).collect(),
        Value::Object(fields) => {
            fields.iter().map(|(key, v)| (key.replace('~', "~0").replace('/', "~1"), v)).collect()
        }
        _ => return vec![own],
    };
    children.into_iter().flat_map(|(key, child)| strings(child, format!("{own}/{key}"))).collect()
}

#[test]
#[cfg_attr(not(suites), ignore = "needs SPEC_SUITES")]
fn changing_a_value_in_any_of_toml_tests_expected_files_fails_its_test() {
    let toml =
        "toml = { version = '1', default-features = false, features = ['parse', 'serde', 'std'] }";
    let project = Project::new("altered-toml", &format!("serde_json = '1'\n{toml}"));
    project.copy(&suites().join("toml/valid"), "toml/valid").write("known/toml.yml", "");
    let source = fs::read(repository().join("conformance/tests/suites/toml.rs")).unwrap();
    project.write("tests/spec.rs", source);
    let (mut random, mut folders) = (fastrand::Rng::with_seed(1), vec![project.path("toml")]);
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "json") {
                let mut value: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
                match random.choice(strings(&value, String::new())) {
                    Some(pointer) => {
                        let text = value.pointer_mut(&pointer).unwrap();
                        *text = format!("1{}", text.as_str().unwrap()).into();
                    }
                    None => value["added"] = serde_json::json!({}),
                }
                fs::write(path, value.to_string()).unwrap();
            }
        }
    }
    let mut test = project.command("cargo test --test spec -- --skip suite_is_current");
    run(test.env("SPEC_SUITES", project.path(""))).says(" 0 passed; 268 failed");
}
