//! Whatever a pattern names, and whatever `split` should take, is in some test or in an error.

use fastrand::Rng;
use spec_core::files::find::Syntax;
use spec_planner::read::Split;

use super::on_disk::{Attribute, Folder, STRICT, WHOLE_FILE, staleness_report};

const FOLDERS: [&str; 4] = ["a", ".h", "n1", "nx"];
const NAMES: [&str; 7] = ["x.yml", "y.json", "z.toml", ".e.yml", "1.yml", "w.txt", "~$x.yml"];

/// Parts of patterns, each with those of `FOLDERS` or of `NAMES` that it names.
const FOLDER_PATTERNS: [(&str, &[&str]); 6] = [
    ("*", &["a", "n1", "nx"]),
    ("**", &["a", "n1", "nx"]),
    (".*", &[".h"]),
    ("{a,.h}", &["a", ".h"]),
    ("{a,n[0-9]}", &["a", "n1"]),
    ("n[!0-9]", &["nx"]),
];
const NAME_PATTERNS: [(&str, &[&str]); 7] = [
    ("*", &["x.yml", "y.json", "1.yml"]),
    ("*.yml", &["x.yml", "1.yml"]),
    ("*.{yml,toml}", &["x.yml", "1.yml", "z.toml"]),
    ("{.e,x}.yml", &[".e.yml", "x.yml"]),
    ("{[0-9].yml,y.json}", &["1.yml", "y.json"]),
    ("{x.yml,w.txt}", &["x.yml", "w.txt"]),
    ("[a-y].{yml,json}", &["x.yml", "y.json"]),
];

#[test]
fn every_file_that_a_pattern_names_is_in_a_test_or_in_an_error() {
    let (mut tested, mut reported) = (0, 0);
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let all = FOLDERS.iter().flat_map(|folder| NAMES.map(|name| (*folder, name)));
        let present = Vec::from_iter(all.filter(|_| rng.u8(..3) == 0));
        let files = present.iter().map(|(folder, name)| (format!("{folder}/{name}"), "{\"n\": 1}"));
        let folder = Folder::of(&Vec::from_iter(files));
        let (folder_pattern, folders) = rng.choice(FOLDER_PATTERNS).unwrap();
        let (name_pattern, names) = rng.choice(NAME_PATTERNS).unwrap();
        let pattern = &format!("{folder_pattern}/{name_pattern}");
        let suite = folder.suite(Attribute { pattern, strict: STRICT, ..Attribute::default() });
        // A pattern that gives no test at all is a compile error.
        if suite.table.test_count() == 0 {
            let could_run = |(folder, name): &(&str, &str)| {
                folders.contains(folder) && names.contains(name) && name.ends_with(".yml")
            };
            assert!(!present.iter().any(could_run), "seed {seed}: {pattern} in {present:?}");
            continue;
        }
        let report = staleness_report(suite);
        for (folder, name) in present {
            let path = format!("{folder}/{name}");
            let is_tested = suite.table.entries().any(|entry| entry.path == path);
            let is_reported = report.contains(&format!(" {path}"));
            let is_named = folders.contains(&folder) && names.contains(&name);
            assert_eq!(is_tested || is_reported, is_named, "seed {seed}: {pattern} on {path}");
            tested += usize::from(is_tested);
            reported += usize::from(is_reported);
        }
    }
    assert!(tested > 200 && reported > 10, "{tested} were tested, and {reported} reported");
}

/// Expressions that take comments in, each with how a case is written for it. `@` is the case's id.
const LAYOUTS: [(&str, &str); 5] = [
    (r"(?m)^#.*$|^(?<input>\w+) => (?<want>\w+)$", "in@ => want@\n"),
    (r"(?m)^#.*\n|^(?<input>\w+) => (?<want>\w+)\n", "in@ => want@\n"),
    (r"(?m)^#.*\n|^(?<input>\w+):\n(?<want>(?: .*\n)*)", "in@:\n first\n want@\n"),
    (r"(?m)^#.*\n|^(?<input>\w+)\n(?<want>\w+)\n\n", "in@\nwant@\n\n"),
    (r"(?ms)^#[^\n]*|^<(?<input>\w+)\n(?<want>.*?)^>\n", "<in@\nwant@\n>\n"),
];

/// A text file, as any editor may have saved it.
struct Text {
    content: String,
    ids: Vec<u32>,
    has_stray_line: bool,
}

