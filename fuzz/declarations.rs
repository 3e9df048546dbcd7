//! Selectors, templates and `known` files never make the planner panic.
#![no_main]

use spec_core::protocol::pin;
use spec_planner::known;
use spec_planner::plan::{self, Cases, FixturePlan, Plan, Settings};
use spec_planner::read::{self, Syntax};
use spec_planner::query::Selector;
use spec_planner::query::Template;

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
        plan::declare(&mut plan, "s", &entries, &|_| true);
    }
    plan::pack(&plan);
    assert!(pin::matches(&pin::on_one_line(text), text));
});
