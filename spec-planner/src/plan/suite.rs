//! A suite's tests.

use spec_core::table::{Pinning, STALENESS_TEST};

use super::fixture::FixturePlan;
use super::formats::Assessment;
use super::naming;
use super::settings::{Rule, Settings};

/// One `#[test]`.
#[derive(Clone, Debug)]
pub struct Test {
    /// The test's path below the annotated item, joined by `::`.
    pub name: String,
    /// The index of its fixture, and that of its case there.
    pub case: Option<(usize, usize)>,
    /// The format that it is run as.
    pub format: Option<String>,
    /// Whether the test is ignored, and what it needs.
    pub assessment: Assessment,
    /// The reason why the test is expected to fail.
    pub expected_failure: Option<String>,
    /// The entry of a `known` file that declares it.
    pub known: Option<KnownAs>,
    /// The entries that may declare it, packed, if that is left to the cell in which it runs.
    pub candidates: String,
}

/// The parts of a `known` file's entry that a running test needs.
#[derive(Clone, Debug)]
pub struct KnownAs {
    /// The entry's line.
    pub line: usize,
    /// How `text` says which failure is expected.
    pub pinning: Pinning,
    /// See [`Pinning`].
    pub text: String,
    /// How many tests the entry governs.
    pub tests: usize,
}

/// A suite, ready to be emitted.
#[derive(Debug)]
pub struct Plan {
    /// The files, in the order found.
    pub fixtures: Vec<FixturePlan>,
    /// The files beside them, which have no tests.
    pub beside: Vec<FixturePlan>,
    /// For each fixture and each template of `beside`, the index there of its file.
    pub links: Vec<Vec<Option<usize>>>,
    /// The tests. Those of one module are adjacent.
    pub tests: Vec<Test>,
}

impl Plan {
    /// Plans `fixtures`, naming them by their paths below `prefix`.
    pub fn new(fixtures: Vec<FixturePlan>, prefix: &str, settings: &Settings) -> Self {
        let test = |name: String, case, format, mut assessment: Assessment| {
            let reason = |rules: &[Rule]| {
                rules.iter().find(|rule| rule.applies_to(&name)).map(|rule| rule.reason.clone())
            };
            // A case that could not run anyway is not counted against the driver.
            assessment.ignored = assessment.ignored.or_else(|| reason(&settings.skip));
            let expected_failure = reason(&settings.expect_fail);
            let (known, candidates) = Default::default();
            Test { name, case, format, assessment, expected_failure, known, candidates }
        };
        let others = Vec::from_iter(
            settings.formats.iter().flat_map(|formats| formats.tests_without_fixtures()),
        );
        let reserved: Vec<_> =
            others.iter().map(|(name, ..)| *name).chain([STALENESS_TEST]).collect();
        let mut tests = Vec::new();
        for (file, index) in naming::fixture_names(&fixtures, prefix, &reserved, settings) {
            let FixturePlan { cases, format, .. } = &fixtures[index];
            for (case, plan) in cases.iter().enumerate() {
                let name = plan
                    .name
                    .as_ref()
                    .map_or_else(|| file.clone(), |case| format!("{file}::{case}"));
                let mut assessment = plan.assessment.clone();
                assessment.ignored = assessment
                    .ignored
                    .or_else(|| Some(settings.skip_where[*plan.filters.first()?].1.clone()));
                tests.push(test(name, Some((index, case)), format.clone(), assessment));
            }
        }
        for (name, format, assessment) in others {
            tests.push(test(name.to_owned(), None, Some(format.to_owned()), assessment));
        }
        Self { fixtures, beside: Vec::new(), links: Vec::new(), tests }
    }

    /// Plans a test that is written by hand, and so has no fixture.
    pub fn of_one_test(name: String, assessment: Assessment) -> Self {
        let test = Test {
            name,
            case: None,
            format: None,
            assessment,
            expected_failure: None,
            known: None,
            candidates: String::new(),
        };
        Self { fixtures: Vec::new(), beside: Vec::new(), links: Vec::new(), tests: vec![test] }
    }

    /// Whether filter number `index` of `skip_where` holds for any case.
    pub fn uses_filter(&self, index: usize) -> bool {
        self.fixtures
            .iter()
            .flat_map(|fixture| &fixture.cases)
            .any(|case| case.filters.contains(&index))
    }
}
