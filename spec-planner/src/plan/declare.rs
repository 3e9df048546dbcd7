//! Applies a `known` file to a plan.

use spec_core::cell::{self, Candidate, Standing};
use spec_core::table::KnownEntry;
use spec_core::tokens;

use super::suite::{KnownAs, Plan, Test};
use crate::Node;
use crate::known::{Entry, Expected, Index, Setting};

/// The cells that the tests are built for.
#[derive(Clone, Copy)]
pub enum Cells<'a> {
    /// One cell.
    One(Setting<'a>),
    /// Every cell, so that what depends on the cell is settled when a test runs.
    Any {
        /// The `when` predicates that hold.
        holding: &'a [String],
        /// Packs an entry's `servers` for the running test.
        pack_servers: fn(&Node) -> String,
    },
}

/// What [`declare`] found out about the entries.
#[derive(Default)]
pub struct Declared<'a> {
    /// The suite's entries that name no test, each with the packed condition under which that is a mistake.
    pub stale: Vec<(&'a Entry, String)>,
    /// The first entry that expects some test to fail.
    pub failing: Option<&'a Entry>,
}

/// Marks the tests of the suite `suite` as `entries` declare them in `cells`. What the attribute
/// declares comes first.
pub fn declare<'a>(
    plan: &mut Plan,
    suite: &str,
    entries: &'a [Entry],
    cells: Cells<'_>,
) -> Declared<'a> {
    let index = Index::new(entries);
    let (mut is_used, mut governed) = (vec![false; entries.len()], vec![0; entries.len()]);
    let mut chosen = Vec::with_capacity(plan.tests.len());
    for test in &plan.tests {
        let name = format!("{suite}::{}", test.name);
        let mut ranked = index.ranked(&name);
        ranked.iter().for_each(|(_, number)| is_used[*number] = true);
        ranked.retain(|(_, number)| match cells {
            Cells::One(setting) => index.applies(*number, &name, setting),
            Cells::Any { holding, .. } => entries[*number].is_for_build(holding),
        });
        let conditions = ranked.iter().map(|&(standing, number)| Choice {
            number,
            standing,
            condition: cells.condition(&entries[number], index.exceptions(number, &name)),
        });
        let mut choices = Vec::from_iter(conditions);
        if choices.iter().all(|choice| choice.condition.is_empty()) {
            let governing = cell::governing(&ranked);
            choices.retain(|choice| Some(choice.number) == governing);
        }
        choices.iter().for_each(|choice| governed[choice.number] += 1);
        chosen.push(choices);
    }

    let mut declared = Declared::default();
    for (test, choices) in plan.tests.iter_mut().zip(chosen) {
        if test.expected_failure.is_none() {
            let mut own = choices.iter().map(|choice| &entries[choice.number]);
            let failing = own.find(|entry| entry.expected == Expected::Failure);
            declared.failing = declared.failing.or(failing);
            mark(test, &choices, entries, &governed);
        }
    }
    let unused =
        entries.iter().zip(is_used).filter(|(own, is_used)| !is_used && own.item() == suite);
    for (entry, _) in unused {
        // In another build, an entry may well name a test.
        declared.stale.extend(match cells {
            _ if entry.is_for_every_build() => Some((entry, String::new())),
            Cells::One(setting) => setting.meets(entry).then(|| (entry, String::new())),
            Cells::Any { holding, .. } => {
                entry.is_for_build(holding).then(|| (entry, cells.condition(entry, &[])))
            }
        });
    }
    declared
}

/// An entry that may govern a test.
struct Choice {
    number: usize,
    standing: Standing,
    /// What the cell must be like, packed. It is empty if the entry applies wherever the test runs.
    condition: String,
}

impl Cells<'_> {
    /// What a running test must check of its cell for `entry`, which leaves it out in the cells `except`.
    fn condition(self, entry: &Entry, except: &[Option<&str>]) -> String {
        let Self::Any { pack_servers, .. } = self else { return String::new() };
        if entry.servers.is_none() && entry.labels.is_empty() && except.is_empty() {
            return String::new();
        }
        let servers = entry.servers.as_ref().map(pack_servers).unwrap_or_default();
        let except = Vec::from_iter(except.iter().flatten().copied());
        cell::pack_condition(&servers, &entry.labels, &except)
    }
}

/// Gives `test` its one entry, or else all its `choices`. `governed` counts the tests of each entry.
fn mark(test: &mut Test, choices: &[Choice], entries: &[Entry], governed: &[usize]) {
    let is_settled = choices.iter().all(|choice| choice.condition.is_empty());
    for &Choice { number, standing, ref condition } in choices {
        let (entry, tests) = (&entries[number], governed[number]);
        let (line, is_skip) = (entry.line, entry.expected == Expected::Skip);
        let (reason, (pinning, text)) = (spec_core::one_line(entry.reason.trim()), entry.pinning());
        if is_settled {
            let declared =
                if is_skip { &mut test.assessment.ignored } else { &mut test.expected_failure };
            declared.get_or_insert(reason);
            test.known = Some(KnownAs { line, pinning, text, tests });
        } else {
            let known = KnownEntry { line, tests, pinning, text: &text };
            let candidate = Candidate { standing, condition, is_skip, reason: &reason, known };
            test.candidates += &tokens::join([candidate.pack()]);
        }
    }
}
