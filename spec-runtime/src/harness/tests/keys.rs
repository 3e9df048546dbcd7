//! Every key reaches the function as it was written.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::planned::reports;

#[rustfmt::skip]
const PIECES: [&str; 22] = [
    "0", "00", "1", "10", "5", ".", ".", "0x", "0o", "F", "e", "E", "+", "-", "_", "a", "true", "True",
    "NULL", "null", "~", ".inf",
];

/// An entry whose value spells its key, in one of the ways in which YAML can give a key. An anchor
/// that the entry needs is added to `anchors`.
fn random_entry(rng: &mut Rng, key: &str, anchors: &mut Vec<String>) -> String {
    let name = format!("k{}", anchors.len());
    match rng.u8(..6) {
        0 => format!("'{key}': '{key}'"),
        1 => format!("? {key}\n      : '{key}'"),
        2 => {
            anchors.push(format!("&{name} {key}"));
            format!("*{name} : '{key}'")
        }
        3 => {
            anchors.push(format!("&{name}\n    {key}: '{key}'"));
            format!("<<: *{name}")
        }
        _ => format!("{key}: '{key}'"),
    }
}

#[test]
fn every_key_reaches_the_function_as_it_was_written() {
    for seed in 0..1000 {
        let mut rng = Rng::with_seed(seed);
        let mut keys = Vec::new();
        for _ in 0..rng.usize(1..6) {
            let key: String = (0..rng.usize(1..4)).map(|_| rng.choice(PIECES).unwrap()).collect();
            // A dash alone starts a list.
            keys.extend((key != "-" && !keys.contains(&key)).then_some(key));
        }
        let mut anchors = vec!["unused".to_owned()];
        let entries = keys.iter().map(|key| random_entry(&mut rng, key, &mut anchors));
        let entries = Vec::from_iter(entries).join("\n      ");
        let yaml = format!(
            "anchors:\n  - {}\ntests:\n  - count: {}\n    map:\n      plain: plain\n      {entries}\n",
            anchors.join("\n  - "),
            keys.len() + 1,
        );
        let reports = reports(&yaml, Some(&[]), |case| {
            let map: BTreeMap<String, String> = case.get("map");
            case.check("count", map.len());
            for (key, spelling) in map {
                assert_eq!(key, spelling);
                case.check(&format!("map.{key}"), spelling);
            }
        });
        assert_eq!(reports, [""], "seed {seed}:\n{yaml}");
    }
}

#[test]
fn a_type_may_still_ask_for_a_key_as_a_number_or_a_boolean() {
    #[derive(Debug, serde::Deserialize, PartialEq, Eq, PartialOrd, Ord)]
    struct Code(u8);

    let yaml = "{codes: {0x1F: a, 007: b, +1: c, 0o10: d, 2: e}, flags: {True: 1, false: 2}}";
    let passing = reports(yaml, Some(&[]), |case| {
        let codes: BTreeMap<Code, char> = case.get("codes");
        assert!(codes.into_keys().eq([1, 2, 7, 8, 31].map(Code)));
        assert_eq!(case.get::<BTreeMap<bool, u8>>("flags"), [(true, 1), (false, 2)].into());
    });
    assert_eq!(passing, [""]);
    // A map would keep one of the two, and the other would go unchecked.
    for yaml in ["{1: a, 01: b}", "{01: a, 1: b}", "{0x1: a, 01: b}"] {
        let failing = reports(yaml, None, |case| drop(case.get::<BTreeMap<u8, char>>("")));
        assert!(failing[0].contains("another key is also 1"), "{failing:?}");
    }
}

#[test]
fn a_check_takes_a_key_by_its_value_only_if_the_function_gives_a_number() {
    let yaml = "{0x10: a, 007: b}";
    assert_eq!(
        reports(yaml, None, |case| case.check("", BTreeMap::from([(16, 'a'), (7, 'b')]))),
        [""]
    );
    let respelt =
        reports(yaml, None, |case| case.check("", BTreeMap::from([("16", 'a'), ("7", 'b')])));
    assert!(respelt[0].contains("is missing"), "{respelt:?}");
    let twice =
        reports("{01: a, 1: a}", None, |case| case.check("", BTreeMap::from([(1, 'a'), (2, 'b')])));
    assert!(twice[0].contains("unexpected key \"2\""), "{twice:?}");
}

#[test]
fn a_path_finds_keys_that_have_dots_or_brackets() {
    let yaml = "{http.method: GET, http: {code: 1}, all: [{a.b: {c.d: 2}}], 'ids[]': 3, x: {y: 4}, x.y: 5}";
    let passing = reports(yaml, Some(&[]), |case| {
        assert_eq!(case.get::<Option<String>>("http.method").as_deref(), Some("GET"));
        for (path, value) in
            [("http.code", 1), ("all[0].a.b.c.d", 2), ("ids[]", 3), ("x.y", 4), (r#"["x.y"]"#, 5)]
        {
            case.check(path, value);
        }
    });
    assert_eq!(passing, [""]);
    assert!(
        reports(yaml, None, |case| case.check("http.method", "PUT"))[0].contains("does not match")
    );
    assert!(reports(yaml, None, |case| case.check("x.", 4))[0].contains("is not a path"));
}

#[test]
fn a_missing_key_is_blamed_on_an_invisible_character() {
    for yaml in ["word\u{a0}: 1", "word:\u{a0}1"] {
        let failing = reports(yaml, None, |case| case.check("word", 1));
        assert!(failing[0].contains("has a no-break space (U+00A0)"), "{failing:?}");
    }
}