fn random_text(rng: &mut Rng, case: &str) -> Text {
    let mut text = Text { content: String::new(), ids: Vec::new(), has_stray_line: false };
    for _ in 0..rng.usize(..5) {
        match rng.u8(..12) {
            0 => (text.content, text.has_stray_line) = (text.content + "? stray ?\n", true),
            1 | 2 => text.content += "# a comment\n",
            3 => text.content += "\n",
            _ => {
                let id = rng.u32(1_000_000..10_000_000);
                text.content += &case.replace('@', &id.to_string());
                text.ids.push(id);
            }
        }
    }
    for _ in 0..rng.usize(..3) {
        text.content.truncate(text.content.strip_suffix('\n').unwrap_or(&text.content).len());
    }
    text.content = text.content.replace('\n', rng.choice(["\n", "\r\n", "\r"]).unwrap());
    text.content.insert_str(0, rng.choice(["", "\u{feff}"]).unwrap());
    text
}

#[test]
fn all_that_split_should_take_is_in_a_test_or_in_an_error() {
    let layouts = LAYOUTS.map(|(expression, case)| (Split::new(expression).unwrap(), case));
    for seed in 0..500 {
        let mut rng = Rng::with_seed(seed);
        let (split, case) = rng.choice(&layouts).unwrap();
        let texts = ["a.txt", "b.txt"].map(|path| (path, random_text(&mut rng, case)));
        let files = texts.each_ref().map(|(path, text)| (path, &text.content));
        let (folder, is_whole_file) = (Folder::of(&files), rng.bool());
        let suite = folder.suite(Attribute {
            pattern: "*.txt",
            split: Some(split),
            strict: if is_whole_file { WHOLE_FILE } else { STRICT },
            ..Attribute::default()
        });
        let (report, mut is_faulty) = (staleness_report(suite), false);
        for (path, Text { content, ids, has_stray_line }) in &texts {
            let cases = Vec::from_iter(suite.table.entries().filter(|entry| entry.path == *path));
            assert_eq!(cases.len(), ids.len(), "seed {seed}: the cases of {content:?}");
            for (case, id) in cases.iter().zip(ids) {
                let has = |key| case.case_json.contains(&format!("{key}{id}"));
                assert!(has("in") && has("want"), "seed {seed}: {id} of {content:?}");
            }
            let is_left_out = ids.is_empty() || (is_whole_file && *has_stray_line);
            assert!(!is_left_out || report.contains(path), "seed {seed}: {content:?} is green");
            is_faulty |= is_left_out;
        }
        assert!(is_faulty || report.is_empty(), "seed {seed}: {report}");
    }
}

#[test]
fn a_file_that_needs_a_reader_fails_unless_it_is_excluded_or_beside_a_fixture() {
    let folder =
        Folder::of(&["a.yml", "a.out", "b.toml", "c.ndjson", "README.md"].map(|path| (path, "1")));
    let report = |pattern, excludes, beside| {
        staleness_report(folder.suite(Attribute {
            pattern,
            excludes,
            beside,
            ..Attribute::default()
        }))
    };
    let named = report("*.{yml,out,toml,ndjson}", &[], &[]);
    for line in [
        "b.toml: it needs `read = \"toml\"`",
        "c.ndjson: it needs `read = \"json-lines\"`",
        "a.out: ",
    ] {
        assert!(named.contains(line), "{named}");
    }
    assert_eq!(report("*.{yml,out,toml}", &["*.toml"], &[("out", "{stem}.out")]), "");
    assert_eq!(report("*", &[], &[]), "");
}

