//! Decides a suite's tests: their names, and which of them run.

mod cache;
mod fixture;
mod load;
mod naming;
mod pack;
mod verdict;

pub use fixture::{CasePlan, FixturePlan};
pub use load::load;
pub use pack::pack;

use crate::Prose;
use crate::formats::Format;
use crate::glob::Glob;
use crate::server::ServerFacts;
use crate::table::CURRENCY_TEST;

/// A pattern over test or operation names, with the user's reason.
#[derive(Clone, Debug)]
pub struct Rule {
    /// The names it applies to.
    pub pattern: Glob,
    /// Why.
    pub reason: String,
}

/// The choices that shape a suite.
#[derive(Clone, Debug)]
pub struct Settings {
    /// Whether formats are recognised, as they are on a module.
    pub recognise_formats: bool,
    /// The key of the array of cases, or `None` for a case per file.
    pub cases_key: Option<String>,
    /// Whether even cases that their format runs without a server need one.
    pub always_needs_server: bool,
    /// Whether to add the change stream prose tests.
    pub prose: bool,
    /// Whether the runtime was built with server support.
    pub has_server_support: bool,
    /// The declared server.
    pub server: Option<ServerFacts>,
    /// Tests to ignore.
    pub skip: Vec<Rule>,
    /// Operations whose cases to ignore.
    pub skip_operations: Vec<Rule>,
    /// Tests that must fail.
    pub expect_fail: Vec<Rule>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            recognise_formats: true,
            cases_key: Some("tests".to_owned()),
            always_needs_server: false,
            prose: false,
            has_server_support: true,
            server: None,
            skip: Vec::new(),
            skip_operations: Vec::new(),
            expect_fail: Vec::new(),
        }
    }
}

/// What a test runs.
#[derive(Clone, Copy, Debug)]
pub enum Subject {
    /// A case of one of the plan's fixtures.
    Case {
        /// Which fixture.
        fixture: usize,
        /// Which of its cases.
        case: usize,
    },
    /// A test that has no fixture.
    Prose(Prose),
}

/// One `#[test]`.
#[derive(Clone, Debug)]
pub struct Test {
    /// Its path below the annotated item, joined by `::`.
    pub name: String,
    /// What it runs.
    pub subject: Subject,
    /// Whether it needs a server.
    pub needs_server: bool,
    /// Why it is ignored.
    pub ignored: Option<String>,
    /// Why it must fail.
    pub expected_failure: Option<String>,
}

/// A suite, ready to be emitted.
#[derive(Debug)]
pub struct Plan {
    /// The files, in the order found.
    pub fixtures: Vec<FixturePlan>,
    /// The tests. Those of one module are adjacent.
    pub tests: Vec<Test>,
    /// The key of each file's array of cases.
    pub(crate) cases_key: String,
}

impl Plan {
    /// Plans `fixtures`, naming them by their paths below `prefix`.
    pub fn new(fixtures: Vec<FixturePlan>, prefix: &str, settings: &Settings) -> Self {
        let mut tests = Vec::new();
        let prose: &[Prose] = if settings.prose { &Prose::ALL } else { &[] };
        let reserved: Vec<_> =
            prose.iter().map(|prose| prose.name()).chain([CURRENCY_TEST]).collect();
        for (name, index) in naming::fixture_names(&fixtures, prefix, &reserved) {
            for (case, plan) in fixtures[index].cases.iter().enumerate() {
                tests.push(Test {
                    name: plan
                        .name
                        .as_ref()
                        .map_or_else(|| name.clone(), |case| format!("{name}::{case}")),
                    subject: Subject::Case { fixture: index, case },
                    needs_server: plan.needs_server,
                    ignored: plan.ignored.clone(),
                    expected_failure: None,
                });
            }
        }
        tests.extend(prose.iter().map(|&prose| Test {
            name: prose.name().to_owned(),
            subject: Subject::Prose(prose),
            needs_server: true,
            ignored: verdict::unmet(&Prose::requirements(), settings),
            expected_failure: None,
        }));
        for test in &mut tests {
            let reason = |rules: &[Rule]| {
                rules
                    .iter()
                    .find(|rule| rule.applies_to(&test.name))
                    .map(|rule| rule.reason.clone())
            };
            test.expected_failure = reason(&settings.expect_fail);
            // A case that could not run anyway is not counted against the driver.
            test.ignored = test.ignored.take().or_else(|| reason(&settings.skip));
        }
        Self { fixtures, tests, cases_key: settings.cases_key.clone().unwrap_or_default() }
    }

    /// The format that `test` is run as.
    pub fn format_of(&self, test: &Test) -> Option<&'static Format> {
        match test.subject {
            Subject::Case { fixture, .. } => self.fixtures[fixture].format,
            Subject::Prose(_) => Some(Prose::FORMAT),
        }
    }
}

impl Rule {
    /// Whether the rule names the test `name`, or a module that holds it.
    pub fn applies_to(&self, name: &str) -> bool {
        self.pattern.covers(name, "::")
    }
}
