//! A change to the entries of a known file.

use spec_planner::known::Entry;

/// An entry is named by its number among those of the file as it was. No two edits name the same one.
#[derive(Clone, Debug)]
pub(super) enum Edit {
    Remove(usize),
    /// The entry gets the `test` and the `except` of this one, which is otherwise the same.
    Change(usize, Entry),
    Add(Entry),
}

/// The entries that a file has after `edits`, with the new ones last.
pub(super) fn applied<'a>(entries: &'a [Entry], edits: &'a [Edit]) -> Vec<&'a Entry> {
    let mut after = Vec::from_iter(entries.iter().map(Some));
    for edit in edits {
        match edit {
            Edit::Remove(number) => after[*number] = None,
            Edit::Change(number, entry) => after[*number] = Some(entry),
            Edit::Add(entry) => after.push(Some(entry)),
        }
    }
    after.into_iter().flatten().collect()
}
