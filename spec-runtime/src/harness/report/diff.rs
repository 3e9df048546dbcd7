//! A line diff of two long texts or large values.
//!
//! It is written here because every user would compile a diff crate, and the cold start has no time to spare.

use spec_core::PathStep;

use super::style::{Colour, Escapes};
use crate::json::packed::Json;

/// A value that is longer than this is hard to compare by eye.
const LONG: usize = 80;
/// The unchanged lines that are shown beside a change.
const CONTEXT: usize = 3;
const MAX_LINES: usize = 120;
const MAX_LINE_WIDTH: usize = 400;
/// The most lines of one side that are shown in a row, so that the other side is shown too.
const MAX_RUN: usize = 40;
/// After this many changed lines, the rest is not matched up. Far fewer are shown.
const MAX_CHANGES: usize = 1000;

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
    let mut run = 0;
    for (index, (side, text)) in edits.iter().enumerate() {
        run = if index > 0 && edits[index - 1].0 == *side { run + 1 } else { 0 };
        // A line may differ from its counterpart only by a character that cannot be seen.
        let escapes = if *side == Side::Both { Escapes::Stray } else { Escapes::All };
        let line = |mark| format!("  {mark} {}", escapes.shorten(text, MAX_LINE_WIDTH));
        match side {
            _ if lines.len() > MAX_LINES => {
                lines.push("    …".to_owned());
                break;
            }
            Side::Expected | Side::Actual if run == MAX_RUN => lines.push("    …".to_owned()),
            Side::Expected | Side::Actual if run > MAX_RUN => {}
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
    let children: Vec<_> = (json.children().into_iter())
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
    let children = spec_core::sorted_by_text(children, |(label, _)| label);
    let (open, close, deeper) = (&json.0[..1], &json.0[json.0.len() - 1..], format!("{indent}  "));
    let inside = children.iter().flat_map(|(label, child)| value_lines(*child, &deeper, label));
    [format!("{indent}{label}{open}")]
        .into_iter()
        .chain(inside)
        .chain([format!("{indent}{close}")])
        .collect()
}

/// Both lists merged with the fewest changes, by Myers's algorithm.
fn edits<'a>(old: &'a [String], new: &'a [String]) -> Vec<(Side, &'a str)> {
    /// How far into each list a path has come, and the change and the path in the round before that led there.
    #[derive(Clone, Copy)]
    struct Path {
        old: usize,
        new: usize,
        from: Option<(Side, usize)>,
    }
    let slide = |path: Path| {
        let same = old[path.old..].iter().zip(&new[path.new..]).take_while(|(a, b)| a == b).count();
        Path { old: path.old + same, new: path.new + same, ..path }
    };
    let progress = |path: &Option<Path>| path.map(|path| path.old + path.new);
    // Round `n` holds the furthest path with `n` changes, for each number of those that are removals.
    let mut rounds = vec![vec![Some(slide(Path { old: 0, new: 0, from: None }))]];
    let mut best = loop {
        let last = &rounds[rounds.len() - 1];
        let best = (0..last.len()).max_by_key(|index| progress(&last[*index])).unwrap_or(0);
        if progress(&last[best]) == Some(old.len() + new.len()) || rounds.len() > MAX_CHANGES {
            break best;
        }
        let next = |index: usize| {
            let after = |side, from: usize| {
                let Path { old: i, new: j, .. } = (*last.get(from)?)?;
                let (i, j) = if side == Side::Expected { (i + 1, j) } else { (i, j + 1) };
                (i <= old.len() && j <= new.len()).then_some(Path {
                    old: i,
                    new: j,
                    from: Some((side, from)),
                })
            };
            let removal = index.checked_sub(1).and_then(|from| after(Side::Expected, from));
            [removal, after(Side::Actual, index)]
                .into_iter()
                .max_by_key(progress)
                .flatten()
                .map(slide)
        };
        rounds.push((0..=last.len()).map(next).collect());
    };
    let on = |side, lines: &'a [String]| lines.iter().rev().map(move |line| (side, line.as_str()));
    let mut edits = Vec::new();
    for (number, round) in rounds.iter().enumerate().rev() {
        let path = round[best].expect("each path comes from one that exists");
        if number + 1 == rounds.len() {
            edits.extend(
                on(Side::Actual, &new[path.new..]).chain(on(Side::Expected, &old[path.old..])),
            );
        }
        let Some((side, from)) = path.from else {
            edits.extend(on(Side::Both, &old[..path.old]));
            break;
        };
        let before = rounds[number - 1][from].expect("each path comes from one that exists");
        edits.extend(on(
            Side::Both,
            &old[before.old + usize::from(side == Side::Expected)..path.old],
        ));
        edits
            .push((side, if side == Side::Expected { &old[before.old] } else { &new[before.new] }));
        best = from;
    }
    edits.reverse();
    // Within one change, what was expected comes first.
    let mut ordered = Vec::with_capacity(edits.len());
    for change in edits.split_inclusive(|(side, _)| *side == Side::Both) {
        for wanted in [Side::Expected, Side::Actual, Side::Both] {
            ordered.extend(change.iter().filter(|(side, _)| *side == wanted));
        }
    }
    ordered
}

#[cfg(test)]
mod tests {
    use super::{Side, edits};

    #[test]
    fn changes_that_are_far_apart_are_two_hunks() {
        let text = |mark: &str| {
            let line =
                |number| format!("line {number}{}\n", if number % 5000 == 10 { mark } else { "" });
            serde_json::Value::from((0..10_000).map(line).collect::<String>()).to_string()
        };
        let diff = super::of(&text(""), &text("!")).unwrap();
        let changed: Vec<_> = diff[1..].iter().filter(|line| !line.starts_with("    ")).collect();
        assert_eq!(changed, ["  - line 10", "  + line 10!", "  - line 5010", "  + line 5010!"]);
    }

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
