//! Which files a pattern names, and where it starts.

use std::fs;
use std::path::Path;

use spec_core::files::glob::Glob;
use spec_core::files::{find, root};

fn tree(files: &[&str]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for file in files.iter().map(|file| folder.path().join(file)) {
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, "a: 1").unwrap();
    }
    folder
}

fn found(root: &Path, pattern: &str, excludes: &[&str]) -> Vec<String> {
    let excludes: Vec<_> = excludes.iter().map(|exclude| Glob::new(exclude).unwrap()).collect();
    find::suite(root, &Glob::new(pattern).unwrap(), &excludes, None)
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
