//! The reader and the planner never panic, and what they write is JSON that means the same.
#![no_main]

use serde_json::Value;
use spec_planner::plan::{FixturePlan, Settings};
use spec_planner::read::{self, Syntax};

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    for syntax in [Syntax::Yaml, Syntax::Json] {
        let Ok((document, _)) = read::with_flaws(content, syntax) else { continue };
        FixturePlan::new("fuzz.yml", &document, &Settings::default());
        let Ok(document) = read::bytes(content, syntax) else { continue };
        let json = document.to_json();
        let value: Value = serde_json::from_str(&json).expect("the runtime can parse it");
        assert_eq!(read::text(&json, Syntax::Json).expect("it reads back").to_json(), json);
        if let (Syntax::Json, Ok(theirs)) = (syntax, serde_json::from_slice::<Value>(content)) {
            assert_eq!(value, theirs);
        }
    }
});
