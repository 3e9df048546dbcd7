//! Which files a pattern names, and where it starts.

use std::fs;
use std::path::Path;

use spec_core::files::glob::Glob;
use spec_core::files::{find, root, unmatched};

fn tree(files: &[&str]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for file in files.iter().map(|file| folder.path().join(file)) {
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, "a: 1").unwrap();
    }
    folder
}

fn found(root: &Path, pattern: &str, excludes: &[&str]) -> Vec<String> {
    let excludes: Vec<_> =
        excludes.iter().map(|exclude| Glob::excluding(exclude).unwrap()).collect();
    let mut pattern = Glob::new(pattern).unwrap();
    find::settle_brackets(root, &mut pattern).unwrap();
    find::suite(root, &pattern, &excludes, None)
        .unwrap()
        .into_iter()
        .map(|file| file.path)
        .collect()
}

#[test]
fn wildcards_mean_what_the_manual_says() {
    for (pattern, path, is_match) in [
        ("a/*.yml", "a/x.yml", true),
        ("a/*.yml", "a/b/x.yml", false),
        ("a/**/*.yml", "a/x.yml", true),
        ("a/**/*.yml", "a/b/c/x.yml", true),
        ("./a//?.yml", "a/é.yml", true),
        ("?.yml", "xy.yml", false),
        ("{a,b/{c,d}}/*.{yml,json}", "b/d/x.json", true),
        ("[x].yml", "[x].yml", true),
        ("*.yml", "x.YML", false),
    ] {
        assert_eq!(Glob::new(pattern).unwrap().matches(path), is_match, "{pattern} on {path}");
    }
    for bad in ["", "/abs/*.yml", "a\\*.yml", "{a,b", "a}", &"{a,b}".repeat(40)] {
        assert!(Glob::new(bad).is_err(), "{bad}");
    }
}

#[test]
fn twins_count_once_and_excludes_start_from_the_root_or_the_prefix() {
    let root = tree(&[
        "s/a.yml",
        "s/a.json",
        "s/b.json",
        "s/c.yaml",
        "s/c.json",
        "s/old/d.yml",
        "s/notes.md",
    ]);
    assert_eq!(found(root.path(), "s/**", &[]), ["s/a.yml", "s/b.json", "s/c.yaml", "s/old/d.yml"]);
    assert_eq!(found(root.path(), "s/*.json", &["s/b.*"]), ["s/a.json", "s/c.json"]);
    assert_eq!(found(root.path(), "s/**/*.yml", &["old"]), ["s/a.yml"]);
}

#[test]
fn a_class_stands_for_one_of_its_characters() {
    for (class, members, others) in [
        ("[0-9]", "059", "a-"),
        ("[a-cxé]", "abcxé", "dA"),
        ("[!x]", "y!", "x"),
        ("[^a-c]", "d", "b"),
        ("[]-]", "]-", "a"),
        ("[[*]", "[*", "a"),
    ] {
        let glob = Glob::new(&format!("n{class}.yml")).unwrap().with_classes().unwrap();
        let matches = |character| glob.matches(&format!("n{character}.yml"));
        assert!(members.chars().all(matches) && !others.chars().any(matches), "{class}");
    }
    assert!(
        ["a[", "[]", "[a/b]"].iter().all(|text| Glob::new(text).unwrap().with_classes().is_none())
    );
}

#[test]
fn brackets_are_classes_unless_a_file_has_them_in_its_path() {
    let root = tree(&["[id]/a.yml", "i/a.yml", "v1/[x].yml", "v1/x.yml", "v2/y.yml", "vx/y.yml"]);
    let found = |pattern, excludes| found(root.path(), pattern, excludes);
    assert_eq!(found("[id]/*.yml", &[]), ["[id]/a.yml"]);
    assert_eq!(found("v1/[x].yml", &[]), ["v1/[x].yml"]);
    assert_eq!(found("v[0-9]/[x-y].yml", &[]), ["v1/x.yml", "v2/y.yml"]);
    assert_eq!(found("{i,v[2-9]}/*", &[]), ["i/a.yml", "v2/y.yml"]);
    assert_eq!(found("*/*.yml", &["[id]", "v[0-9]"]), ["i/a.yml", "vx/y.yml"]);
    assert_eq!(found("i/*.yml", &["[wip]*"]), ["i/a.yml"]);

    // Test names start below the fixed folders, so those must stay as they were.
    let mut literal = Glob::new("[id]/*.yml").unwrap();
    find::settle_brackets(root.path(), &mut literal).unwrap();
    assert_eq!(literal.fixed_prefix(), "[id]/");
}

