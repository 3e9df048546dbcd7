//! The reader and the planner never panic, and what they write is JSON that means the same.
#![no_main]

use std::sync::LazyLock;

use serde_json::{Map, Value};
use spec_core::table::Table;
use spec_planner::Node;
use spec_planner::mongodb::Runners;
use spec_planner::plan::{self, Cases, FixturePlan, Plan, Settings};
use spec_planner::query::{Suggestion, Survey};
use spec_planner::read::{self, Split, Syntax};

/// Between them, they have optional groups, comments, and cases that end in a line end or a blank line.
const EXPRESSIONS: [&str; 3] = [
    r"(?ms)^(?<a>\w*)(?<b>:.*?)?$",
    r"(?m)^#.*\n|^(?<a>\w+):(?<b>.*)\n",
    r"(?ms)^(?<a>\w+)\n(?<b>.*?)\n\n",
];
static SPLITS: LazyLock<[Split; 3]> =
    LazyLock::new(|| EXPRESSIONS.map(|expression| Split::new(expression).expect("it is valid")));

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    for (cases, _) in SPLITS.iter().flat_map(|split| split.read(content)) {
        let cases: Vec<Map<_, _>> =
            serde_json::from_str(&cases.to_json()).expect("the cases are JSON");
        assert!(cases.iter().all(|case| !case.is_empty()), "a case has a key");
    }
    for syntax in
        [Syntax::Yaml, Syntax::Json, Syntax::Toml, Syntax::YamlDocuments, Syntax::JsonLines]
    {
        let Ok((document, _)) = read::with_flaws(content, syntax) else { continue };
        check_suggestions(&document);
        let settings = Runners::default().into_settings();
        let fixture = FixturePlan::new("fuzz.yml", &document, &settings);
        let (records, text) = plan::pack(&Plan::new(vec![fixture], "", &settings));
        let Ok(document) = read::bytes(content, syntax) else { continue };
        for entry in (Table { records: &records, text: &text }).entries() {
            let header = entry.case_index.map(|_| entry.header_json);
            for json in header.into_iter().chain([entry.case_json]) {
                serde_json::from_str::<Value>(json).expect("each part is JSON");
            }
        }
        let json = document.to_json();
        let value: Value = serde_json::from_str(&json).expect("the runtime can parse it");
        assert_eq!(read::text(&json, Syntax::Json).expect("it reads back").to_json(), json);
        if let (Syntax::Json, Ok(theirs)) = (syntax, serde_json::from_slice::<Value>(content)) {
            assert_eq!(value, theirs);
        }
    }
});

/// `cases = "$"` gives a test for each element of an array, and a suggested selector can be tried.
fn check_suggestions(document: &Node) {
    let count = |cases| {
        let settings = Settings { cases, ..Settings::default() };
        FixturePlan::new("fuzz.yml", document, &settings).cases.len()
    };
    let whole_or_elements = count(Cases::new(plan::TOP_ARRAY).expect("it is valid"));
    assert!(document.items().is_none_or(|items| items.len() == whole_or_elements));
    let mut survey = Survey::default();
    survey.add((), document);
    for suggestion in survey.suggestions() {
        if let Suggestion::ManyInOne((), selector) | Suggestion::OutsideTests((), selector) =
            suggestion
        {
            assert!(count(Cases::new(&selector).expect("a suggestion is a selector")) > 0);
        }
    }
}
