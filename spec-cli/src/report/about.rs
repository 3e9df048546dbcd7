//! What a report is of: the package, its commit and its fixtures, and when and where it ran.

use std::collections::{BTreeMap, BTreeSet};
use std::iter::Sum;
use std::ops::Not;

use serde::{Deserialize, Serialize};

use super::text::Text;

/// A merged report may have several of each fact. What is not known is left out.
#[derive(Clone, Default, Deserialize, PartialEq, Serialize)]
#[serde(from = "Saved", into = "Saved")]
pub(crate) struct About {
    /// The version of each package, by its name.
    pub(crate) packages: BTreeMap<Text, Option<Text>>,
    pub(crate) commits: BTreeSet<Text>,
    pub(crate) has_uncommitted_changes: bool,
    /// When the latest of the runs began, in UTC, as in `2026-01-31T09:30:00Z`.
    pub(crate) date: Option<Text>,
    pub(crate) systems: BTreeSet<Text>,
    /// Whether any fixture of each revision has been edited since it was fetched.
    pub(crate) fixtures: BTreeMap<Revision, bool>,
}

/// A commit of a repository of fixtures.
#[derive(Clone, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
pub(crate) struct Revision {
    /// The repository's web address. One that is a folder has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) repository: Option<Text>,
    pub(crate) commit: Text,
}

impl About {
    pub(super) fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

impl<'a> Sum<&'a Self> for About {
    fn sum<I: Iterator<Item = &'a Self>>(all: I) -> Self {
        let mut sum = Self::default();
        for more in all.cloned() {
            for (name, version) in more.packages {
                let own = sum.packages.entry(name).or_default();
                *own = own.take().max(version);
            }
            sum.commits.extend(more.commits);
            sum.has_uncommitted_changes |= more.has_uncommitted_changes;
            sum.date = sum.date.max(more.date);
            sum.systems.extend(more.systems);
            for (revision, is_edited) in more.fixtures {
                *sum.fixtures.entry(revision).or_default() |= is_edited;
            }
        }
        sum
    }
}

/// The keys in the JSON report. A fact that has one value has a singular key, and else a plural one.
#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
struct Saved {
    #[serde(skip_serializing_if = "Option::is_none")]
    package: Option<Text>,
    #[serde(skip_serializing_if = "Option::is_none")]
    version: Option<Text>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    packages: BTreeMap<Text, Option<Text>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    commit: Option<Text>,
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    commits: BTreeSet<Text>,
    #[serde(skip_serializing_if = "Not::not")]
    uncommitted_changes: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    date: Option<Text>,
    #[serde(skip_serializing_if = "Option::is_none")]
    system: Option<Text>,
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    systems: BTreeSet<Text>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    fixtures: Vec<SavedFixtures>,
}

#[derive(Deserialize, Serialize)]
struct SavedFixtures {
    #[serde(flatten)]
    revision: Revision,
    #[serde(default, skip_serializing_if = "Not::not")]
    edited: bool,
}

impl From<About> for Saved {
    fn from(about: About) -> Self {
        let About { mut packages, mut commits, mut systems, .. } = about;
        let take_only = |all: &mut BTreeSet<Text>| (all.len() == 1).then(|| all.pop_first())?;
        let (package, version) =
            (packages.len() == 1).then(|| packages.pop_first()).flatten().unzip();
        let fixtures = about.fixtures.into_iter();
        Self {
            package,
            version: version.flatten(),
            packages,
            commit: take_only(&mut commits),
            commits,
            uncommitted_changes: about.has_uncommitted_changes,
            date: about.date,
            system: take_only(&mut systems),
            systems,
            fixtures: fixtures
                .map(|(revision, edited)| SavedFixtures { revision, edited })
                .collect(),
        }
    }
}

impl From<Saved> for About {
    fn from(saved: Saved) -> Self {
        let package = saved.package.map(|name| (name, saved.version));
        Self {
            packages: saved.packages.into_iter().chain(package).collect(),
            commits: saved.commits.into_iter().chain(saved.commit).collect(),
            has_uncommitted_changes: saved.uncommitted_changes,
            date: saved.date,
            systems: saved.systems.into_iter().chain(saved.system).collect(),
            fixtures: saved.fixtures.into_iter().map(|own| (own.revision, own.edited)).collect(),
        }
    }
}
