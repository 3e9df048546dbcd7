//! Selectors, templates and `known` files.

use fastrand::Rng;
use serde_json::{Value, json};
use spec_core::table::Table;
use spec_planner::known;
use spec_planner::plan::{self, Cases, FixturePlan, Plan, Settings};
use spec_planner::query::{Selector, Suggestion, Survey, Template};
use spec_planner::read::{self, Syntax};

/// The name and the JSON of each case.
fn cases(document: &str, selector: &str, template: Option<&str>) -> Vec<(String, String)> {
    let settings = Settings {
        cases: Cases::Selected(Selector::new(selector).unwrap()),
        template: template.map(|text| Template::new(text).unwrap()),
        ..Settings::default()
    };
    let fixture =
        FixturePlan::new("f.yml", &read::text(document, Syntax::Yaml).unwrap(), &settings);
    let (records, text) = plan::pack(&Plan::new(vec![fixture], "", &settings));
    let table = Table { records: &records, text: &text };
    table.entries().map(|entry| (entry.name[3..].to_owned(), entry.case_json.to_owned())).collect()
}

fn names(document: &str, selector: &str, template: Option<&str>) -> Vec<String> {
    cases(document, selector, template).into_iter().map(|(name, _)| name).collect()
}

#[test]
fn each_enclosing_element_or_union_member_is_a_module() {
    assert_eq!(
        names("[{name: g, tests: [a, b]}, {name: h}]", "$[*].tests[*]", None),
        ["g::a", "g::b"]
    );
    assert_eq!(
        names("{valid: [a], badOnes: [a], x: [b]}", "$['valid', \"badOnes\"][*]", None),
        ["valid::a", "bad_ones::a"]
    );
    assert_eq!(names("{a: {b: {one: {}, two: {}}}}", "$.a.b.*", None), ["one", "two"]);
    assert_eq!(names("[x, {name: a, i: ~}, {name: b}]", "$[?@.i]", None), ["a"]);
    assert_eq!(names("[{name: a, i: {j: 1}}, {name: b}]", "$[?!(@.i['j'])]", None), ["b"]);
    assert_eq!(names("[a, b, c]", "$[0,-1]", None), ["a", "c"]);
}

#[test]
fn a_template_keeps_ids_readable_and_spells_out_only_what_it_must() {
    let named = |document| names(document, "$[*]", Some("{id} {comment}"));
    assert_eq!(
        named("[{id: 229Q}, {id: 7, comment: utf8String}, {name: other}]"),
        ["_229q", "_7_utf8_string", "other"]
    );
    assert_eq!(
        named("[{id: 'a: b'}, {id: 'a: b?'}, {id: 'c?'}, {id: '#'}]"),
        ["a_b", "a_b_question", "c", "hash"]
    );
    assert!(named("[{id: a}, {id: A}]").iter().all(|name| name.len() == "a_123456".len()));
}

#[test]
fn a_bad_selector_or_template_says_what_to_write() {
    for (selector, remedy) in [
        ("$[*", "expected `,` or `]`"),
        ("$..a", "write each level out"),
        ("$[?@.a < 1]", "`==`"),
        ("$[?@.a == b]", "a quoted string"),
        ("$[?!@.a == 1]", "only in parentheses"),
        ("$[0:2]", "slices"),
        ("$.a-b", "['a-b']"),
        ("$['a]", "closing quote"),
    ] {
        assert!(Selector::new(selector).unwrap_err().to_string().contains(remedy), "{selector}");
    }
    for template in ["{a", "a}", "{}", "plain", "{a..b}"] {
        assert!(Template::new(template).is_err(), "{template}");
    }
}

fn tree(rng: &mut Rng, depth: u8) -> Value {
    match rng.u8(..if depth == 0 { 1 } else { 5 }) {
        0 => rng.u8(..3).into(),
        1 | 2 => (0..rng.usize(..4)).map(|_| tree(rng, depth - 1)).collect(),
        _ => (0..rng.usize(..4))
            .map(|_| (rng.choice(["a", "b", "c"]).unwrap(), tree(rng, depth - 1)))
            .collect(),
    }
}

