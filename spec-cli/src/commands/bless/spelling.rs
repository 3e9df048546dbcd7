//! How an entry is written.

use serde_json::{Map, Value};
use spec_planner::known::{Entry, Expected};
use spec_planner::read::{self, Syntax};

pub(super) fn reason_key(entry: &Entry) -> &'static str {
    if entry.expected == Expected::Skip { "skip" } else { "expect_fail" }
}

/// The entry as YAML. `reason_lines`, if there are any, are its reason as a person wrote it.
pub(super) fn yaml(entry: &Entry, indent: &str, reason_lines: &[String]) -> Vec<String> {
    let Entry { test, reason, message, servers, when, except, .. } = entry;
    let indented = |lines: Vec<String>| {
        lines.into_iter().map(|line| if line.is_empty() { line } else { format!("{indent}{line}") })
    };
    let reason = match reason_lines {
        [] => indented(keyed_text(reason_key(entry), reason)).collect(),
        written => written.to_vec(),
    };
    let mut rest =
        Vec::from_iter(message.iter().map(|message| format!("  message: {}", scalar(message))));
    rest.extend(servers.iter().map(|servers| format!("  servers: {}", servers.to_json())));
    rest.extend(when.iter().map(|when| format!("  when: {}", scalar(&when.to_string()))));
    rest.extend((!except.is_empty()).then(|| "  except:".to_owned()));
    rest.extend(except.iter().map(|test| format!("    - {}", scalar(test))));
    indented(vec![format!("- test: {}", scalar(test))])
        .chain(reason)
        .chain(indented(rest))
        .collect()
}

pub(super) fn json(entry: &Entry) -> Value {
    let Entry { test, reason, message, servers, when, except, .. } = entry;
    let fields = [
        ("test", Some(test.as_str().into())),
        (reason_key(entry), Some(reason.as_str().into())),
        ("message", message.as_deref().map(Value::from)),
        (
            "servers",
            servers.as_ref().and_then(|servers| serde_json::from_str(&servers.to_json()).ok()),
        ),
        ("when", when.as_ref().map(|when| when.to_string().into())),
        ("except", (!except.is_empty()).then(|| except.clone().into())),
    ];
    fields
        .into_iter()
        .filter_map(|(key, value)| Some((key.to_owned(), value?)))
        .collect::<Map<_, _>>()
        .into()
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
