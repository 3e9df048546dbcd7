//! What the path in `Case::get` or `Case::check` means, given that a key may have dots or brackets.

use spec_core::{PathError, PathStep, ValuePath};

use crate::json::packed::Json;

/// The steps that `text` stands for in `outer`. Dots and brackets divide it, unless that leads
/// nowhere and `outer` has keys that contain them.
pub(super) fn resolve(outer: Json<'static>, text: &str) -> Result<ValuePath, PathError> {
    let parsed = text.parse::<ValuePath>();
    let is_settled =
        |path: &ValuePath| !text.contains(['.', '[']) || outer.at(path.steps()).is_some();
    if parsed.as_ref().is_ok_and(is_settled) {
        return parsed;
    }
    through_whole_keys(outer, text).map_or(parsed, Ok)
}

/// The way to a value that `text` spells. Shorter keys are tried first.
fn through_whole_keys(outer: Json<'static>, text: &str) -> Option<ValuePath> {
    let mut ends = text.match_indices(['.', '[']).map(|(end, _)| end).chain([text.len()]);
    ends.find_map(|end| {
        let (first, rest) = text.split_at(end);
        let step = if outer.is_array() {
            PathStep::Index(first.strip_prefix('[')?.strip_suffix(']')?.parse().ok()?)
        } else {
            PathStep::Key(first.to_owned())
        };
        let (child, here) = (outer.child(&step)?, ValuePath::default().join(&[step]));
        if rest.is_empty() {
            return Some(here);
        }
        let below = through_whole_keys(child, rest.strip_prefix('.').unwrap_or(rest))?;
        Some(here.join(below.steps()))
    })
}