#[test]
fn a_hidden_name_or_a_cache_is_taken_only_if_the_pattern_spells_it() {
    let root = tree(&[
        "a/.b.yml",
        "a/.c/d.yml",
        "a/~$e.yml",
        ".git/.b.yml",
        "a/t/CACHEDIR.TAG",
        "a/t/f.yml",
    ]);
    let found = |pattern| found(root.path(), pattern, &[]);
    assert_eq!(found("**/.*.yml"), ["a/.b.yml"]);
    assert_eq!(found("*/.c/*"), ["a/.c/d.yml"]);
    assert_eq!(found("{.git,a}/.b.yml"), [".git/.b.yml", "a/.b.yml"]);
    assert_eq!(found("a/~$*"), ["a/~$e.yml"]);
    assert_eq!(found("*/t/*"), ["a/t/f.yml"]);
    assert!(
        ["**/*", "a/~*", "a/?b.yml", "a/[.]b.yml"].iter().all(|pattern| found(pattern).is_empty())
    );
}

#[test]
fn a_pattern_that_takes_no_file_says_what_would_take_one() {
    let root =
        tree(&["t/a.md", "t/b.TOML", "l/a.jsonl", "n/a.ndjson", "x/a.txt", "h/.a.yml", "y/a.yml"]);
    for (pattern, remedy) in [
        ("t/*", r#"to take "t/b.TOML", add `read = "toml"`"#),
        ("l/*.jsonl", r#"add `read = "json-lines"`"#),
        ("n/*", r#"add `read = "json-lines"`"#),
        ("x/*.txt", "(json, yaml, toml, yaml-documents, json-lines, bytes) or `split`"),
        ("h/*.yml", r#"hidden files and folders, such as "h/.a.yml""#),
        ("y/*.yml", "`exclude` removes every one"),
        ("y/*.yaml", "correct the pattern"),
    ] {
        let message = unmatched::no_files(root.path(), ".", &Glob::new(pattern).unwrap(), None);
        assert!(message.contains(remedy), "{message}");
    }
}

#[cfg(unix)]
#[test]
fn clutter_is_passed_over_and_links_are_followed() {
    let clutter = [
        ".a.yml",
        "._a.yml",
        "a.yml~",
        "#a.yml#",
        "a.yml.orig",
        "~$a.yml",
        ".git/x.yml",
        "target/CACHEDIR.TAG",
        "target/x.yml",
    ];
    let root = tree(&[&clutter[..], &["a.yml", "folder.yml/b.yml"]].concat());
    for (target, link) in [
        ("a.yml", "link.yml"),
        ("gone", ".#a.yml"),
        ("gone", "dead.yml"),
        ("..", "folder.yml/up"),
        ("self", "self"),
    ] {
        std::os::unix::fs::symlink(target, root.path().join(link)).unwrap();
    }
    // A dead link that is named like a fixture is listed, so that reading it is an error.
    assert_eq!(
        found(root.path(), "**/*", &[]),
        ["a.yml", "dead.yml", "folder.yml/b.yml", "link.yml"]
    );
}

#[test]
fn the_default_root_is_sought_no_higher_than_the_workspace() {
    let top =
        tree(&["spec-files/a.yml", "inner/crates/one/x", "inner/crates/two/spec-files/a.yml"]);
    let [inner, one, two] =
        ["inner", "inner/crates/one", "inner/crates/two"].map(|path| top.path().join(path));
    fs::write(inner.join("Cargo.toml"), "[workspace]").unwrap();
    assert_eq!((root::default(&one), root::default(&two)), (one.clone(), two.join("spec-files")));
    fs::create_dir(inner.join("spec-files")).unwrap();
    assert_eq!(root::default(&one), inner.join("spec-files"));
}

#[test]
fn variables_expand_as_in_a_shell() {
    let expand = |template| {
        root::expand(template, |name| {
            [("SET", "x"), ("EMPTY", "")]
                .iter()
                .find(|(known, _)| *known == name)
                .map(|(_, value)| value.to_string())
        })
    };
    assert_eq!(expand("${SET}/${SET:-d}/${EMPTY:-d}/${UNSET:-}").unwrap(), "x/x/d/");
    assert!(expand("${UNSET}").unwrap_err().to_string().contains("UNSET is not set"));
    assert!(expand("${SET").unwrap_err().to_string().contains("never closed"));
}

#[test]
fn each_wildcard_beside_a_fixture_stands_for_its_counterpart_in_the_pattern() {
    for (pattern, template, fixture, expected) in [
        ("*.in.json", "*.out.json", "a.b.in.json", "a.b.out.json"),
        ("in/**/*.md", "out/**/*.txt", "in/x/y/a.md", "out/x/y/a.txt"),
        ("in/**/*.md", "out/**/*.txt", "in/a.md", "out/a.txt"),
        ("in/**/*.md", "out/*.txt", "in/x/a.md", "out/a.txt"),
        ("*/t?-*.{c,h}", "*/?/*.{name}", "d/t1-é*.h", "d/1/é*.t1-é*.h"),
        ("**/src/*", "**/*.out", "src/a/src/{stem}", "src/a/{stem}.out"),
        ("*.in", "*/*.out", "a.in", "a/*.out"),
        ("**/*.in", "../{stem}.out", "x/y/a.in", "x/a.out"),
    ] {
        let template = spec_core::files::beside::PathTemplate::new(template).unwrap();
        assert_eq!(template.path_for(&Glob::new(pattern).unwrap(), fixture), expected);
    }
}
