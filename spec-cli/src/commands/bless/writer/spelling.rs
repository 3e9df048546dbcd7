//! How new entries and their parts are written.

use serde_json::{Value, json};
use spec_core::protocol::data_pin::DataPin;
use spec_planner::known::{Entry, Expected, Pins};
use spec_planner::read::{self, Syntax};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    Block,
    /// YAML between brackets, on one line.
    Flow,
    /// JSON on one line.
    Json,
    JsonLines,
}

/// Whether `entry` lacks one thing, so that its list has the pin and its test has none.
fn shared_pin(entry: &Entry) -> Option<&DataPin> {
    match entry.data_pins() {
        [pin] if pin.kind == DataPin::UNSUPPORTED && pin.case.is_empty() => Some(pin),
        _ => None,
    }
}

fn pin(DataPin { at, kind, got, within, any_order, case }: &DataPin) -> Value {
    let text = |text: &String| (!text.is_empty()).then(|| json!(text));
    object([
        ("at", text(at)),
        ("kind", text(kind)),
        ("got", text(got)),
        ("within", text(within)),
        ("any_order", (!any_order.is_empty()).then(|| json!(any_order))),
        ("case", text(case)),
    ])
}

fn object<const N: usize>(fields: [(&str, Option<Value>); N]) -> Value {
    fields.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
}

fn names(all: impl IntoIterator<Item = impl ToString>) -> Option<Value> {
    let names = Vec::from_iter(all.into_iter().map(|name| name.to_string()));
    (!names.is_empty()).then(|| names.into())
}

/// The member of `tests` for `entry`: its name, or its name as the key of its pins.
pub(super) fn listed(entry: &Entry) -> (Option<String>, Value) {
    let pins = match entry.listing.as_ref().map(|listing| &listing.pins) {
        Some(Pins::Sentences(pins)) => Vec::from_iter(pins.iter().map(|own| json!(own))),
        Some(Pins::Data(pins)) if shared_pin(entry).is_none() => pins.iter().map(pin).collect(),
        _ => return (None, json!(entry.test)),
    };
    (Some(entry.test.clone()), <[_; 1]>::try_from(pins).map_or_else(Value::from, |[pin]| pin))
}

/// The keys of the element for `entry`, but for `tests` and `except`. Entries that are alike in these,
/// and in whether they have pins of their own, are written as one list.
pub(super) fn heading(entry: &Entry) -> Value {
    let Entry { test, reason, message, servers, when, labels, seen_on, listing, .. } = entry;
    let cause = listing.as_ref().and_then(|listing| listing.cause.as_ref());
    let reason_key = if entry.expected == Expected::Skip { "skip" } else { "expect_fail" };
    object([
        ("test", listing.is_none().then(|| json!(test))),
        ("cause", cause.map(|cause| json!(cause))),
        (reason_key, (Some(reason) != cause).then(|| json!(reason))),
        ("message", message.as_deref().map(Value::from)),
        ("pin", shared_pin(entry).map(pin)),
        ("servers", servers.as_ref().and_then(|own| serde_json::from_str(&own.to_json()).ok())),
        ("when", when.as_ref().map(|when| when.to_string().into())),
        ("labels", names(labels)),
        ("seen_on", names(seen_on)),
    ])
}

/// The element of `cases` for `entries`, which have one [`heading`].
pub(super) fn element(entries: &[&Entry]) -> Value {
    let mut element = heading(entries[0]);
    let tests = entries.iter().map(|entry| listed(entry));
    match listed(entries[0]) {
        _ if entries[0].listing.is_none() => {}
        (None, _) => element["tests"] = tests.map(|(_, name)| name).collect(),
        _ => element["tests"] = tests.filter_map(|(name, pins)| Some((name?, pins))).collect(),
    }
    if let Some(except) = names(entries.iter().flat_map(|entry| &entry.except)) {
        element["except"] = except;
    }
    element
}

