//! What differs between a report and an earlier one.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::cell::{Cell, Status, THE_RUN};
use super::error::ReportError;
use super::suite::{Case, Outcome, Suite, test_name};

#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Kind {
    NoLongerPasses,
    NowPasses,
    /// The case passed on neither side, but its outcome changed.
    Changed,
    Added,
    Removed,
}

impl Kind {
    pub(super) fn heading(self) -> &'static str {
        match self {
            Self::NoLongerPasses => "No longer passes",
            Self::NowPasses => "Now passes",
            Self::Changed => "Has another outcome",
            Self::Added => "Added",
            Self::Removed => "Removed",
        }
    }
}

/// A change to one test, in each of the cells where it happened.
#[derive(Serialize)]
pub(super) struct Change {
    pub(super) suite: String,
    pub(super) test: String,
    pub(super) cells: Vec<String>,
    /// The case's outcome and cause now, in the first of those cells. This is empty for a pass.
    pub(super) now: String,
}

#[derive(Default)]
pub(crate) struct Changes {
    /// How many cells the two sides have in common.
    pub(super) compared: usize,
    /// Each kind's changes, by the names of the suite and of the case within it.
    pub(super) kinds: BTreeMap<Kind, BTreeMap<(String, String), Change>>,
    /// Sentences on what could not be compared.
    pub(super) limits: Vec<String>,
    /// Whether the counts of an older report prove that some case no longer passes.
    has_lost_unnamed_pass: bool,
}

impl Changes {
    pub(crate) fn between(before: &[Cell], now: &[Cell]) -> Result<Self, ReportError> {
        let (mut changes, mut paired) = (Self::default(), BTreeSet::new());
        for cell in now {
            match counterpart(cell, now, before) {
                Some(earlier) => {
                    paired.insert(&earlier.name);
                    changes.compare(earlier, cell);
                }
                None => changes.limits.push(format!(
                    "The cell {} was not compared, since the earlier report lacks it.",
                    cell.name
                )),
            }
        }
        for earlier in before.iter().filter(|earlier| !paired.contains(&earlier.name)) {
            changes.limits.push(format!(
                "The cell {} was not compared, since only the earlier report has it.",
                earlier.name
            ));
        }
        if paired.is_empty() && now.iter().all(|cell| cell.status == Status::Finished) {
            let names =
                |cells: &[Cell]| Vec::from_iter(cells.iter().map(|cell| &*cell.name)).join(", ");
            return Err(ReportError::NoCommonCell { now: names(now), before: names(before) });
        }
        Ok(Self { compared: paired.len(), ..changes })
    }

    /// Whether a case that passed no longer does.
    pub(crate) fn has_regression(&self) -> bool {
        self.has_lost_unnamed_pass || self.kinds.contains_key(&Kind::NoLongerPasses)
    }

    /// One sentence, such as "Changes in 2 cells: no longer passes 1, added 3."
    pub(super) fn summary(&self) -> String {
        let counts = self
            .kinds
            .iter()
            .map(|(kind, tests)| format!("{} {}", kind.heading().to_lowercase(), tests.len()));
        let cells = if self.compared == 1 {
            "1 cell".to_owned()
        } else {
            format!("{} cells", self.compared)
        };
        match Vec::from_iter(counts).join(", ") {
            _ if self.has_lost_unnamed_pass && self.kinds.is_empty() => {
                format!("Fewer cases pass, in the {cells} compared.")
            }
            none if none.is_empty() => format!("No change was found in the {cells} compared."),
            counts => format!("Changes in the {cells} compared: {counts}."),
        }
    }

