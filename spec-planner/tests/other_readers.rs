//! TOML, several documents, lines of JSON, and text that `split` divides.
#![cfg(all(feature = "text", feature = "toml"))]

use fastrand::Rng;
use spec_core::files::find::Found;
use spec_planner::Node;
use spec_planner::plan::{self, Settings};
use spec_planner::read::{self, Split, Syntax};

fn line_of(document: &Node, path: &str) -> String {
    document.at(&path.parse().unwrap()).unwrap().position.to_string()
}

fn error(text: &str, syntax: Syntax) -> String {
    read::bytes(text.as_bytes(), syntax).unwrap_err().to_string()
}

#[test]
fn toml_keeps_its_order_its_numbers_and_its_positions() {
    let text = "z = 0x10\na.b = 1_0.0\n[[t]]\n'é' = [1, { d = 1979-05-27 07:32:00Z }]\n\n[[t]]\ns = \"\"\"\nx\r\ny\"\"\"\n";
    let document = read::bytes(text.as_bytes(), Syntax::Toml).unwrap();
    assert_eq!(
        document.to_json(),
        r#"{"z":16,"a":{"b":10.0},"t":[{"é":[1,{"d":"1979-05-27 07:32:00Z"}]},{"s":"x\u000ay"}]}"#
    );
    assert_eq!(
        ["a.b", "t[0].é[1].d", "t[1]", "t[1].s"].map(|path| line_of(&document, path)),
        ["2:3", "4:13", "6:1", "7:1"]
    );
    assert!(error("a = 1\na = 2", Syntax::Toml).starts_with("2:1: invalid TOML: duplicate key"));
    assert!(error("# nothing", Syntax::Toml).contains("the file is empty"));
    assert!(error("a = nan", Syntax::Toml).starts_with("1:1: JSON has no `nan`"));
    assert!(read::bytes(format!("{}a = 1", "a.".repeat(10_000)).as_bytes(), Syntax::Toml).is_err());
}

