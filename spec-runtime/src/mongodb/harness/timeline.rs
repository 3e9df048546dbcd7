//! What a driver's threads were doing when its case failed, and the events until then.

use std::sync::Arc;

use serde_json::Value;
use spec_core::table::Entry;
use spec_core::{ValuePath, one_line};

use crate::harness::Suite;
use crate::harness::report::source::place_of;
use crate::harness::report::style::{self, Colour, shorten};
use crate::mongodb::fixture::Checked;
use crate::mongodb::matching::extended;
use crate::mongodb::run::{Activity, Finished, Logged};

/// The most events shown. Those around the one at fault, or else the last, are kept.
const MAX_EVENTS: usize = 60;
const MAX_EVENT_WIDTH: usize = 160;

/// The verdict of a case, with all that explains a failure.
pub(super) fn with_timeline(suite: &Suite, entry: &Entry<'static>, finished: Finished) -> Checked {
    finished.verdict.map_err(|mut failure| {
        let lines = [
            thread_lines(&finished.threads, suite, entry),
            event_lines(&finished.events, failure.event),
        ];
        failure.appendix.extend(lines.concat());
        failure
    })
}

fn thread_lines(threads: &[Activity], suite: &Suite, entry: &Entry<'static>) -> Vec<String> {
    if threads.iter().all(|activity| activity.operation.is_none()) {
        return Vec::new();
    }
    let width = threads.iter().map(|activity| activity.thread.len()).max().unwrap_or(0);
    let place = |path: &ValuePath| {
        entry
            .fixture
            .map(|_| format!(", {path} at {}", place_of(suite, entry, path)))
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
    let has_colour = style::has_colour();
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
        lines.push(if !logged.is_checked() { Colour::Dim.paint(&line) } else { line });
    }
    lines
}
