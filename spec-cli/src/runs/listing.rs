//! Which tests exist, and which of them a run is to run.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use sha2::{Digest, Sha256};

use super::events::CaseReport;
use super::workspace::{self, Kind, Workspace};
use crate::report::{TestId, Text};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Choice {
    Chosen,
    /// The filters chose the test, but it is marked `#[ignore]`.
    Ignored,
    /// The filters chose the test, and the partition or `--failed` left it to another part.
    InOtherPart,
    /// `--failed` is to run the test again, and cannot.
    Owed,
    FilteredOut,
}

/// One test, as a test runner lists it.
pub(super) struct Entry {
    pub(super) name: String,
    pub(super) choice: Choice,
    pub(super) is_marked_ignore: bool,
    /// What the test says of itself, if this cell ignores it though libtest would not.
    pub(super) unsuited: Option<Box<CaseReport>>,
}

#[derive(Clone)]
pub(super) struct Listed {
    pub(super) choice: Choice,
    pub(super) is_marked_ignore: bool,
    /// The suite in whose module the test is.
    pub(super) suite: Option<Text>,
    pub(super) package: Text,
    pub(super) selector: Selector,
}

/// How `cargo test` is told to run a test. Each variant holds the flags that choose the test's target.
#[derive(Clone)]
pub(super) enum Selector {
    ByName(Text),
    WholeTarget(Text),
}

#[derive(Clone, Default)]
pub(super) struct Listing {
    pub(super) tests: BTreeMap<TestId, Listed>,
    /// The workspace's targets whose tests were not all listed.
    pub(super) unlisted_targets: BTreeSet<Text>,
    /// The packages whose suites were chosen, or else all whose tests were, with their versions.
    pub(super) packages: BTreeMap<Text, Option<Text>>,
}

/// A target that was built to be tested.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Binary {
    pub(super) package: String,
    pub(super) kind: Kind,
    pub(super) name: String,
}

impl Binary {
    pub(super) fn target(&self) -> Text {
        workspace::target_name(&self.package, &self.name)
    }

    /// The id of a test whose plain id is taken. A library and a program often have one crate name.
    fn qualified_id(&self, name: &str) -> TestId {
        let target = Text::new(&format!("{} ({})", self.target(), self.kind.name()));
        TestId { target, name: Text::new(name) }
    }
}

impl Listing {
    /// The listing of `binaries`, each with its tests. One that has no list of them counts as one test.
    pub(super) fn new(
        mut binaries: Vec<(&Binary, Option<&[Entry]>)>,
        workspace: &Workspace,
    ) -> Self {
        let targets = binaries.iter().map(|(binary, _)| binary.target()).collect();
        let mut listing =
            Self { unlisted_targets: workspace.targets_besides(targets), ..Self::default() };
        // Where two ids would be the same, the order decides which is qualified.
        binaries.sort_by_key(|(binary, _)| *binary);
        for (binary, entries) in binaries {
            let flags = Text::new(&match binary.kind {
                Kind::Lib => "--lib".to_owned(),
                kind => format!("--{} {}", kind.name(), binary.name),
            });
            let whole = || Entry {
                name: binary.name.clone(),
                choice: Choice::Chosen,
                is_marked_ignore: false,
                unsuited: None,
            };
            match entries {
                Some(entries) => listing.add(binary, entries, &Selector::ByName(flags)),
                None => listing.add(binary, &[whole()], &Selector::WholeTarget(flags)),
            }
        }
        let packages_with = |is_wanted: fn(&Listed) -> bool| {
            let tests = listing.tests.values().filter(|own| is_wanted(own));
            let tests = tests.filter(|own| own.choice != Choice::FilteredOut);
            BTreeSet::from_iter(tests.map(|own| own.package.clone()))
        };
        let with_suites = packages_with(|own| own.suite.is_some());
        let tested = if with_suites.is_empty() { packages_with(|_| true) } else { with_suites };
        listing.packages =
            tested.iter().map(|name| (name.clone(), workspace.version_of(name))).collect();
        listing
    }