#[test]
fn a_selector_finds_what_a_plain_walk_finds_and_names_are_distinct() {
    type Accepts = fn(&Value, &Value) -> bool;
    let segments: [(&str, Accepts); 7] = [
        ("[*]", |_, _| true),
        (".*", |_, _| true),
        (".a", |slot, _| slot == "a"),
        ("['a','b']", |slot, _| slot == "a" || slot == "b"),
        ("[1]", |slot, _| slot == 1),
        ("[?@.a]", |_, child| child.get("a").is_some()),
        ("[?!@.b]", |_, child| child.get("b").is_none()),
    ];
    let mut rng = Rng::with_seed(1);
    for _ in 0..3000 {
        let document = tree(&mut rng, 4);
        let chosen: Vec<_> = (0..rng.usize(1..4)).map(|_| rng.choice(segments).unwrap()).collect();
        let expected = chosen.iter().fold(vec![&document], |nodes, (_, accepts)| {
            let children = nodes.into_iter().flat_map(|node| {
                let members =
                    node.as_object().into_iter().flatten().map(|(key, child)| (json!(key), child));
                members.chain(
                    node.as_array()
                        .into_iter()
                        .flatten()
                        .enumerate()
                        .map(|(index, child)| (json!(index), child)),
                )
            });
            children.filter(|(slot, child)| accepts(slot, child)).map(|(_, child)| child).collect()
        });
        let selector = format!("${}", chosen.iter().map(|(text, _)| *text).collect::<String>());
        let found = cases(&document.to_string(), &selector, rng.bool().then_some("{a}"));
        assert!(
            found.iter().map(|(_, json)| json.clone()).eq(expected.iter().map(ToString::to_string)),
            "{selector} in {document}"
        );
        assert_eq!(
            found.iter().map(|(name, _)| name).collect::<std::collections::BTreeSet<_>>().len(),
            found.len()
        );
    }
}

