//! Files as people save them, and files that cannot be read.

use std::os::unix::fs::symlink;

use spec_conformance::Project;

const SUITE: &str = r#"
    #[spec_runtime::spec_tests("**/*")]
    fn s(case: spec_runtime::Case) { assert_eq!(case.value().to_string(), "{\"text\":\"é\\nb\\n\"}"); }
"#;

#[test]
fn saved_files_read_as_clean_ones_and_clutter_is_passed_over() {
    let project = Project::new("saved", "");
    let clean = "text: |\n  é\n  b\n";
    let utf16: Vec<u8> =
        format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    project
        .write("tests/spec.rs", SUITE)
        .write("spec-files/bom.yml", format!("\u{feff}{clean}"))
        .write("spec-files/utf16.yml", utf16)
        .write("spec-files/crlf.yaml", clean.replace('\n', "\r\n"))
        .write("spec-files/markers.yml", format!("%YAML 1.2\n---\n{clean}...\n---\n"))
        .write("spec-files/folder.yml/.hidden.yml", "[")
        .write("spec-files/bom.yml~", "[");
    for (target, link) in
        [("bom.yml", "link.yml"), ("gone", ".#bom.yml"), ("..", "folder.yml/cycle")]
    {
        symlink(target, project.path("spec-files").join(link)).unwrap();
    }
    project.run("cargo test").shows(
        &["s::bom", "s::utf16", "s::crlf", "s::markers", "s::link"].map(|name| (name, "ok")),
    );
}

#[test]
fn each_unreadable_file_is_one_compile_error_with_its_place_and_cause() {
    let bomb: String = (0..30).map(|n| format!("- &a{} [*a{n}, *a{n}]\n", n + 1)).collect();
    let files: [(Vec<u8>, &str); 11] = [
        ("".into(), "1:1: the file is empty"),
        ("a: 1\na: 2".into(), "2:1: duplicate key"),
        ("a: 1\n---\nb: 2".into(), "3:1: a second document"),
        ("a: 1\n<<<<<<< HEAD".into(), "2:1: a merge conflict marker"),
        ("a:\n\t- b".into(), "2:1: a tab"),
        ("a: *b".into(), "1:4: unknown alias"),
        ("&a [*a]".into(), "1:5: a circular alias"),
        (b"a: caf\xe9".into(), "1:7: byte 0xe9 is not UTF-8"),
        ("- ".repeat(5000).into(), "1:241: nesting passes the limit"),
        (format!("- &a0 x\n{bomb}").into(), "17:15: aliases expand past the limit"),
        (vec![b'#'; 17 << 20], "1:1: the file is larger than the limit"),
    ];
    let project = Project::new("unreadable", "");
    for (index, (content, _)) in files.iter().enumerate() {
        project.write(&format!("spec-files/{index}.yml"), content);
    }
    let output = project.write("tests/spec.rs", SUITE).run("cargo test");
    for (index, (_, error)) in files.iter().enumerate() {
        output.says(&format!("error: spec-files/{index}.yml:{error}"));
    }
    output.says("due to 11 previous errors");
}
