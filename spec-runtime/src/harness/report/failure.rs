//! A failure, written like a compiler's error.

use spec_core::table::Entry;
use spec_core::{PathStep, one_line};

use super::diff;
use super::source::{case_path, place_in_fixture, place_of};
use super::style::{Colour, Escapes, shorten};
use crate::failure::{ComparedAs, Comparison, Failure, Place};
use crate::harness::suite::Suite;
use crate::json::packed::Json;

const MAX_VALUE_WIDTH: usize = 2000;
const MAX_BYTES: usize = 24;
const MAX_INPUT_WIDTH: usize = 300;
const MAX_INPUT_LINES: usize = 10;

/// How much of a panic an explanation gives.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Panics {
    /// Only the first line, since the panic hook has printed the rest.
    FirstLine,
    /// Every line, and the place in the source.
    Whole,
}

pub(crate) fn render(suite: &Suite, entry: &Entry<'static>, failure: &Failure) -> String {
    let mut lines = explanation_lines(suite, entry, failure, Panics::FirstLine);
    lines.extend(failure.appendix.iter().cloned());
    spec_core::without_secrets(&lines.join("\n"))
}

/// Each thing that is wrong with the case, and then the case's input.
pub(super) fn explanation_lines(
    suite: &Suite,
    entry: &Entry<'static>,
    failure: &Failure,
    panics: Panics,
) -> Vec<String> {
    let mut lines = finding_lines(suite, entry, failure, panics);
    for later in &failure.later {
        lines.push(String::new());
        lines.extend(finding_lines(suite, entry, later, panics));
    }
    if suite.is_function {
        lines.extend(input_lines(suite, entry, failure));
    }
    lines
}

/// What is wrong, where, and what to do.
fn finding_lines(
    suite: &Suite,
    entry: &Entry<'static>,
    failure: &Failure,
    panics: Panics,
) -> Vec<String> {
    // A line end from a fixture or an error must not start a line that reads as the test runner's own.
    let mut lines = match failure.place {
        Place::Value(_) => vec![one_line(&failure.headline)],
        Place::Case => {
            let margin = |index| if index == 0 { "" } else { "  | " };
            failure
                .headline
                .lines()
                .enumerate()
                .map(|(index, line)| margin(index).to_owned() + &one_line(line))
                .collect()
        }
    };
    if panics == Panics::Whole {
        lines.extend(failure.rest_of_panic.lines().map(|line| format!("  | {}", one_line(line))));
        let site = failure.panic_site.iter();
        lines.extend(site.map(|site| format!("  --> {}:{}: the panic", site.file, site.position)));
    }
    if let Some((file, position)) = place_in_fixture(suite, entry, failure) {
        lines.push(format!("  --> {file}:{position}"));
        if failure.file.is_some() {
            lines.push(format!("  --> {}: the case", place_of(suite, entry, &case_path(entry))));
        }
        let input = failure
            .input
            .iter()
            .filter(|input| !matches!(&failure.place, Place::Value(path) if path == *input));
        lines.extend(
            input.map(|input| format!("  --> {}: given {input}", place_of(suite, entry, input))),
        );
    }
    lines.extend(failure.comparison.iter().flat_map(comparison_lines));
    lines.extend(
        failure
            .notes
            .iter()
            .flat_map(|note| note.lines())
            .map(|line| format!("  = {}", one_line(line))),
    );
    if failure.is_unsupported {
        lines.push(format!(
            "  = to ignore this one case, add to the attribute: skip({:?} = \"reason\")",
            entry.name
        ));
    }
    lines
}

/// Where two binary values first differ, and the bytes from there.
fn byte_lines(expected: &[u8], actual: &[u8]) -> Vec<String> {
    let offset = expected.iter().zip(actual).take_while(|(a, b)| a == b).count();
    let from_there = |bytes: &[u8]| {
        let shown: String =
            bytes[offset..].iter().take(MAX_BYTES).map(|byte| format!(" {byte:02x}")).collect();
        shown + if bytes.len() > offset + MAX_BYTES { " …" } else { " (end)" }
    };
    vec![
        format!(
            "  the bytes differ from offset {offset}; {} were expected, and {} came",
            expected.len(),
            actual.len()
        ),
        format!("  expected:{}", Colour::Red.paint(&from_there(expected))),
        format!("    actual:{}", Colour::Green.paint(&from_there(actual))),
    ]
}

