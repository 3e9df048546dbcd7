//! The reader and the planner never panic, and what they write is JSON that means the same.
#![no_main]

use std::sync::LazyLock;

use serde_json::Value;
use spec_core::table::Table;
use spec_planner::mongodb::Runners;
use spec_planner::plan::{self, FixturePlan, Plan};
use spec_planner::read::{self, Split, Syntax};

static SPLIT: LazyLock<Split> =
    LazyLock::new(|| Split::new(r"(?ms)^(?<a>\w*)(?<b>:.*?)?$").expect("it is valid"));

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    if let Ok((cases, _)) = SPLIT.read(content) {
        serde_json::from_str::<Value>(&cases.to_json()).expect("the matches are JSON");
    }
    for syntax in
        [Syntax::Yaml, Syntax::Json, Syntax::Toml, Syntax::YamlDocuments, Syntax::JsonLines]
    {
        let Ok((document, _)) = read::with_flaws(content, syntax) else { continue };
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
