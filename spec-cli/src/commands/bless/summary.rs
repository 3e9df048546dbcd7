//! Tells a reviewer what `bless` did to a file.

use std::collections::BTreeMap;

use spec_core::one_line;
use spec_core::protocol::pin::GAP;
use spec_planner::known::Entry;

use super::edit::Edit;
use super::reasons;

/// How many lines each kind of change gets, and how many tests one line names.
const MAX_NAMED: usize = 10;

/// A line of counts, and then the changes. However many there are, every reason and every comment that
/// leaves the file is given in full. `lost_comments` has each with the number of its entry.
pub(super) fn of(entries: &[Entry], edits: &[Edit], lost_comments: &[(usize, String)]) -> String {
    let [mut added, mut marked, mut removed, mut moved, mut narrowed] = [const { Vec::new() }; 5];
    let mut by_reason = BTreeMap::<_, Vec<_>>::new();
    for edit in edits {
        match edit {
            Edit::Add(entry) if reasons::is_for_review(entry) => {
                let has_any_order = entry.data_pins().iter().any(|pin| !pin.any_order.is_empty());
                let remark = match entry.pinning().1.contains(GAP) {
                    _ if has_any_order => "; its order varies, so check that its pin hides nothing",
                    true => "; its answer varies, so check that the … in its pin hides nothing",
                    false => "",
                };
                marked.push(format!("{}, marked for review{remark}", entry.test))
            }
            Edit::Add(entry) => added.push(entry.test.clone()),
            Edit::Remove(number) => {
                let entry = &entries[*number];
                match Some(&entry.reason).filter(|_| !reasons::is_stock(entry)) {
                    Some(reason) => by_reason.entry(reason.trim()).or_default().push(&*entry.test),
                    None => removed.push(entry.test.clone()),
                }
            }
            Edit::Change(number, new) => {
                let old = &entries[*number];
                moved.extend(
                    (old.test != new.test).then(|| format!("{} to {}", old.test, new.test)),
                );
                let left_out = new.except[old.except.len()..].iter();
                narrowed.extend(left_out.map(|own| format!("{} to leave out {own}", new.test)));
            }
        }
    }
    let mut text = format!(
        "{} added, {} removed, {} moved, {} narrowed, {} marked for review\n",
        added.len() + marked.len(),
        removed.len() + by_reason.values().map(Vec::len).sum::<usize>(),
        moved.len(),
        narrowed.len(),
        marked.len(),
    );
    let mut line =
        |verb: &str, subject: &str| text += &format!("{verb:>10} {}\n", one_line(subject));
    let kinds = [
        ("added", marked),
        ("added", added),
        ("moved", moved),
        ("narrowed", narrowed),
        ("removed", removed),
    ];
    for (verb, subjects) in kinds {
        first_few(subjects).iter().for_each(|subject| line(verb, subject));
    }
    for (reason, tests) in by_reason {
        line("removed", &format!("{}, whose reason was: {reason}", first_few(tests).join(", ")));
    }
    for (number, comment) in lost_comments {
        let owner = entries.get(*number).map_or("an empty list", |entry| &entry.test);
        line("removed", &format!("with {owner}, the comment {comment}"));
    }
    text
}

fn first_few(all: Vec<impl Into<String>>) -> Vec<String> {
    let rest = all.len().checked_sub(MAX_NAMED).filter(|rest| *rest > 0);
    let first = all.into_iter().take(MAX_NAMED).map(Into::into);
    first.chain(rest.map(|rest| format!("{rest} more"))).collect()
}
