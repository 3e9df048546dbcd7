//! How an entry is written.

use serde_json::{Value, json};
use spec_planner::known::{Entry, Expected};
use spec_planner::read::{self, Syntax};

use super::member::Member;

pub(super) fn reason_key(entry: &Entry) -> &'static str {
    if entry.expected == Expected::Skip { "skip" } else { "expect_fail" }
}

/// The block that has `members`, of which `first` is not removed, as YAML. `reason_lines`, if there
/// are any, are its reason as a person wrote it.
pub(super) fn yaml(
    first: &Entry,
    members: &[Member],
    indent: &str,
    reason_lines: &[String],
) -> Vec<String> {
    let Entry { test, reason, message, servers, when, except, listing, .. } = first;
    let line = |key: &str, text: &str| format!("  {key}: {}", scalar(text));
    let cause = listing.as_ref().and_then(|listing| listing.cause.as_ref());
    let mut lines = Vec::from_iter(
        listing.is_none().then(|| line("test", test)).or(cause.map(|cause| line("cause", cause))),
    );
    match reason_lines {
        [] if Some(reason) == cause => {}
        [] => lines.extend(keyed_text(reason_key(first), reason)),
        written => lines.extend(
            written.iter().map(|line| line.strip_prefix(indent).unwrap_or(line).to_owned()),
        ),
    }
    lines.extend(message.iter().map(|message| line("message", message)));
    lines.extend(servers.iter().map(|servers| format!("  servers: {}", servers.to_json())));
    lines.extend(when.iter().map(|when| line("when", &when.to_string())));
    lines.extend((!except.is_empty()).then(|| "  except:".to_owned()));
    lines.extend(except.iter().map(|test| format!("    - {}", scalar(test))));
    if listing.is_some() {
        lines.push("  tests:".to_owned());
        lines.extend(listed_tests(members).into_iter().map(|line| format!("    {line}")));
    }
    lines[0].replace_range(..1, "-");
    lines
        .into_iter()
        .map(|line| if line.is_empty() { line } else { format!("{indent}{line}") })
        .collect()
}

fn pins(entry: &Entry) -> &[String] {
    entry.listing.as_ref().map_or(&[], |listing| &listing.pins)
}

/// A list of names or, if any test has a pin, a map from each name to its pins.
fn listed_tests(members: &[Member]) -> Vec<String> {
    let has_pins =
        members.iter().any(|member| !member.is_removed && !pins(&member.entry).is_empty());
    let mut lines = Vec::new();
    for Member { entry, comments, is_removed } in members {
        lines.extend(comments.iter().cloned());
        let test = &entry.test;
        match pins(entry) {
            _ if *is_removed => {}
            [] if !has_pins => lines.push(format!("- {test}")),
            [pin] => lines.push(format!("{test}: {}", scalar(pin))),
            all => lines.extend(
                [format!("{test}:")]
                    .into_iter()
                    .chain(all.iter().map(|pin| format!("  - {}", scalar(pin)))),
            ),
        }
    }
    lines
}

/// The block that has `entries`, of which there is at least one, as JSON.
pub(super) fn json(entries: &[&Entry]) -> Value {
    let Entry { test, reason, message, servers, when, except, listing, .. } = entries[0];
    let cause = listing.as_ref().and_then(|listing| listing.cause.as_ref());
    let tests = || match entries.iter().all(|entry| pins(entry).is_empty()) {
        true => entries.iter().map(|entry| json!(entry.test)).collect(),
        false => entries.iter().map(|entry| (entry.test.clone(), json!(pins(entry)))).collect(),
    };
    let fields = [
        ("test", listing.is_none().then(|| json!(test))),
        ("cause", cause.map(|cause| json!(cause))),
        (reason_key(entries[0]), (Some(reason) != cause).then(|| json!(reason))),
        ("message", message.as_deref().map(Value::from)),
        (
            "servers",
            servers.as_ref().and_then(|servers| serde_json::from_str(&servers.to_json()).ok()),
        ),
        ("when", when.as_ref().map(|when| when.to_string().into())),
        ("except", (!except.is_empty()).then(|| json!(except))),
        ("tests", listing.is_some().then(tests)),
    ];
    fields.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
}

/// `key` with `text`, which stays on several lines if it has them.
fn keyed_text(key: &str, text: &str) -> Vec<String> {
    let header = format!("  {key}: {}", if text.ends_with('\n') { "|" } else { "|-" });
    let body = text
        .lines()
        .map(|line| if line.is_empty() { String::new() } else { format!("    {line}") });
    let block: Vec<_> = [header].into_iter().chain(body).collect();
    let reads_back = || {
        let read = read::bytes((block.join("\n") + "\n").as_bytes(), Syntax::Yaml);
        text.split('\n').all(is_printable) && read.is_ok_and(|read| read.text(key) == Some(text))
    };
    if text.contains('\n') && reads_back() {
        block
    } else {
        vec![format!("  {key}: {}", scalar(text))]
    }
}

fn is_printable(text: &str) -> bool {
    spec_core::one_line(text) == text
        && !text.contains(['\u{2028}', '\u{2029}', '\u{feff}', '\u{fffe}', '\u{ffff}'])
}

/// `text` with the lightest quoting that YAML reads back as it.
fn scalar(text: &str) -> String {
    let reads_back = |spelling: &String| {
        let read = read::bytes(format!("key: {spelling}").as_bytes(), Syntax::Yaml);
        is_printable(text) && read.is_ok_and(|read| read.text("key") == Some(text))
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