#[test]
fn under_strict_a_json_file_that_is_named_must_be_the_twin_of_its_yaml() {
    let folder =
        Folder::of(&[("a.yml", "{n: 1.0, m: é}"), ("a.json", r#"{"m": "\u00e9", "n": 1}"#)]);
    let report = |pattern, strict| {
        staleness_report(folder.suite(Attribute { pattern, strict, ..Attribute::default() }))
    };
    assert_eq!(report("*.{yml,json}", STRICT), "");
    for other in [r#"{"m": "é", "n": 2}"#, "{"] {
        folder.write("a.json", other);
        assert!(
            report("*.{yml,json}", STRICT).contains("a.json: it differs from a.yml"),
            "{other}"
        );
        assert_eq!([report("*.{yml,json}", None), report("*.yml", STRICT)], ["", ""]);
    }
}

#[test]
fn without_strict_a_file_may_have_no_match() {
    let folder = Folder::of(&[("a.md", "x = 1"), ("b.md", "prose")]);
    let split = Split::new("x = (?<x>.)").unwrap();
    let attribute = Attribute { pattern: "*.md", split: Some(&split), ..Attribute::default() };
    assert_eq!(staleness_report(folder.suite(attribute)), "");
    let report = staleness_report(folder.suite(Attribute { strict: STRICT, ..attribute }));
    assert!(report.starts_with("`split` finds no case in b.md"), "{report}");
}

#[test]
fn a_dotfile_is_named_without_its_dot() {
    let folder = Folder::of(&[("plain/.env", ""), ("quoted/.env", "")]);
    let attribute =
        Attribute { pattern: "*/.env", read: Some(Syntax::Bytes), ..Attribute::default() };
    let names = folder.suite(attribute).table.entries().map(|entry| entry.name);
    assert_eq!(Vec::from_iter(names), ["plain::env", "quoted::env"]);
}

#[test]
fn an_expected_file_with_no_fixture_fails_whatever_its_template() {
    // In the paths of a fixture and of its expected file, `@` stands for the case.
    for (pattern, template, fixture, expected) in [
        ("*/input.json", "output.json", "@/input.json", "@/output.json"),
        ("*/input.json", "want/out.txt", "@/input.json", "@/want/out.txt"),
        ("*/input.json", "{stem}.out", "@/input.json", "@/input.out"),
        ("**/*.in", "expected", "x/@/a.in", "x/@/expected"),
        ("cases/**", "../out/{name}", "cases/@", "out/@"),
        ("*/{a,b}.in", "out", "@/b.in", "@/out"),
        ("*/in/main.c", "../out.txt", "@/in/main.c", "@/out.txt"),
        ("*/in/*.c", "../out/{stem}.txt", "@/in/a.c", "@/out/a.txt"),
        ("*/.env", "env.json", "@/.env", "@/env.json"),
        ("*/.env", "{name}.json", "@/.env", "@/.env.json"),
        ("*/.config/a", "a.out", "@/.config/a", "@/.config/a.out"),
        ("*.in", ".{stem}.snap", "@.in", ".@.snap"),
        ("*.in", "{stem}.out", "~@.in", "~@.out"),
        ("*.in", "{stem}/out", "@.in", "@/out"),
        ("in/*.{c,h}", "out/*.txt", "in/@.h", "out/@.txt"),
        ("in/[0-9].c", "out/?.txt", "in/@.c", "out/@.txt"),
    ] {
        let of_case = |path: &str, case| path.replace('@', case);
        let folder = Folder::of(&[fixture, expected].map(|path| (of_case(path, "1"), "1")));
        let beside = vec![("out", template)].leak();
        let read = Some(Syntax::Bytes);
        let attribute =
            Attribute { pattern, read, beside, strict: WHOLE_FILE, ..Attribute::default() };
        assert_eq!(staleness_report(folder.suite(attribute)), "", "{pattern} with {template}");

        folder.write(&of_case(expected, "2"), "2");
        let report = staleness_report(folder.suite(attribute));
        let line = format!("\n  {}: there is no ", of_case(expected, "2"));
        assert!(report.contains(&line), "{pattern} with {template}: {report}");

        folder.write(&of_case(fixture, "2"), "2");
        let excludes = vec![&*of_case(fixture, "2").leak()].leak();
        for attribute in [attribute, Attribute { excludes, ..attribute }] {
            assert_eq!(staleness_report(folder.suite(attribute)), "", "{pattern} with {template}");
        }
    }
}

#[test]
fn a_file_that_the_pattern_has_no_fixture_for_is_no_orphan() {
    for (pattern, template, files) in [
        ("n[0-4].in", "n?.out", ["n1.in", "n1.out", "n7.out"]),
        ("a*/in", "out", ["a1/in", "a1/out", "b1/out"]),
        ("*/in", "out", ["a/in", "a/out", "out"]),
        ("*.in", "{stem}.out", ["a.in", "a.out", "._a.out"]),
    ] {
        let (read, beside) = (Some(Syntax::Bytes), vec![("out", template)].leak());
        let attribute =
            Attribute { pattern, read, beside, strict: WHOLE_FILE, ..Attribute::default() };
        let folder = Folder::of(&files.map(|path| (path, "")));
        assert_eq!(staleness_report(folder.suite(attribute)), "", "{pattern}");
    }
}
