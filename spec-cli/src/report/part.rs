//! The runs that make up a cell, and whether they add up to a whole.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::local_folders::LocalFolders;
use super::problem::{Problem, Trouble};
use super::text::Text;

/// One run of the tests.
#[derive(Clone, Debug, Default, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
pub(crate) struct Part {
    /// The server that the user asked for. By this, a part whose server never answered finds its cell.
    pub(crate) asked: Text,
    /// The cell's name in `.config/spec.toml`, if it is from there.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<Text>,
    /// The names of the server parameters that the user asked for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) parameters: Vec<Text>,
    /// Whether the part ran only what an earlier report had as red or not run.
    #[serde(default, rename = "rerun", skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_rerun: bool,
    /// The share of the tests that the part took, unless it took them all.
    pub(crate) partition: Option<Partition>,
    /// A hash of the names of the tests that the filters chose, before they were divided. A part that
    /// never listed its tests has none.
    pub(crate) chosen: Option<Text>,
    /// The workspace's targets whose tests were not all listed, as when `--test` names another.
    pub(crate) unlisted_targets: BTreeSet<Text>,
    /// The command that runs each target. If it has a `--`, it runs one test once `--exact NAME` is added.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) commands: BTreeMap<Text, Text>,
    /// The machine's folders that the part's texts name, which a page leaves out.
    #[serde(default, skip_serializing_if = "LocalFolders::is_empty")]
    pub(crate) local_folders: LocalFolders,
}

/// The value of nextest's `--partition`, such as `hash:1/2`.
#[derive(Clone, Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
pub(crate) struct Partition {
    method: Text,
    /// From 1 to `of`.
    number: u32,
    of: u32,
}

impl FromStr for Partition {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let (method, share) = text.split_once(':').ok_or(())?;
        let (number, of) = share.split_once('/').ok_or(())?;
        let (number, of) = (number.parse().map_err(drop)?, of.parse().map_err(drop)?);
        (1..=of).contains(&number).then(|| Self { method: Text::new(method), number, of }).ok_or(())
    }
}

impl fmt::Display for Partition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}/{}", self.method, self.number, self.of)
    }
}

/// What keeps `parts` from being whole.
///
/// Runs that chose different tests, such as those of two packages, may share a cell. The parts that
/// chose the same tests must be each part of one division, once.
pub(super) fn problems(parts: &[Part]) -> Vec<Problem> {
    let mut by_choice = BTreeMap::<_, Vec<_>>::new();
    for part in parts.iter().filter(|part| part.chosen.is_some()) {
        by_choice.entry(&part.chosen).or_default().push(part.partition.as_ref());
    }
    // A part that never listed its tests is a problem already, and is not also called missing.
    let unlisted = parts.iter().filter(|part| part.chosen.is_none());
    let excused = BTreeSet::from_iter(unlisted.filter_map(|part| part.partition.as_ref()));
    let hint = if by_choice.len() > 1 {
        "\nThe parts chose different tests, so they may be of different commits or filters."
    } else {
        ""
    };
    let mut problems = Vec::new();
    for partitions in by_choice.values() {
        let divisions = BTreeSet::from_iter(
            partitions.iter().map(|partition| partition.map(|own| (&own.method, own.of))),
        );
        let mut seen = BTreeSet::new();
        let repeated =
            BTreeSet::from_iter(partitions.iter().flatten().filter(|own| !seen.insert(**own)));
        if !repeated.is_empty() {
            problems.push(Problem::new(Trouble::RepeatedPart, &listed(repeated)));
        }
        if divisions.len() > 1 {
            let whole = divisions.contains(&None).then(|| "an undivided run".to_owned());
            let all = seen.iter().map(ToString::to_string).chain(whole);
            problems.push(Problem::new(Trouble::MixedDivisions, &listed(all)));
        } else if let Some(first) = seen.first() {
            let missing = (1..=first.of)
                .map(|number| Partition { number, ..(*first).clone() })
                .filter(|wanted| !seen.contains(wanted) && !excused.contains(wanted));
            match listed(missing) {
                none if none.is_empty() => {}
                missing => problems.push(Problem::new(Trouble::MissingPart, &(missing + hint))),
            }
        }
    }
    problems
}

/// The first few of `items`, with commas between them.
fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    const MAX_ITEMS: usize = 20;
    let mut items = items.into_iter().map(|item| item.to_string());
    let first = Vec::from_iter(items.by_ref().take(MAX_ITEMS)).join(", ");
    if items.next().is_some() { first + " and more" } else { first }
}