/// A member of a collection, with its key or its dash. Its lines are not indented.
pub(super) fn member((key, value): &(Option<String>, Value), style: Style) -> String {
    let indented = |lines: String| lines.replace('\n', "\n  ").replace("\n  \n", "\n\n");
    let members =
        |value: &Value| Vec::from_iter(members(value).iter().map(|own| member(own, style)));
    let spelt = match (style, key.as_deref(), value) {
        (Style::JsonLines, ..) => format!("{value:#}"),
        (Style::Json, ..) | (_, Some("servers"), _) => value.to_string(),
        (Style::Block, Some(_), Value::String(text)) => lines_of_text(text),
        (_, _, Value::String(text)) => scalar(text, style),
        // A pin is on one line, and so are the few names of `labels` and `seen_on`.
        (Style::Block, key, Value::Array(_) | Value::Object(_))
            if !matches!(key, Some("labels" | "seen_on")) && value.get("kind").is_none() =>
        {
            let first = if key.is_some() { "\n" } else { "" };
            indented(format!("{first}{}", members(value).join("\n")))
        }
        (Style::Block, ..) => member(&(None, value.clone()), Style::Flow),
        (Style::Flow, _, Value::Array(_)) => format!("[{}]", members(value).join(", ")),
        (Style::Flow, _, Value::Object(_)) => format!("{{ {} }}", members(value).join(", ")),
        (Style::Flow, ..) => value.to_string(),
    };
    match (key, style) {
        (None, Style::Block) => format!("- {spelt}"),
        (None, _) => spelt,
        (Some(key), Style::Json | Style::JsonLines) => format!("{}: {spelt}", json!(key)),
        (Some(key), _) => {
            format!("{key}:{}{spelt}", if spelt.starts_with('\n') { "" } else { " " })
        }
    }
}

fn members(collection: &Value) -> Vec<(Option<String>, Value)> {
    match collection {
        Value::Object(all) => {
            all.iter().map(|(key, own)| (Some(key.clone()), own.clone())).collect()
        }
        _ => collection.as_array().into_iter().flatten().map(|own| (None, own.clone())).collect(),
    }
}

/// `text` as the value of a key, on several lines if it has them.
fn lines_of_text(text: &str) -> String {
    let line = |line: &str| format!("\n{}{line}", if line.is_empty() { "" } else { "  " });
    let header = if text.ends_with('\n') { "|" } else { "|-" };
    let block = header.to_owned() + &String::from_iter(text.lines().map(line));
    let is_block = text.contains('\n') && text.split('\n').all(is_printable);
    if is_block && reads_as(&format!("key: {block}\n"), text) {
        block
    } else {
        scalar(text, Style::Block)
    }
}

fn reads_as(yaml: &str, text: &str) -> bool {
    read::bytes(yaml.as_bytes(), Syntax::Yaml).is_ok_and(|read| read.text("key") == Some(text))
}

fn is_printable(text: &str) -> bool {
    spec_core::one_line(text) == text
        && !text.contains(['\u{2028}', '\u{2029}', '\u{feff}', '\u{fffe}', '\u{ffff}'])
}

/// `text` with the lightest quoting that YAML reads back as it.
pub(super) fn scalar(text: &str, style: Style) -> String {
    let reads_back = |spelling: &String| {
        let pair = format!("key: {spelling}");
        is_printable(text)
            && reads_as(&if style == Style::Block { pair } else { format!("{{ {pair} }}") }, text)
    };
    let escape = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        '\n' => "\\n".to_owned(),
        _ if is_printable(&character.to_string()) => character.to_string(),
        _ => format!("\\u{:04x}", u32::from(character)),
    };
    let spellings = [text.to_owned(), format!("'{}'", text.replace('\'', "''"))];
    let escaped = || format!("\"{}\"", text.chars().map(escape).collect::<String>());
    spellings.into_iter().find(reads_back).unwrap_or_else(escaped)
}