#[test]
fn each_document_and_each_line_is_an_element() {
    let documents =
        read::bytes(b"---\na: 1\n---\n# nothing\n---\nnull\n...\n--- [2]\n", Syntax::YamlDocuments)
            .unwrap();
    assert_eq!(
        (documents.to_json(), line_of(&documents, "[2][0]")),
        (r#"[{"a":1},null,[2]]"#.into(), "8:6".into())
    );
    let lines = read::bytes(b"{\"a\": 1}\r\n \r\n[2]", Syntax::JsonLines).unwrap();
    assert_eq!(
        (lines.to_json(), line_of(&lines, "[1][0]")),
        (r#"[{"a":1},[2]]"#.into(), "3:2".into())
    );
    assert!(
        error("1\n[2,\n3]", Syntax::JsonLines)
            .starts_with("2:4: invalid JSON: expected a value, found the end of the line")
    );
    assert!(error("1 2", Syntax::JsonLines).contains("keep one on each line"));
    assert!(
        error("\n", Syntax::JsonLines).contains("empty")
            && error("---\n", Syntax::YamlDocuments).contains("empty")
    );
}

#[test]
fn a_group_that_took_no_part_is_absent_and_what_no_match_covers_is_found() {
    let split = Split::new(r"(?m)^(?<key>\w+)=(?<value>[^#\n]*)(#(?<note>.*))?$").unwrap();
    let (cases, uncovered) = split.read("é=\r\n\r\nb=x\ry#n\r\n  stray\r\n".as_bytes()).unwrap();
    assert_eq!(
        cases.to_json(),
        r#"[{"key":"é","value":""},{"key":"b","value":"x\u000dy","note":"n"}]"#
    );
    assert_eq!(
        (line_of(&cases, "[0].value"), uncovered.unwrap().to_string()),
        ("1:3".into(), "4:3".into())
    );
    assert_eq!(split.read(b"a=1\rb=2\r").unwrap().0.items().unwrap().len(), 2);
    assert!(Split::new("(a)").unwrap_err().to_string().contains("no named group"));
}

#[test]
fn no_text_panics_a_reader_and_crlf_gives_the_same_document() {
    #[rustfmt::skip]
    let pieces = [
        "a", "b.c", " = ", ": ", "1", "1e400", "inf", "\n", "\n", "---", "[", "]", "[[t]]", "{", "}", "\"", "'''",
        ",", "#", "é", "&x ", "*x", "\u{feff}",
    ];
    let (mut rng, split, mut read_well) =
        (Rng::with_seed(1), Split::new(r"(?ms)^(?<a>\w*)(?<b>:.*?)?$").unwrap(), 0);
    for _ in 0..10_000 {
        let text: String = (0..rng.usize(..9)).map(|_| rng.choice(pieces).unwrap()).collect();
        let seen = |text: &str| {
            let parsed = [Syntax::Toml, Syntax::YamlDocuments, Syntax::JsonLines]
                .map(|syntax| read::bytes(text.as_bytes(), syntax));
            Vec::from_iter(
                parsed.into_iter().chain([split.read(text.as_bytes()).map(|(cases, _)| cases)]),
            )
        };
        assert_eq!(
            format!("{:?}", seen(&text)),
            format!("{:?}", seen(&text.replace('\n', "\r\n")))
        );
        for document in seen(&text).into_iter().flatten() {
            serde_json::from_str::<serde_json::Value>(&document.to_json()).unwrap();
            read_well += 1;
        }
    }
    assert!(read_well > 11_000, "{read_well}");
}

const CONFLICT: &str = "<<<<<<< ours\na = 1\n=======\na = 2\n>>>>>>> theirs\n";

#[test]
fn toml_may_have_conflict_markers_only_in_a_string() {
    let in_string = format!("out = '''\n{CONFLICT}'''\n");
    let document = read::bytes(in_string.as_bytes(), Syntax::Toml).unwrap();
    assert_eq!(document.text("out"), Some(CONFLICT));
    assert!(error(&format!("{in_string}b ="), Syntax::Toml).contains("invalid TOML"));
    for (before, after) in [("", ""), ("b = [\n", "]"), ("[[t]]\nb = 1\n", ""), (&*in_string, "")] {
        let place = format!("{}:1: a merge conflict", before.lines().count() + 1);
        let error = error(&format!("{before}{CONFLICT}{after}"), Syntax::Toml);
        assert!(error.starts_with(&place), "{error}");
    }
}

#[test]
fn toml_names_a_character_that_cannot_be_seen() {
    for character in ['\u{a0}', '\u{2009}', '\u{200b}', '\u{feff}', '\u{ad}', '\u{200e}', '\u{1a}']
    {
        for line in ["a@= 1", "a =@1", "@a = 1", "a = 'x'@", "a = [1,@2]", "[t]@", "@"] {
            let text = format!("z = 1\n{}\ny = 2\n", line.replace('@', &character.to_string()));
            let error = error(&text, Syntax::Toml);
            assert!(error.contains(&format!("(U+{:04X}) at 2:", u32::from(character))), "{error}");
        }
    }
}

fn split(expression: &str, text: &str) -> Result<String, String> {
    let read = Split::new(expression).unwrap().read(text.as_bytes());
    read.map(|(cases, _)| cases.to_json()).map_err(|error| error.to_string())
}

#[test]
fn split_refuses_a_conflict_unless_it_is_all_in_one_case() {
    for expression in [r"(?m)^a = (?<a>\d)$", r"(?m)^(?<line>.+)$", r"(?m)^a = (?<a>\d)$|^.+$"] {
        let error = split(expression, &format!("a = 0\n{CONFLICT}")).unwrap_err();
        assert!(error.starts_with("2:1: a merge conflict"), "{expression}: {error}");
    }
    assert!(split(r"a = (?<a>\d)", "=======\r\na = 1\r\n>>>>>>> theirs\r\n").is_err());
    for (expression, text) in [
        (r"a = (?<a>\d)", "Someone wrote:\n>>>>>>> a deep quote\na = 1\n"),
        (r"(?s)\[(?<merged>.*?)\]", &*format!("[\n{CONFLICT}]")),
        (r"(?ms)^<{7} ours\n(?<ours>.*?)^={7}\n(?<theirs>.*?)^>{7} theirs$", CONFLICT),
        (r"a = (?<a>\d)", "Title\n=======\n<<<<<<<<<<\na = 1\n>>>>>>>>>>\n"),
    ] {
        assert!(split(expression, text).unwrap().starts_with("[{"), "{expression}");
    }
}

#[test]
fn split_adds_a_last_line_end_only_for_a_case_that_needs_it() {
    for (expression, text, cases) in [
        (r"(?<a>\w)\n", "x\ny", r#"[{"a":"x"},{"a":"y"}]"#),
        (r"(?<a>\w)\n\n", "x\n\ny\n", r#"[{"a":"x"},{"a":"y"}]"#),
        (r"(?<a>\w)\n|.+", "x\ny", r#"[{"a":"x"},{"a":"y"}]"#),
        (r"(?s)(?<a>.+)", "x", r#"[{"a":"x"}]"#),
        (r"(?<a>\w)$", "x", r#"[{"a":"x"}]"#),
        (r"(?<a>\w)\n(?<b>.*)\n", "x\n1\ny\n", r#"[{"a":"x","b":"1"}]"#),
    ] {
        assert_eq!(split(expression, text).unwrap(), cases, "{expression}");
    }
}

#[test]
fn a_match_with_no_named_group_covers_its_text_and_is_no_case() {
    let (cases, uncovered) =
        Split::new(r"(?m)^#.*$|^(?<a>\w*)!$").unwrap().read(b"# one\nx!\n!\n# two").unwrap();
    assert_eq!((cases.to_json(), uncovered), (r#"[{"a":"x"},{"a":""}]"#.into(), None));
}

#[test]
fn a_file_of_another_language_than_read_says_is_told_its_reader() {
    let folder = tempfile::tempdir().unwrap();
    let error = |path: &str, text, syntax| {
        let file = Found { path: path.to_owned(), location: folder.path().join(path), syntax };
        std::fs::write(&file.location, text).unwrap();
        plan::load(&[file], &Settings::default(), None).remove(0).unwrap_err().message
    };
    assert!(error("a.toml", "a = 1", Syntax::Json).ends_with(r#"needs `read = "toml"`"#));
    assert!(error("a.yml", "a: 1", Syntax::Toml).ends_with(r#"needs `read = "yaml"`"#));
    assert!(!error("a.yml", "[", Syntax::YamlDocuments).contains("extension"));
}
