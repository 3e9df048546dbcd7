//! Lets `SPEC_UPDATE` write a file that several cases check only if they all give the same output.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use super::state::Source;
use super::update::{self, Refusal};
use crate::json::outline::remembered;

/// The most cases that a message names.
const MAX_NAMED: usize = 5;

/// What the cases that have run in this process want one file to hold.
struct Claim {
    /// The first case, and its output.
    first: (String, Vec<u8>),
    /// The fixtures of the cases that gave that output.
    agreeing: HashSet<&'static str>,
    /// The latest case that gave another.
    dissenting: Option<String>,
    is_written: bool,
}

/// Takes note that the case of `source` gives `actual` for the file at `path`, which held `before`
/// when the tests were built. Writes the file if that differs, and if no other case objects.
pub(super) fn propose(
    source: &Source,
    path: &str,
    before: Option<&[u8]>,
    actual: &[u8],
) -> Result<(), Refusal> {
    static CLAIMS: Mutex<BTreeMap<PathBuf, Claim>> = Mutex::new(BTreeMap::new());
    let mut claims = CLAIMS.lock().unwrap_or_else(PoisonError::into_inner);
    let location = source.root.canonicalize().unwrap_or_else(|_| source.root.clone()).join(path);
    let claim = claims.entry(location).or_insert_with(|| Claim {
        first: (source.name.clone(), actual.to_vec()),
        agreeing: HashSet::new(),
        dissenting: None,
        is_written: false,
    });
    if claim.first.1 == actual {
        claim.agreeing.insert(source.entry.path);
    } else {
        claim.dissenting = Some(source.name.clone());
    }
    let is_unchanged = before == Some(actual);
    if let Some(second) = claim.dissenting.clone() {
        // The first case could not know of this one, which is another suite's or a second check.
        let was_written = std::mem::take(&mut claim.is_written);
        if was_written {
            update::undo(&source.root, path, before)?;
        } else if is_unchanged {
            return Ok(());
        }
        return Err(Refusal::Disputed { first: claim.first.0.clone(), second });
    }
    if is_unchanged {
        return Ok(());
    }
    let sharers = cases_by_file(source).get(path).map_or(&[][..], Vec::as_slice);
    // Not every case of a fixture need check the file, and one that objects later undoes the write.
    // A case in another process cannot do that.
    let has_agreed = |sharer: &Sharer| claim.agreeing.contains(sharer.fixture);
    if (source.has_own_process && sharers.len() > 1) || !sharers.iter().rev().all(has_agreed) {
        let more = if sharers.len() > MAX_NAMED { " and more" } else { "" };
        let named = sharers.iter().take(MAX_NAMED).map(|sharer| sharer.name.as_str());
        let cases = Vec::from_iter(named).join(", ") + more;
        return Err(Refusal::Shared { cases });
    }
    update::write(&source.root, source.entry.path, path, actual)?;
    claim.is_written = true;
    Ok(())
}

/// A case whose fixture has a file beside it.
struct Sharer {
    name: String,
    fixture: &'static str,
}

/// For the path of each file of `beside`, the suite's cases that have a say in it.
fn cases_by_file(source: &Source) -> &'static HashMap<String, Vec<Sharer>> {
    let module = source.name.strip_suffix(source.entry.name).unwrap_or_default();
    // The compiler may merge the data of two suites, which then differ in their names.
    let suite =
        [source.table.records.as_ptr() as usize, spec_core::stable_hash(module) as usize, 0];
    remembered(suite, || {
        let mut cases = HashMap::<_, Vec<_>>::new();
        for entry in source.table.entries() {
            let entry = source.cell.map_or(entry, |cell| entry.in_cell(cell));
            if entry.ignored.is_some() || entry.expected_failure.is_some() {
                continue;
            }
            for template in 0..source.beside.len() {
                let own = cases.entry(source.path_beside(&entry, template)).or_default();
                own.push(Sharer { name: format!("{module}{}", entry.name), fixture: entry.path });
            }
        }
        cases
    })
}