    fn add(&mut self, binary: &Binary, entries: &[Entry], selector: &Selector) {
        let (target, package) = (binary.target(), Text::new(&binary.package));
        let id = |entry: &Entry| TestId { target: target.clone(), name: Text::new(&entry.name) };
        let ids = Vec::from_iter(entries.iter().map(id));
        // Every suite has one test that marks its module.
        let suites: HashMap<_, _> = (ids.iter().filter_map(TestId::module_that_it_checks))
            .map(|module| (module, Text::new(&format!("{target}::{module}"))))
            .collect();
        for (id, &Entry { ref name, choice, is_marked_ignore, .. }) in ids.iter().zip(entries) {
            let mut modules = name.rmatch_indices("::").map(|(end, _)| &name[..end]);
            let suite = modules.find_map(|module| suites.get(module)).cloned();
            let (package, selector) = (package.clone(), selector.clone());
            let listed = Listed { choice, is_marked_ignore, suite, package, selector };
            if self.tests.contains_key(id) {
                self.tests.insert(binary.qualified_id(name), Listed { suite: None, ..listed });
            } else {
                self.tests.insert(id.clone(), listed);
            }
        }
    }

    /// The id of the test `name` of `binary`.
    pub(super) fn id_of(&self, binary: &Binary, name: &str) -> TestId {
        let qualified = binary.qualified_id(name);
        if self.tests.contains_key(&qualified) {
            qualified
        } else {
            TestId { target: binary.target(), ..qualified }
        }
    }

    /// Leaves all but the `wanted` tests to another part. The doctests of a library run together, or not
    /// at all.
    ///
    /// A wanted test that is missing or ignored is owed, and so are those that the filters leave out if
    /// they leave out every one.
    pub(super) fn keep_only(&mut self, wanted: &BTreeSet<TestId>) {
        let targets = BTreeSet::from_iter(wanted.iter().map(|id| &id.target));
        let is_whole =
            |id: &TestId| workspace::is_of_doctests(&id.target) && targets.contains(&id.target);
        let is_left_in = |(id, listed): (&TestId, &Listed)| {
            wanted.contains(id) && listed.choice != Choice::FilteredOut
        };
        let has_any = self.tests.iter().any(is_left_in);
        let mut whole_targets = BTreeSet::new();
        for (id, listed) in &mut self.tests {
            match (listed.choice, wanted.contains(id)) {
                _ if is_whole(id) => drop(whole_targets.insert(id.target.clone())),
                (Choice::Ignored, true) => listed.choice = Choice::Owed,
                (Choice::FilteredOut, true) if !has_any => listed.choice = Choice::Owed,
                (Choice::FilteredOut, _) | (_, true) => {}
                (_, false) => listed.choice = Choice::InOtherPart,
            }
        }
        for id in wanted.iter().filter(|id| !whole_targets.contains(&id.target)) {
            self.tests.entry(id.clone()).or_insert_with(|| Listed {
                choice: Choice::Owed,
                is_marked_ignore: false,
                suite: None,
                package: Text::default(),
                selector: Selector::ByName(Text::default()),
            });
        }
    }

    pub(super) fn count(&self, choice: Choice) -> usize {
        self.tests.values().filter(|listed| listed.choice == choice).count()
    }

    /// A hash of the tests that the filters chose, which is the same in every part of a divided run.
    pub(super) fn fingerprint(&self) -> Text {
        let mut hash = Sha256::new();
        for (id, listed) in &self.tests {
            if matches!(listed.choice, Choice::Chosen | Choice::InOtherPart) {
                hash.update(format!("{}\t{}\n", id.target, id.name));
            }
        }
        Text::new(&hex::encode(&hash.finalize()[..8]))
    }
}
