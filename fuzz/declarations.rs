//! Selectors, filters, templates, predicates and `known` files never make the planner panic.
#![no_main]

use spec_core::protocol::pin;
use spec_planner::known;
use spec_planner::plan::{self, Cases, FixturePlan, Plan, Settings};
use spec_planner::query::{Filter, Selector, Template};
use spec_planner::read::{self, Syntax};

const DOCUMENT: &str =
    "[{name: g, tests: [{id: 1, a: [x]}, {id: 'a-b'}, {id: a b}]}, text, {a: {b: ~}}]";

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
    let selector = Selector::new(first).unwrap_or_else(|_| Selector::new("$[*].tests[*]").unwrap());
    let settings = Settings {
        cases: Cases::Selected(selector),
        template: Template::new(first).ok(),
        skip_where: Vec::from_iter(Filter::new(first).map(|filter| (filter, String::new()))),
        ..Settings::default()
    };
    let document = read::text(DOCUMENT, Syntax::Yaml).unwrap();
    let mut plan = Plan::new(vec![FixturePlan::new("f.yml", &document, &settings)], "", &settings);
    if let Ok(entries) = known::entries(rest.as_bytes()) {
        plan::declare(&mut plan, "s", &entries, &|_| true);
    }
    plan::pack(&plan);
    if let Ok(predicate) = known::Predicate::new(first) {
        assert_eq!(known::Predicate::new(&predicate.to_string()).ok(), Some(predicate));
    }
    assert!(pin::matches(&pin::on_one_line(text), text));
});
