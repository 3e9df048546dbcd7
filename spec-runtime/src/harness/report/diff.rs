//! A line diff of two long texts or large values.
//!
//! It is written here because every user would compile a diff crate, and the cold start has no time to spare.

use spec_core::PathStep;

use super::style::{Colour, shorten};
use crate::json::packed::Json;

/// A value that is longer than this is hard to compare by eye.
const LONG: usize = 80;
/// The unchanged lines that are shown beside a change.
const CONTEXT: usize = 3;
const MAX_LINES: usize = 120;
const MAX_LINE_WIDTH: usize = 400;
/// Beyond this many pairs of lines, what differs is shown whole and not matched up.
const MAX_PAIRS: usize = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Side {
    Both,
    Expected,
    Actual,
}

/// The diff of two JSON values, if they are texts of several lines or large collections.
pub(super) fn of(expected: &str, actual: &str) -> Option<Vec<String>> {
    let (expected, actual) = (Json(expected), Json(actual));
    let is_collection = |json: Json<'_>| json.is_object() || json.is_array();
    let (old, new) = match (expected.as_text(), actual.as_text()) {
        (Some(old), Some(new)) if old.contains('\n') || new.contains('\n') => {
            let marks_end = old.ends_with('\n') != new.ends_with('\n');
            (text_lines(&old, marks_end), text_lines(&new, marks_end))
        }
        (Some(old), Some(new)) if old.len().max(new.len()) > LONG => (wrapped(&old), wrapped(&new)),
        _ if is_collection(expected)
            && is_collection(actual)
            && expected.0.len().max(actual.0.len()) > LONG =>
        {
            (value_lines(expected, "", ""), value_lines(actual, "", ""))
        }
        _ => return None,
    };
    let edits = edits(&old, &new);
    let is_near_change = |index: usize| {
        edits[index.saturating_sub(CONTEXT)..edits.len().min(index + CONTEXT + 1)]
            .iter()
            .any(|(side, _)| *side != Side::Both)
    };
    let mut lines = vec![format!(
        "  diff ({}, {}):",
        Colour::Red.paint("- expected"),
        Colour::Green.paint("+ actual")
    )];
    for (index, (side, text)) in edits.iter().enumerate() {
        let line = |mark| format!("  {mark} {}", shorten(text, MAX_LINE_WIDTH));
        match side {
            _ if lines.len() > MAX_LINES => {
                lines.push("    …".to_owned());
                break;
            }
            Side::Expected => lines.push(Colour::Red.paint(&line('-'))),
            Side::Actual => lines.push(Colour::Green.paint(&line('+'))),
            Side::Both if is_near_change(index) => lines.push(line(' ')),
            Side::Both if index == 0 || is_near_change(index - 1) => lines.push("    …".to_owned()),
            Side::Both => {}
        }
    }
    Some(lines)
}

/// The lines of `text`, in which a space at the end can be seen. With `marks_end`, so can the lack
/// of a last line end.
fn text_lines(text: &str, marks_end: bool) -> Vec<String> {
    let line = |line: &str| {
        let kept = line.trim_end_matches(' ');
        format!("{kept}{}", "·".repeat(line.len() - kept.len()))
    };
    let mark = (marks_end && !text.ends_with('\n')).then(|| "(no line end)".to_owned());
    text.split_terminator('\n').map(line).chain(mark).collect()
}

fn wrapped(text: &str) -> Vec<String> {
    text.chars().collect::<Vec<_>>().chunks(LONG).map(String::from_iter).collect()
}

/// `json` with a line for each member. Keys are sorted, since their order is no difference.
fn value_lines(json: Json<'_>, indent: &str, label: &str) -> Vec<String> {
    let mut children: Vec<_> = (json.children().into_iter())
        .map(|(step, child)| {
            (
                if let PathStep::Key(key) = step { format!("{key:?}: ") } else { String::new() },
                child,
            )
        })
        .collect();
    if children.is_empty() {
        return vec![format!("{indent}{label}{}", json.0)];
    }
    children.sort_by(|a, b| a.0.cmp(&b.0));
    let (open, close, deeper) = (&json.0[..1], &json.0[json.0.len() - 1..], format!("{indent}  "));
    let inside = children.iter().flat_map(|(label, child)| value_lines(*child, &deeper, label));
    [format!("{indent}{label}{open}")]
        .into_iter()
        .chain(inside)
        .chain([format!("{indent}{close}")])
        .collect()
}

/// Both lists merged, by their longest common subsequence.
fn edits<'a>(old: &'a [String], new: &'a [String]) -> Vec<(Side, &'a str)> {
    let start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let end = old[start..]
        .iter()
        .rev()
        .zip(new[start..].iter().rev())
        .take_while(|(a, b)| a == b)
        .count();
    let (a, b) = (&old[start..old.len() - end], &new[start..new.len() - end]);
    let is_matched_up = a.len() * b.len() <= MAX_PAIRS;
    // For each pair of suffixes, how many lines they have in common.
    let mut common = vec![vec![0_u32; b.len() + 1]; if is_matched_up { a.len() + 1 } else { 0 }];
    for i in (0..common.len().saturating_sub(1)).rev() {
        for j in (0..b.len()).rev() {
            common[i][j] = if a[i] == b[j] {
                common[i + 1][j + 1] + 1
            } else {
                common[i + 1][j].max(common[i][j + 1])
            };
        }
    }
    let on = |side, lines: &'a [String]| lines.iter().map(move |line| (side, line.as_str()));
    let (mut edits, mut i, mut j): (Vec<_>, _, _) = (on(Side::Both, &old[..start]).collect(), 0, 0);
    while is_matched_up && i < a.len() && j < b.len() {
        let side = match () {
            () if a[i] == b[j] => Side::Both,
            () if common[i + 1][j] >= common[i][j + 1] => Side::Expected,
            () => Side::Actual,
        };
        edits.push((side, if side == Side::Actual { &b[j] } else { &a[i] }));
        i += usize::from(side != Side::Actual);
        j += usize::from(side != Side::Expected);
    }
    edits.extend(
        on(Side::Expected, &a[i..])
            .chain(on(Side::Actual, &b[j..]))
            .chain(on(Side::Both, &old[old.len() - end..])),
    );
    edits
}

#[cfg(test)]
mod tests {
    use super::{Side, edits};

    #[test]
    fn each_side_can_be_read_back_from_the_diff() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let [old, new] = [(); 2]
                .map(|()| (0..rng.usize(..8)).map(|_| rng.u8(..3).to_string()).collect::<Vec<_>>());
            let without = |other| {
                edits(&old, &new)
                    .into_iter()
                    .filter(|(side, _)| *side != other)
                    .map(|(_, line)| line)
                    .collect::<Vec<_>>()
            };
            assert_eq!(without(Side::Actual), old);
            assert_eq!(without(Side::Expected), new);
        }
    }
}
