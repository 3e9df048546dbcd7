//! Patterns, selectors, filters, templates, predicates and `known` files never make the planner panic.
#![no_main]

use spec_core::files::beside::PathTemplate;
use spec_core::files::glob::Glob;
use spec_core::protocol::pin;
use spec_planner::known;
use spec_planner::plan::{self, Cases, FixturePlan, Plan, Settings};
use spec_planner::query::{Filter, Template};
use spec_planner::read::{self, Syntax};

const DOCUMENT: &str =
    "[{name: g, tests: [{id: 1, a: [x]}, {id: 'a-b'}, {id: a b}]}, text, {a: {b: ~}}]";

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
    check_pattern(first, rest);
    let settings = Settings {
        cases: match Cases::new(first) {
            Ok(cases) if first.starts_with('$') => cases,
            _ => Cases::new("$[*].tests[*]").unwrap(),
        },
        template: Template::new(first).ok(),
        skip_where: Vec::from_iter(Filter::new(first).map(|filter| (filter, String::new()))),
        ..Settings::default()
    };
    let document = read::text(DOCUMENT, Syntax::Yaml).unwrap();
    let mut plan = Plan::new(vec![FixturePlan::new("f.yml", &document, &settings)], "", &settings);
    if let Ok(entries) = known::entries(rest.as_bytes()) {
        plan::declare(&mut plan, "s", &entries, plan::Cells::One(known::Setting::default()));
    }
    plan::pack(&plan);
    if let Ok(predicate) = known::Predicate::new(first) {
        assert_eq!(known::Predicate::new(&predicate.to_string()).ok(), Some(predicate));
    }
    assert!(pin::matches(&pin::on_one_line(text), text));
});

/// Tries `pattern` on `path`, with its brackets as they are and as classes.
fn check_pattern(pattern: &str, path: &str) {
    // Braces may spell out a thousand patterns, each of which is tried at every place in the path.
    let Some(literal) = Glob::new(pattern).ok().filter(|_| pattern.len() + path.len() < 200) else {
        return;
    };
    let template = PathTemplate::new("**/*/?/{stem}.out").unwrap();
    for glob in literal.with_classes().into_iter().chain([literal]) {
        assert!(!glob.matches(path) || path.starts_with(glob.fixed_prefix()));
        template.path_for(&glob, path);
    }
}
