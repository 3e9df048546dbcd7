//! `strict`: a part of the case that nothing read fails it.

use std::collections::HashSet;

use spec_core::{Step, ValuePath};

use super::state::Source;
use crate::fixture::Checked;
use crate::value::embedded::Json;

/// Fails on the first part of the case that is neither in `read` nor excused by the suite.
pub(super) fn check(source: &Source, read: &HashSet<usize>) -> Checked {
    let Some(excused) = &source.strict else { return Ok(()) };
    let Some((path, part)) = first_unread(source.case(), &ValuePath::default(), excused, read)
    else {
        return Ok(());
    };
    Err(source
        .failure(part, "was never read, so it went unchecked")
        .note(format!("read it, or if it checks nothing, say so: strict({:?})", any_index(&path))))
}

fn first_unread(
    outer: Json<'static>,
    outer_path: &ValuePath,
    excused: &[&str],
    read: &HashSet<usize>,
) -> Option<(ValuePath, Json<'static>)> {
    outer.children().into_iter().find_map(|(step, part)| {
        let path = outer_path.join(std::slice::from_ref(&step));
        let is_top_key =
            |key: &str| outer_path.steps().is_empty() && step == Step::Key(key.to_owned());
        let (exact, general) = (path.to_string(), any_index(&path));
        let leads_to = |key: &str| {
            [&exact, &general]
                .iter()
                .any(|own| key.strip_prefix(*own).is_some_and(|rest| rest.starts_with(['.', '['])))
        };
        if excused.iter().any(|key| is_top_key(key) || *key == exact || *key == general) {
            None
        } else if read.contains(&part.address())
            || (excused.iter().any(|key| leads_to(key)) && !part.children().is_empty())
        {
            first_unread(part, &path, excused, read)
        } else {
            Some((path, part))
        }
    })
}

/// `path` with `[*]` for each index.
fn any_index(path: &ValuePath) -> String {
    let index = |step: &Step| {
        if let Step::Index(_) = step { Step::Index(usize::MAX) } else { step.clone() }
    };
    let general = ValuePath::default().join(&path.steps().iter().map(index).collect::<Vec<_>>());
    general.to_string().replace(&format!("[{}]", usize::MAX), "[*]")
}