#[test]
fn a_file_that_plainly_holds_many_cases_gets_a_selector_suggested() {
    for (document, expected) in [
        ("[{description: g, tests: [{description: a}, {description: b}]}]", Some("$[*].tests[*]")),
        ("[remark, {input: 1}, {input: 2}]", Some("$[?@.input]")),
        (
            "{valid: [{description: a}], decodeErrors: [{description: b}]}",
            Some("$['valid','decodeErrors'][*]"),
        ),
        ("{a: {in: 1}, b: {in: 2}}", Some("$.*")),
        ("{about: x, cases: {a: {in: 1}, b: {in: 2}}}", Some("$.cases.*")),
        ("{good: [{in: 1}], bad: [{in: 2}]}", Some("$['good','bad'][*]")),
        ("{tests: [{name: a}], more: [{name: b}]}", Some("$['tests','more'][*]")),
        (r#"{"a\n'": {x: {in: 1}, y: {in: 2}}}"#, Some(r"$['a\u000a\''].*")),
        ("{tests: [{name: a}, {name: b}]}", None),
        ("{hosts: [{port: 1}, {port: 2}]}", None),
    ] {
        assert_eq!(
            spec_planner::query::likely_selector(&read::text(document, Syntax::Yaml).unwrap())
                .as_deref(),
            expected
        );
    }
}

#[test]
fn a_dollar_takes_the_elements_of_an_array_and_any_other_file_whole() {
    let settings = Settings { cases: Cases::new("$").unwrap(), ..Settings::default() };
    let files = [
        ("many.yml", "[{name: a}, {name: b}]"),
        ("none.yml", "[]"),
        ("one.yml", "{in: [1, 2], out: 3}"),
        ("under.yml", "$: [{name: c}]"),
    ];
    let fixtures = files.map(|(path, text)| {
        FixturePlan::new(path, &read::text(text, Syntax::Yaml).unwrap(), &settings)
    });
    let tests = Plan::new(fixtures.into(), "", &settings).tests;
    assert!(tests.iter().map(|test| &test.name).eq(["one", "many::a", "many::b", "under::c"]));
}

#[test]
fn arrays_of_cases_beside_files_of_one_get_one_suggestion() {
    let suggestions = |files: &[&str]| {
        let mut survey = Survey::default();
        for (index, text) in files.iter().enumerate() {
            survey.add(index, &read::text(text, Syntax::Yaml).unwrap());
        }
        survey.suggestions()
    };
    let (array, map) = ("[{name: a, in: 1}, {in: 2}]", "{a: {x: 1}, b: {x: 2}}");
    assert_eq!(
        suggestions(&["{in: {x: 1}, out: {x: 2}}", array, "[{in: 3}]", map]),
        [Suggestion::Mixed { array: 1, single: 0 }, Suggestion::ManyInOne(3, "$.*".into())]
    );
    assert_eq!(suggestions(&[array, "{name: schema}"]), [Suggestion::ManyInOne(0, "$[*]".into())]);
}

#[test]
fn a_version_is_read_however_it_is_typed_and_only_a_later_one_asks_for_an_update() {
    let read = |version| {
        known::entries(
            format!("version: {version}\ncases: [{{tests: [s::a], skip: x}}]").as_bytes(),
        )
    };
    for version in ["3", "'3'", "\"3\"", "3.0", "'3.0'", "03"] {
        assert_eq!(read(version).unwrap().len(), 1, "{version}");
    }
    for version in ["", "0", "v3", "three", "3.1", "-3", "[3]", "true", "'2'"] {
        assert!(read(version).unwrap_err().message.contains("write `version: "), "{version}");
    }
    assert!(read("'10'").unwrap_err().message.contains("update spec-runtime"));
}

#[test]
fn a_bad_known_file_is_refused_at_its_line() {
    for (entry, expected) in [
        ("{test: s::a}", "3:3: an entry needs exactly one of"),
        ("{test: s::a, skip: ''}", "3:16: the reason must be text"),
        ("{test: s::a, skip: x, reason: y}", "3:25: unknown key \"reason\""),
        ("{test: '*', skip: x}", "3:4: a test's name starts with"),
        ("{test: s, expect_fail: x, message: …}", "3:29: this `message` would match any"),
        ("{test: s, skip: x}\n- {test: s, skip: y}", "4:3: \"s\" has an entry on line 3"),
    ] {
        let error = known::entries(format!("version: 1\ncases:\n- {entry}").as_bytes())
            .unwrap_err()
            .to_string();
        assert!(error.starts_with(expected), "{error}");
    }
    assert!(known::entries(b"version: 5").unwrap_err().message.contains("update spec-runtime"));
    assert!(known::entries(b"# nothing yet\n").unwrap().is_empty());
}

#[test]
fn a_bad_pin_is_refused() {
    for (pin, expected) in [
        ("{got: x}", "this pin needs `kind`"),
        ("{kind: panic, got: 1}", "`got` must be text on one line"),
        ("{kind: panic, gott: x}", "unknown key \"gott\""),
        ("{kind: panic, any_order: true}", "`any_order` must list depths from 1 to 9"),
        ("{kind: panic, any_order: [1, 10]}", "`any_order` must list depths from 1 to 9"),
    ] {
        let file = format!("version: 4\ncases: [{{cause: c, tests: {{s::a: {pin}}}}}]");
        let error = known::entries(file.as_bytes()).unwrap_err();
        assert!(error.message.contains(expected), "{error}");
    }
}

#[test]
fn a_pinned_message_matches_its_own_failure_and_no_other() {
    use spec_core::protocol::pin::matches;
    assert!(matches("cannot reach 127.0.0.1:… in …", "cannot reach 127.0.0.1:5000 in 2.25s"));
    for other in ["actual: 12", "actual: 1.5", "factual: 1"] {
        assert!(!matches("actual: 1", other), "{other}");
    }
    let pieces =
        ["a", "1", ".", " ", "\n", ":", "40123", "0123456789ab", "…", "é", "1.5ms", "-", "\u{1b}"];
    let mut rng = Rng::with_seed(1);
    for _ in 0..3000 {
        let failure: String = (0..rng.usize(1..90)).map(|_| rng.choice(pieces).unwrap()).collect();
        assert!(matches(&failure, &failure), "{failure:?}");
    }
}
