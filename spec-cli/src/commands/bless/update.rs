//! Decides what to add to a `known` file, and what to take out.

use std::collections::BTreeMap;

use spec_core::protocol::pin::GAP;
use spec_planner::known::{Entry, Expected};
use spec_planner::mongodb::server::ServerFacts;

use super::document::Document;
use super::findings::{Fails, Findings};
use super::servers;
use crate::system::output::Result;

/// The reason of an entry that nobody has explained yet.
const NO_REASON: &str = "not yet explained";

/// A line of the summary that `bless` prints.
pub(super) fn change(verb: &str, subject: &str) -> String {
    format!("  {verb:>7} {}\n", spec_core::one_line(subject))
}

/// The line for an entry that is removed. It repeats the reason, so that none is lost unseen.
pub(super) fn removal(Entry { test, reason, .. }: &Entry) -> String {
    match reason.trim() {
        NO_REASON => change("removed", test),
        reason => change("removed", &format!("{test}, whose reason was: {reason}")),
    }
}

/// Changes `document` as `findings` from `server` ask. Gives a line for each change.
pub(super) fn apply(
    document: &mut Document,
    findings: &Findings,
    server: Option<&ServerFacts>,
) -> Result<Vec<String>> {
    let entry_at = |document: &Document, line| {
        let changed = || format!("{line}: the file changed while the tests ran; run this again");
        document.entry_at(line).cloned().ok_or_else(changed)
    };
    let mut changes = Vec::new();
    for line in findings.stale.keys() {
        changes.push(removal(&entry_at(document, *line)?));
        document.remove(*line);
    }
    for (test, Fails { line, pin }) in &findings.fails {
        let earlier = (*line > 0).then(|| entry_at(document, *line)).transpose()?;
        let is_own = earlier.as_ref().is_some_and(|earlier| earlier.test == *test);
        changes.push(change(if is_own { "changed" } else { "added" }, test));
        record_failure(document, new_entry(test, pin), earlier, server);
    }
    let mut passing = BTreeMap::<_, Vec<_>>::new();
    for (test, passes) in &findings.passes {
        passing.entry((passes.line, passes.governs)).or_default().push(test.clone());
    }
    for ((line, governs), tests) in passing {
        let entry = entry_at(document, line)?;
        changes.extend(record_passes(document, entry, tests, governs, server));
    }
    Ok(changes)
}

fn record_failure(
    document: &mut Document,
    new: Entry,
    earlier: Option<Entry>,
    server: Option<&ServerFacts>,
) {
    let Some(earlier) = earlier else { return document.add(new) };
    let new = Entry { when: earlier.when.clone(), ..new };
    let divided =
        earlier.servers.as_ref().zip(server).and_then(|(all, own)| servers::divide(all, own));
    match divided {
        Some((alike, others)) => {
            if earlier.test == new.test {
                document.replace(Entry { servers: Some(others), ..earlier });
            }
            document.add(Entry { servers: Some(alike), ..new });
        }
        None if earlier.test == new.test => {
            // The reason was given for another failure, and may not hold of this one.
            let reason = match earlier.reason.starts_with(NO_REASON) {
                true => earlier.reason.clone(),
                false => {
                    let space = if earlier.reason.trim().contains('\n') { '\n' } else { ' ' };
                    format!(
                        "{NO_REASON}. The reason for its earlier failure was:{space}{}",
                        earlier.reason
                    )
                }
            };
            document.replace(Entry { reason, message: new.message, ..earlier });
        }
        // An entry for one test comes before the pattern that covers it.
        None => document.add(Entry { servers: earlier.servers, ..new }),
    }
}

fn record_passes(
    document: &mut Document,
    entry: Entry,
    tests: Vec<String>,
    governs: usize,
    server: Option<&ServerFacts>,
) -> Vec<String> {
    let divided =
        entry.servers.as_ref().zip(server).and_then(|(all, own)| servers::divide(all, own));
    let mut changes: Vec<_> = tests.iter().map(|test| change("removed", test)).collect();
    // The entry's other tests still fail, or did not run.
    let rest = (tests.len() < governs).then(|| {
        let mut except = [entry.except.clone(), tests].concat();
        except.sort();
        Entry { except, ..entry.clone() }
    });
    match (divided, rest) {
        (Some((alike, others)), rest) => {
            changes.push(change("kept", &format!("{} for {}", entry.test, others.to_json())));
            document.replace(Entry { servers: Some(others), ..entry });
            rest.into_iter()
                .for_each(|rest| document.add(Entry { servers: Some(alike.clone()), ..rest }));
        }
        (None, Some(rest)) => document.replace(rest),
        (None, None) => {
            changes.retain(|line| *line != change("removed", &entry.test));
            changes.push(removal(&entry));
            document.remove(entry.line);
        }
    }
    changes
}

fn new_entry(test: &str, pin: &str) -> Entry {
    let says_something = pin.contains(|character: char| character != GAP && character != ' ');
    Entry {
        line: 0,
        test: test.to_owned(),
        expected: Expected::Failure,
        reason: NO_REASON.to_owned(),
        message: says_something.then(|| pin.to_owned()),
        servers: None,
        when: None,
        except: Vec::new(),
    }
}
