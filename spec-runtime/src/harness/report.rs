//! Everything that the user reads about a failed case.

use std::env;
use std::io::{self, IsTerminal};
use std::sync::Arc;

use serde_json::Value;
use spec_core::table::Entry;
use spec_core::{Position, Step, ValuePath, one_line, root, server};

use super::suite::{Suite, case_path};
use crate::fixture::{Failure, Place};
use crate::run::{Activity, Logged};
use crate::value::extended;

/// The most events shown. Those around the one at fault, or else the last, are kept.
const MAX_EVENTS: usize = 60;
const MAX_EVENT_WIDTH: usize = 160;
const MAX_VALUE_WIDTH: usize = 2000;

pub(crate) fn render(
    suite: &Suite,
    entry: &Entry<'_>,
    failure: &Failure,
    events: &[Arc<Logged>],
    threads: &[Activity],
) -> String {
    let source = Source::of(suite, entry);
    let mut lines: Vec<String> = failure.headline.lines().map(one_line).collect();
    if let Some(source) = &source {
        let position = match &failure.place {
            Place::Case => source.locate(&case_path(entry)),
            Place::Value(path) => source.locate(path),
            #[cfg(feature = "server")]
            Place::Written(position) => *position,
        };
        lines.push(format!("  --> {}", source.show(position)));
    }
    if let Some(comparison) = &failure.comparison {
        lines.push(format!("  expected: {}", show_value(&comparison.expected)));
        lines.push(format!(
            "    actual: {}",
            comparison.actual.as_ref().map_or_else(|| "nothing".to_owned(), show_value)
        ));
    }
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
    lines.extend(thread_lines(threads, source.as_ref()));
    lines.extend(event_lines(events, failure.event));
    server::without_secrets(&lines.join("\n"))
}

/// The fixture as it was compiled in. Only a failure pays for parsing all of it.
struct Source<'a> {
    shown_path: String,
    entry: Entry<'a>,
    document: Value,
}

impl<'a> Source<'a> {
    fn of(suite: &Suite, entry: &Entry<'a>) -> Option<Self> {
        let shown_path = root::shown_file(suite.shown_root, entry.path);
        entry.fixture.map(|_| Self {
            shown_path,
            entry: *entry,
            document: crate::value::embedded::parse(entry.file_json),
        })
    }

    /// The position of the value at `path`, or of the deepest part of `path` that exists.
    fn locate(&self, path: &ValuePath) -> Position {
        let (mut value, mut index) = (&self.document, 0);
        for step in path.steps() {
            let at = match step {
                Step::Key(key) => value
                    .as_object()
                    .and_then(|object| object.keys().position(|known| known == key)),
                Step::Index(at) => value.get(at).map(|_| *at),
            };
            let (Some(at), children) = (at, children(value)) else { break };
            index += 1 + children[..at].iter().copied().map(count_values).sum::<usize>();
            value = children[at];
        }
        self.entry.position(index).unwrap_or(Position::START)
    }

    fn show(&self, position: Position) -> String {
        format!("{}:{position}", self.shown_path)
    }
}

fn children(value: &Value) -> Vec<&Value> {
    match value {
        Value::Array(items) => items.iter().collect(),
        Value::Object(object) => object.values().collect(),
        _ => Vec::new(),
    }
}

fn count_values(value: &Value) -> usize {
    1 + children(value).into_iter().map(count_values).sum::<usize>()
}

fn show_value(value: &Value) -> String {
    shorten(&extended::relaxed(value).to_string(), MAX_VALUE_WIDTH)
}

fn shorten(text: &str, width: usize) -> String {
    // Secrets go first, since half of one would not be recognised.
    let text = server::without_secrets(text);
    match text.char_indices().nth(width) {
        Some((end, _)) => one_line(&text[..end]) + "…",
        None => one_line(&text),
    }
}

fn thread_lines(threads: &[Activity], source: Option<&Source<'_>>) -> Vec<String> {
    if threads.iter().all(|activity| activity.operation.is_none()) {
        return Vec::new();
    }
    let width = threads.iter().map(|activity| activity.thread.len()).max().unwrap_or(0);
    let place = |path: &ValuePath| {
        source
            .map(|source| format!(", {path} at {}", source.show(source.locate(path))))
            .unwrap_or_default()
    };
    let line = |Activity { thread, operation }: &Activity| match operation {
        Some((name, path)) => format!("  {thread:width$}  in {}{}", one_line(name), place(path)),
        None => format!("  {thread:width$}  idle"),
    };
    ["\nthreads:".to_owned()].into_iter().chain(threads.iter().map(line)).collect()
}

fn event_lines(events: &[Arc<Logged>], at_fault: Option<usize>) -> Vec<String> {
    if events.is_empty() {
        return Vec::new();
    }
    let has_colour = io::stderr().is_terminal() && env::var_os("NO_COLOR").is_none();
    let at_fault_position = events.iter().position(|logged| Some(logged.index) == at_fault);
    let end = at_fault_position
        .map_or(events.len(), |index| (index + MAX_EVENTS / 4).max(MAX_EVENTS).min(events.len()));
    let shown = &events[end.saturating_sub(MAX_EVENTS)..end];
    let origin = |logged: &Logged| one_line(logged.source.unwrap_or(&logged.thread));
    let origin_width = shown.iter().map(|logged| origin(logged).len()).max().unwrap_or(0);
    let name_width = shown.iter().map(|logged| logged.event.name.len()).max().unwrap_or(0);

    let part = if shown.len() < events.len() {
        format!("{} of {}; ", shown.len(), events.len())
    } else {
        String::new()
    };
    let mut lines = vec![format!(
        "\nevents ({part}ignored ones {}):",
        if has_colour { "dimmed" } else { "marked -" }
    )];
    for logged in shown {
        let mark = match (at_fault == Some(logged.index), !logged.is_checked()) {
            (true, _) => '>',
            (false, true) if !has_colour => '-',
            (false, _) => ' ',
        };
        let field = |(name, value): (&String, &Value)| match value {
            Value::String(text) => format!("{name}={text}"),
            other => format!("{name}={}", extended::relaxed(other)),
        };
        let fields = shorten(
            &logged.event.fields.iter().map(field).collect::<Vec<_>>().join(" "),
            MAX_EVENT_WIDTH,
        );
        let (index, name, time) = (
            logged.index,
            logged.event.name,
            format!("+{:.1}ms", logged.at.as_secs_f64() * 1000.0),
        );
        let line = format!(
            "{mark} {index:>2}  {time:>9}  {:origin_width$}  {name:name_width$}  {fields}",
            origin(logged)
        );
        lines.push(if !logged.is_checked() && has_colour {
            format!("\x1b[2m{line}\x1b[0m")
        } else {
            line
        });
    }
    lines
}
