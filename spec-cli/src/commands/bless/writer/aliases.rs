//! Writes aliases out, where an edit would change or remove what they stand for.

use std::collections::HashMap;

use super::outline::{Outline, Part, Shape};
use super::spelling::{self, Style};
use super::splices::Splices;

/// `text`, with its value in place of each alias that is in an edited element or has its anchor there.
/// `is_edited` takes an element's place in `cases`.
pub(super) fn written_out(text: &str, is_edited: &dyn Fn(usize) -> bool) -> Option<String> {
    let outline = Outline::of(text)?;
    let cases = outline.root.as_ref()?.get("cases")?.members();
    let is_in_edited = |at: usize| {
        let holder = cases.partition_point(|own| own.range.start <= at).checked_sub(1);
        holder.is_some_and(is_edited)
    };
    let values =
        HashMap::from_iter(outline.aliases.iter().map(|(alias, value)| (alias.start, value)));
    let mut splices = Splices::new(text, false);
    for (alias, value) in &outline.aliases {
        if is_in_edited(alias.start) || is_in_edited(value.range.start) {
            splices.replace(alias.clone(), on_one_line(value, &values));
        }
    }
    Some(splices.finish(&[]).0)
}

/// `part` in flow style. `aliases` has the value of each alias, by its offset.
fn on_one_line(part: &Part, aliases: &HashMap<usize, &Part>) -> String {
    let spelt = |part: &Part| on_one_line(part, aliases);
    let members = part
        .members()
        .iter()
        .map(|own| own.key.iter().chain([&own.value]).map(spelt).collect::<Vec<_>>().join(": "));
    match &part.shape {
        // A number or a boolean keeps its spelling, and so its type.
        Shape::Scalar { text, is_plain: true }
            if !text.contains([',', '[', ']', '{', '}', '\n']) =>
        {
            text.clone()
        }
        Shape::Scalar { text, .. } => spelling::scalar(text, Style::Flow),
        Shape::Alias => aliases.get(&part.range.start).map(|own| spelt(own)).unwrap_or_default(),
        _ if part.is_map() => format!("{{ {} }}", Vec::from_iter(members).join(", ")),
        _ => format!("[{}]", Vec::from_iter(members).join(", ")),
    }
}
