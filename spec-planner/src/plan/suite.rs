//! A suite's tests.

use spec_core::Prose;
use spec_core::table::CURRENCY_TEST;

use super::fixture::FixturePlan;
use super::settings::{Rule, Settings};
use super::{naming, verdict};
use crate::formats::{self, Format};
use crate::names::Style;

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
    /// The entry of a `known` file that declares it.
    pub known: Option<KnownAs>,
}

/// What a test keeps of its entry in a `known` file.
#[derive(Clone, Debug)]
pub struct KnownAs {
    /// The entry's line.
    pub line: usize,
    /// The text that its failure must have.
    pub message: Option<String>,
    /// How many tests the entry governs.
    pub tests: usize,
}

/// A suite, ready to be emitted.
#[derive(Debug)]
pub struct Plan {
    /// The files, in the order found.
    pub fixtures: Vec<FixturePlan>,
    /// The tests. Those of one module are adjacent.
    pub tests: Vec<Test>,
}

impl Plan {
    /// Plans `fixtures`, naming them by their paths below `prefix`.
    pub fn new(fixtures: Vec<FixturePlan>, prefix: &str, settings: &Settings) -> Self {
        let mut tests = Vec::new();
        let prose: &[Prose] = if settings.prose { &Prose::ALL } else { &[] };
        let reserved: Vec<_> =
            prose.iter().map(|prose| prose.name()).chain([CURRENCY_TEST]).collect();
        for (name, index) in naming::fixture_names(
            &fixtures,
            prefix,
            &reserved,
            Style::of(settings.template.is_some()),
        ) {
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
                    known: None,
                });
            }
        }
        tests.extend(prose.iter().map(|&prose| Test {
            name: prose.name().to_owned(),
            subject: Subject::Prose(prose),
            needs_server: true,
            ignored: verdict::unmet(&formats::prose_requirements(), settings),
            expected_failure: None,
            known: None,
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
        Self { fixtures, tests }
    }

    /// The format that `test` is run as.
    pub fn format_of(&self, test: &Test) -> Option<&'static Format> {
        match test.subject {
            Subject::Case { fixture, .. } => self.fixtures[fixture].format,
            Subject::Prose(_) => Some(formats::PROSE_FORMAT),
        }
    }
}
