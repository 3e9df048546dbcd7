//! What the reader makes of good files, and what it says of bad ones.

use serde_json::{Value, json};
use spec_core::{Position, ValuePath};
use spec_planner::read::{self, MAX_DEPTH, MAX_FILE_BYTES, Syntax};

fn json_of(content: impl AsRef<[u8]>, syntax: Syntax) -> String {
    read::bytes(content.as_ref(), syntax).unwrap().to_json()
}

fn yaml(text: &str) -> String {
    json_of(text, Syntax::Yaml)
}

#[track_caller]
fn refused(content: impl AsRef<[u8]>, syntax: Syntax, start: &str) {
    let error = read::bytes(content.as_ref(), syntax).expect_err("it was read").to_string();
    assert!(error.starts_with(start), "{error}");
}

#[test]
fn an_alias_names_the_latest_definition_of_its_anchor() {
    assert_eq!(yaml("{a: &x 1, b: &x 2, c: &y 3, d: *x}"), r#"{"a":1,"b":2,"c":3,"d":2}"#);
}

#[test]
fn written_keys_beat_merged_ones_and_earlier_merges_beat_later() {
    let merged =
        yaml("- &a {x: 1, y: 1}\n- &b {y: 2, z: 2}\n- {w: 3, <<: [*a, *b], x: 3}\n- {'<<': 4}");
    assert!(merged.ends_with(r#"{"w":3,"x":3,"y":1,"z":2},{"<<":4}]"#), "{merged}");
}

#[test]
fn scalars_follow_the_core_schema() {
    assert_eq!(
        yaml(
            "[1, 1.0, -0x1, 0x1f, 0o17, +7, 1e3, .5, 007, 1_000, 1.2.3, no, True, ~, 'NULL', a:27017, -inf, nan]"
        ),
        r#"[1,1.0,"-0x1",31,15,7,1000.0,0.5,7,"1_000","1.2.3","no",true,null,"NULL","a:27017","-inf","nan"]"#
    );
    assert_eq!(yaml("[!!str 1, !!float 1, !!int '2']"), r#"["1",1.0,2]"#);
}

#[test]
fn a_key_is_its_text() {
    let keys = "0 00501 3.10 3.1 0x1F 31 1e3 +1 1 True true ~ null 1_000 .inf 1e999".split(' ');
    for key in keys.clone() {
        assert_eq!(yaml(&format!("{key}: 1")), format!(r#"{{"{key}":1}}"#));
    }
    let together =
        read::text(&String::from_iter(keys.map(|key| format!("{key}: 1\n"))), Syntax::Yaml);
    assert_eq!(together.unwrap().entries().unwrap().len(), 16);
    assert_eq!(yaml("{&a 007: *a, !!int 0x1: b, : c}"), r#"{"007":7,"0x1":"b","":"c"}"#);
    refused("{007: a, '007': b}", Syntax::Yaml, "1:10: duplicate key \"007\"");
    refused("!!int x: 1", Syntax::Yaml, "1:7: \"x\" is not a valid !!int");
}

#[test]
fn a_conflict_marker_is_data_only_in_a_string() {
    let conflict = "<<<<<<< ours\na\n=======\nb\n>>>>>>> theirs\n";
    assert!(yaml(&format!("--- |\n{conflict}")).starts_with("\"<<<<<<< ours"));
    assert!(yaml(&format!("[\"x\n{conflict}\"]")).ends_with(">>>>>>> theirs \"]"));
    assert_eq!(yaml("<<<<<<<x: 1"), r#"{"<<<<<<<x":1}"#);
    for before in ["a: |\n", "a: |\n  x\n", "a: 'x'\n", "a: [x,\n", "x\n"] {
        let place = format!("{}:1: a merge conflict", before.lines().count() + 1);
        refused(format!("{before}{conflict}"), Syntax::Yaml, &place);
    }
    refused(format!("[1,\n{conflict}]"), Syntax::Json, "2:1: a merge conflict");
    refused(format!("1\n{conflict}"), Syntax::JsonLines, "2:1: a merge conflict");
}

#[test]
fn a_syntax_error_names_a_character_that_cannot_be_seen() {
    for (text, syntax, named) in [
        ("a:\u{a0}1\nb: 2", Syntax::Yaml, Some("a no-break space (U+00A0) at 1:3")),
        ("a: 1\nb:\u{202f}2\nc: 3", Syntax::Yaml, Some("a no-break space (U+202F) at 2:3")),
        ("{\"a\":\u{3000}1}", Syntax::Json, Some("a typographic space (U+3000) at 1:6")),
        ("1\n\u{feff}2", Syntax::JsonLines, Some("a byte-order mark (U+FEFF) at 2:1")),
        ("{“a”: 1}", Syntax::Json, Some("a typographic quote (“) at 1:2")),
        ("[\"\u{a0}\" 1]", Syntax::Json, None),
    ] {
        let message = read::text(text, syntax).unwrap_err().message;
        assert!(
            named.map_or(!message.contains("U+"), |named| message.contains(named)),
            "{message}"
        );
    }
}

#[test]
fn files_as_people_save_them_read_as_clean_ones() {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(unit).collect::<Vec<_>>()
    };
    for (syntax, clean) in [
        (Syntax::Yaml, "a: |\n  é\n  😀\nb: 1\n"),
        (Syntax::Json, "{\"a\": \"é\\n😀\\n\",\n\t\"b\": 1}\n"),
    ] {
        let marked = format!("\u{feff}{clean}");
        for saved in [
            marked.clone().into_bytes(),
            clean.replace('\n', "\r\n").into_bytes(),
            clean.replace('\n', "\r").into_bytes(),
            utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(clean, u16::to_le_bytes),
            utf16(clean, u16::to_be_bytes),
            marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
        ] {
            assert_eq!(json_of(&saved, syntax), r#"{"a":"é\u000a😀\u000a","b":1}"#, "{saved:?}");
        }
    }
    for marked in [
        "%YAML 1.2\n---\na: 1\n...\n",
        "%YAML 1.1\n---\na: 1",
        "a: 1\n---\n",
        "---\n---\na: 1\n---\n# end\n",
    ] {
        assert_eq!(yaml(marked), r#"{"a":1}"#, "{marked:?}");
    }
}

#[test]
fn a_document_that_is_only_null_is_a_real_one() {
    assert_eq!(yaml("~"), "null");
    refused("a: 1\n--- ~\n", Syntax::Yaml, "2:5: a second document");
}

#[test]
fn bad_yaml_is_refused_with_its_place_and_cause() {
    let refused = |text: &[u8], start| refused(text, Syntax::Yaml, start);
    refused(b"", "1:1: the file is empty");
    refused(b"# only a comment\n---\n", "1:1: the file is empty");
    refused(b"a: 1\nb: 2\na: 3", "3:1: duplicate key \"a\", first written on line 1");
    refused(b"a: 1\na: 2\na: 3\n<<: {a: 4, b: 5}", "2:1: duplicate key \"a\"");
    refused(b"1: a\n'1': b", "2:1: duplicate key \"1\"");
    refused(b"a: 1\n---\nb: 2", "3:1: a second document");
    refused(
        b"a: [1,\n<<<<<<< ours\n 2,\n=======\n 3,\n>>>>>>> theirs\n ]",
        "2:1: a merge conflict",
    );
    refused(b"a:\n\tb: 1", "2:1: a tab");
    refused(b"```yaml\na: 1\n```", "1:1: a Markdown code fence");
    refused("t:\n  - a: 1\n\u{a0} - a: 2".as_bytes(), "3:1: a no-break space (U+00A0) makes a key");
    refused(
        "t:\n- a: 1\n-\u{2003}a: 2".as_bytes(),
        "3:1: a typographic space (U+2003) makes a key",
    );
    refused(b"a: *nowhere", "1:4: unknown alias `*nowhere`");
    refused(b"a: &x [*x]", "1:8: a circular alias");
    refused(b"a: 1\nb: caf\xe9", "2:7: byte 0xe9 is not UTF-8");
    refused(b"a: 12\n\0b: 2", "2:1: a NUL character");
    refused(b"\xff\xfea\0:", "1:3: the file is damaged UTF-16");
    refused(b"a: .inf", "1:4: JSON has no `.inf`");
    refused(b"a: 1e999", "1:4: the number 1e999 is out of range");
    refused(b"a: !env HOME", "1:9: the tag `!env`");
    refused(b"[a]: 1", "1:1: a key must be a scalar");
    refused(b"<<: 1", "1:1: `<<` merges only mappings");
}

#[test]
fn bad_json_is_refused_with_its_place_and_cause() {
    let refused = |text: &str, start| refused(text, Syntax::Json, start);
    refused(" \n", "1:1: the file is empty");
    refused("{\"é\": 1, \"é\": 2}", "1:10: duplicate key");
    refused("[1,\n]", "2:1: invalid JSON: expected a value");
    refused(
        "{\"a\": 1,}",
        "1:9: invalid JSON: expected a key in double quotes, found '}'; remove the comma",
    );
    refused(
        "[-Infinity]",
        "1:3: invalid JSON: expected a digit, found a number that is not finite",
    );
    refused("```json\n1\n```", "1:1: a Markdown code fence");
    refused("// note\n1", "1:1: invalid JSON: expected a value, found a comment");
    refused("[\"\\ud800\"]", "1:3: a bad escape: it is half of a surrogate pair");
    refused("{}\n{}", "2:1: a second document");
}

#[test]
fn a_duplicate_is_found_among_many_keys() {
    let keys: String = (0..50).chain([7]).map(|key| format!("k{key}: 1\n")).collect();
    refused(keys, Syntax::Yaml, "51:1: duplicate key \"k7\", first written on line 8");
}

#[test]
fn limits_hold_at_their_edge() {
    let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
    for syntax in [Syntax::Yaml, Syntax::Json] {
        serde_json::from_str::<Value>(&json_of(nested(MAX_DEPTH), syntax)).unwrap();
        for depth in [MAX_DEPTH + 1, 100_000] {
            let error = read::text(&nested(depth), syntax).unwrap_err();
            assert!(error.message.starts_with("nesting passes the limit"), "{error}");
        }
        refused(vec![b' '; MAX_FILE_BYTES + 1], syntax, "1:1: the file is larger than the limit");
    }
    refused(
        format!("- &deep {}\n- [*deep]", nested(MAX_DEPTH - 1)),
        Syntax::Yaml,
        "2:4: nesting passes",
    );

    let level = |n: usize| format!("- &a{} [{}]\n", n + 1, format!("*a{n},").repeat(9));
    refused(
        format!("- &a0 x\n{}", (0..30).map(level).collect::<String>()),
        Syntax::Yaml,
        "7:16: aliases expand past",
    );
    let error = read::text(
        &format!("- &long {}\n{}", "x".repeat(20_000), "- *long\n".repeat(900)),
        Syntax::Yaml,
    );
    assert!(error.unwrap_err().message.starts_with("aliases expand past"));
}

#[test]
fn a_value_is_located_at_its_key_and_through_an_alias_at_its_anchor() {
    let document = read::text("shared: &s\n  x: 1\nlist:\n  - a\n  - *s\n", Syntax::Yaml).unwrap();
    let list = ValuePath::default().key("list");
    assert_eq!(document.locate(&list.index(0)), Position { line: 4, column: 5 });
    assert_eq!(document.locate(&list.index(1).key("x")), Position { line: 2, column: 3 });
    assert_eq!(document.locate(&list.index(9).key("x")), Position { line: 3, column: 1 });
}

fn random_text(random: &mut fastrand::Rng) -> String {
    let pieces = [
        "a", "key", " ", "\n", "\"", "'", "\\", ": ", "#", "-", "1", "0.5", "null", "é", "😀",
        "\t", "\x01", "*", "{",
    ];
    (0..random.usize(..5)).map(|_| random.choice(pieces).unwrap()).collect()
}

fn random_value(random: &mut fastrand::Rng, depth: usize) -> Value {
    match random.usize(..if depth == 0 { 6 } else { 9 }) {
        0 => Value::Null,
        1 => random.bool().into(),
        2 => (random.i64(..) >> random.u32(..64)).into(),
        3 => random.u64(..).into(),
        4 => json!(f64::from_bits(random.u64(..))),
        5 => random_text(random).into(),
        6 => (0..random.usize(..4)).map(|_| random_value(random, depth - 1)).collect(),
        _ => (0..random.usize(..4))
            .map(|_| (random_text(random), random_value(random, depth - 1)))
            .collect(),
    }
}

/// Comparing as text covers the order of keys, and integers against floats.
fn normalised(json: &str) -> String {
    serde_json::from_str::<Value>(json).unwrap().to_string()
}

#[test]
fn agrees_with_serde_json_and_serde_yaml_on_what_they_write() {
    for seed in 0..2000 {
        let value = random_value(&mut fastrand::Rng::with_seed(seed), 4);
        // `serde_yaml` writes no anchors, and only with those is it unsound.
        let in_yaml = serde_yaml::to_string(&value).unwrap();
        assert_eq!(serde_yaml::from_str::<Value>(&in_yaml).unwrap(), value, "seed {seed}");
        for (text, syntax) in [
            (value.to_string(), Syntax::Json),
            (format!("{value:#}"), Syntax::Json),
            (in_yaml, Syntax::Yaml),
        ] {
            assert_eq!(
                normalised(&json_of(&text, syntax)),
                value.to_string(),
                "seed {seed}: {text}"
            );
        }
    }
}

#[test]
fn accepts_damaged_json_exactly_when_serde_json_does() {
    for seed in 0..5000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut text: Vec<char> = random_value(&mut random, 3).to_string().chars().collect();
        let at = random.usize(..text.len());
        text[at] = random.choice("{}[]\",:\\u0e-. ".chars().collect::<Vec<_>>()).unwrap();
        let text: String = text.into_iter().collect();
        match (read::text(&text, Syntax::Json), serde_json::from_str::<Value>(&text)) {
            (Ok(ours), Ok(theirs)) => {
                assert_eq!(normalised(&ours.to_json()), theirs.to_string(), "{text}")
            }
            (Err(error), Ok(_)) => {
                assert!(error.message.starts_with("duplicate key"), "{text}: {error}")
            }
            (Ok(_), Err(error)) => panic!("{text} was accepted, but: {error}"),
            (Err(_), Err(_)) => {}
        }
    }
}