    fn compare(&mut self, before: &Cell, now: &Cell) {
        if before.status != Status::Finished {
            self.limits.push(format!(
                "The earlier run on {} {}, so only the cases that it has were compared.",
                before.name,
                before.status.words()
            ));
        }
        let (empty, mut is_by_count) = (Suite::default(), false);
        let names: BTreeSet<_> =
            before.suites.keys().chain(now.suites.keys()).filter(|name| *name != THE_RUN).collect();
        for name in names {
            let [old, new] = [before, now].map(|cell| cell.suites.get(name).unwrap_or(&empty));
            let [lists_all_before, lists_all_now] = [(before, old), (now, new)]
                .map(|(cell, suite)| cell.status == Status::Finished && suite.unnamed.is_none());
            for test in old.cases.keys().chain(new.cases.keys()).collect::<BTreeSet<_>>() {
                let case = new.cases.get(test);
                let kind = match (
                    old.cases.get(test).map(|case| case.outcome),
                    case.map(|case| case.outcome),
                ) {
                    (old, new) if old == new => continue,
                    (Some(Outcome::Passed), Some(_)) => Kind::NoLongerPasses,
                    (Some(_), Some(Outcome::Passed)) => Kind::NowPasses,
                    (Some(_), Some(_)) => Kind::Changed,
                    (None, _) if lists_all_before => Kind::Added,
                    (_, None) if lists_all_now => Kind::Removed,
                    (None, Some(Outcome::Failed)) if old.unnamed.is_some() => Kind::Changed,
                    _ => continue,
                };
                self.add(kind, (name, test), &now.name, case);
            }
            if (old.unnamed.is_some() || new.unnamed.is_some()) && now.status == Status::Finished {
                is_by_count = true;
                let [old, new] = [old, new].map(Suite::counts);
                let removed = (old.ran() + old.ignored).saturating_sub(new.ran() + new.ignored);
                self.has_lost_unnamed_pass |= new.passed + removed < old.passed;
                if new.passed != old.passed {
                    self.limits.push(format!(
                        "On {}, {name} passed {} cases and now passes {}.",
                        now.name, old.passed, new.passed
                    ));
                }
            }
        }
        if is_by_count {
            self.limits.push(format!(
                "One side of {} is a report from an older release. It names only the tests that failed, so it cannot tell \
                 which other cases changed; only their counts were compared.",
                now.name
            ));
        }
    }

    fn add(&mut self, kind: Kind, (suite, test): (&str, &str), cell: &str, case: Option<&Case>) {
        let now = case.filter(|case| case.outcome != Outcome::Passed);
        let now = now
            .map(|case| format!("{}: {}", case.outcome.verb(), case.explanation()))
            .unwrap_or_default();
        let new = || Change {
            suite: suite.to_owned(),
            test: test_name(suite, test),
            cells: Vec::new(),
            now,
        };
        let tests = self.kinds.entry(kind).or_default();
        tests
            .entry((suite.to_owned(), test.to_owned()))
            .or_insert_with(new)
            .cells
            .push(cell.to_owned());
    }
}

impl Change {
    /// The cells in which the case changed, unless it did in all that were `compared`, and then its
    /// outcome now.
    pub(super) fn details(&self, compared: usize) -> String {
        let cells = if self.cells.len() < compared {
            format!(" on {}", self.cells.join(", "))
        } else {
            String::new()
        };
        if self.now.is_empty() { cells } else { format!("{cells} {}", self.now) }
    }
}

/// The earlier cell with the name of `cell`, or else the one that differs only in its patch release,
/// since `--mongodb 8.0` installs the newest.
fn counterpart<'a>(cell: &Cell, now: &[Cell], before: &'a [Cell]) -> Option<&'a Cell> {
    let series = |cell: &Cell| {
        Some((
            cell.server.as_ref()?.version.major_and_minor(),
            cell.name.split_once(' ')?.1.to_owned(),
        ))
    };
    let is_unpaired = |earlier: &&Cell| now.iter().all(|other| other.name != earlier.name);
    let of_the_series = || {
        before
            .iter()
            .filter(is_unpaired)
            .find(|earlier| series(earlier).is_some() && series(earlier) == series(cell))
    };
    before.iter().find(|earlier| earlier.name == cell.name).or_else(of_the_series)
}
