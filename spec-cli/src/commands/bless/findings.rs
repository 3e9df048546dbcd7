//! What one run of the tests found about each known file.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use spec_core::protocol::observation::{Finding, Observation};

use crate::system::output::Result;

#[derive(Default)]
pub(super) struct Findings {
    /// Every test of the suites that ran.
    pub(super) tests: BTreeSet<String>,
    /// The tests that fail, though the file does not say so or has another message.
    pub(super) fails: BTreeMap<String, Fails>,
    /// The tests that pass, though the file says that they fail.
    pub(super) passes: BTreeMap<String, Passes>,
    /// The `test` of each entry that names none, by its line.
    pub(super) stale: BTreeMap<usize, String>,
}

#[derive(PartialEq)]
pub(super) struct Fails {
    /// The line of the entry that expects another failure; 0 for none.
    pub(super) line: usize,
    pub(super) pin: String,
}

#[derive(PartialEq)]
pub(super) struct Passes {
    pub(super) line: usize,
    /// How many tests the entry on that line governs.
    pub(super) governs: usize,
}

/// The annotated item that a test's name starts with.
pub(super) fn item_of(test: &str) -> &str {
    test.split("::").next().unwrap_or_default()
}

/// Reads the lines that the tests wrote.
pub(super) fn by_file(lines: &str) -> Result<BTreeMap<PathBuf, Findings>> {
    let mut real_paths = BTreeMap::new();
    let mut items = BTreeMap::<_, BTreeMap<&str, Findings>>::new();
    for found in lines.lines().filter_map(Observation::parse) {
        let real = || Path::new(found.file).canonicalize().unwrap_or_else(|_| found.file.into());
        let file = real_paths.entry(found.file).or_insert_with(real).clone();
        items
            .entry((file, item_of(found.test)))
            .or_default()
            .entry(found.suite)
            .or_default()
            .add(found);
    }
    let mut files = BTreeMap::<_, Findings>::new();
    for ((file, item), mut suites) in items {
        // The lines of version 1 name no suite, and only repeat the others.
        if suites.len() > 1 {
            suites.remove("");
        }
        if let Some((first, second)) = disagreeing(&suites) {
            return Err(format!(
                "the suites `{first}` and `{second}` share the entries for `{item}` in {}, but their results \
                 differ; rename one of them, or give each a known file of its own",
                file.display()
            ));
        }
        let all = files.entry(file).or_default();
        suites.into_values().for_each(|suite| all.extend(suite));
    }
    Ok(files)
}

fn disagreeing<'a>(suites: &BTreeMap<&'a str, Findings>) -> Option<(&'a str, &'a str)> {
    let (first, own) = suites.first_key_value()?;
    let differs = |other: &Findings| {
        (&own.fails, &own.passes, &own.stale) != (&other.fails, &other.passes, &other.stale)
    };
    suites.iter().find(|(_, other)| differs(other)).map(|(second, _)| (*first, *second))
}

impl Findings {
    fn add(&mut self, Observation { finding, test, line, governs, message, .. }: Observation<'_>) {
        let test = test.to_owned();
        match finding {
            Finding::Fails => {
                drop(self.fails.insert(test, Fails { line, pin: message.to_owned() }))
            }
            Finding::Passes => drop(self.passes.insert(test, Passes { line, governs })),
            Finding::Stale => drop(self.stale.insert(line, test)),
            Finding::Exists => drop(self.tests.insert(test)),
        }
    }

    fn extend(&mut self, other: Self) {
        self.tests.extend(other.tests);
        self.fails.extend(other.fails);
        self.passes.extend(other.passes);
        self.stale.extend(other.stale);
    }
}
