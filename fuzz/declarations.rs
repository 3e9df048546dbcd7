//! Selectors, templates and `known` files never make the planner panic.
#![no_main]

use spec_core::known::message;
use spec_planner::known;
use spec_planner::plan::{self, Cases, FixturePlan, Plan, Settings};
use spec_planner::read::{self, Syntax};
use spec_planner::selector::Selector;
use spec_planner::template::Template;

const DOCUMENT: &str =
    "[{name: g, tests: [{id: 1, a: [x]}, {id: 'a-b'}, {id: a b}]}, text, {a: {b: ~}}]";

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
    let selector = Selector::new(first).unwrap_or_else(|_| Selector::new("$[*].tests[*]").unwrap());
    let settings = Settings {
        cases: Cases::Selected(selector),
        template: Template::new(first).ok(),
        ..Settings::default()
    };
    let document = read::text(DOCUMENT, Syntax::Yaml).unwrap();
    let mut plan = Plan::new(vec![FixturePlan::new("f.yml", &document, &settings)], "", &settings);
    if let Ok(entries) = known::entries(rest.as_bytes()) {
        plan::declare(&mut plan, "s", &entries, None);
    }
    plan::pack(&plan);
    assert!(message::matches(&message::stable(text), text));
});