fn comparison_lines(
    Comparison { expected, actual, wholes, compared_as }: &Comparison,
) -> Vec<String> {
    let wholes = match compared_as {
        ComparedAs::Values => wholes,
        ComparedAs::Custom => &None,
        ComparedAs::Bytes(expected, actual) => return byte_lines(expected, actual),
    };
    if let Some(diff) =
        actual.as_ref().and_then(|actual| diff::of(expected, actual).filter(|_| wholes.is_some()))
    {
        return diff;
    }
    let escapes = Escapes::to_tell_apart(expected, actual.as_deref().unwrap_or_default());
    let shown = |value: &str| escapes.shorten(value, MAX_VALUE_WIDTH);
    let actual_text = actual.as_deref().map_or_else(|| "nothing".to_owned(), shown);
    let plain = [
        format!("  expected: {}", Colour::Red.paint(&shown(expected))),
        format!("    actual: {}", Colour::Green.paint(&actual_text)),
    ];
    let around = wholes.as_ref().and_then(|(expected, actual)| diff::of(expected, actual));
    plain.into_iter().chain(around.unwrap_or_default()).collect()
}

/// The case, but for the key that is at fault.
fn input_lines(suite: &Suite, entry: &Entry<'static>, failure: &Failure) -> Vec<String> {
    let (case, depth) = (Json(entry.case_json), case_path(entry).steps().len());
    let at_fault = match &failure.place {
        Place::Value(path) if failure.comparison.is_some() && failure.file.is_none() => {
            path.steps().get(depth)
        }
        _ => None,
    };
    let line = |(step, value): &(PathStep, Json<'_>)| match step {
        PathStep::Key(key) if Some(step) != at_fault => Some(format!(
            "  {}",
            shorten(&format!("{key}: {}", value.as_written()), MAX_INPUT_WIDTH)
        )),
        _ => None,
    };
    let lines: Vec<_> = match case.is_object() {
        true => case.children().iter().filter_map(line).collect(),
        false if case.0.is_empty() => {
            let source =
                String::from_utf8_lossy(entry.fixture.map_or(&[], |index| suite.sources[index]));
            let mut lines = source
                .split_terminator('\n')
                .map(|line| format!("  {}", shorten(line, MAX_INPUT_WIDTH)));
            let first: Vec<_> = lines.by_ref().take(MAX_INPUT_LINES).collect();
            first.into_iter().chain(lines.next().map(|_| "  …".to_owned())).collect()
        }
        false => vec![format!("  {}", shorten(&case.as_written(), MAX_INPUT_WIDTH))],
    };
    (!lines.is_empty()).then(|| "\ncase:".to_owned()).into_iter().chain(lines).collect()
}

/// The headline, as it reads wherever the case moves in its file.
pub(super) fn headline_within_case(entry: &Entry<'static>, failure: &Failure) -> String {
    let own_path =
        entry.case_index.filter(|_| failure.file.is_none()).map(|_| case_path(entry).to_string());
    match own_path.and_then(|path| failure.headline.strip_prefix(&path)) {
        Some(rest) if rest.starts_with(' ') => format!("the case{rest}"),
        Some(rest) => rest.trim_start_matches('.').to_owned(),
        None => failure.headline.clone(),
    }
}

/// The text, besides its pin, that the `message` of a known file can be taken from.
pub(super) fn message(entry: &Entry<'static>, failure: &Failure) -> String {
    let actual = failure.comparison.as_ref().and_then(|comparison| comparison.actual.as_ref());
    let actual = actual.map(|actual| format!("; actual: {actual}")).unwrap_or_default();
    let summary =
        format!("{}{actual} {}", headline_within_case(entry, failure), failure.rest_of_panic);
    let comparison = failure.comparison.as_ref().map(|Comparison { expected, actual, .. }| {
        format!("expected: {expected} actual: {}", actual.as_deref().unwrap_or("nothing"))
    });
    let parts = [spec_core::without_secrets(&summary), failure.headline.clone()];
    let parts = parts.into_iter().chain(comparison).chain(failure.notes.iter().cloned());
    parts.collect::<Vec<_>>().join("\n|\n")
}
