//! Guesses where the cases are, in a file that would otherwise be one case.

use spec_core::table::CASES_KEY;

use crate::read::node::Node;

/// The keys that usually describe a case.
const DESCRIPTIONS: [&str; 6] = ["description", "name", "comment", "desc", "title", "id"];

/// A selector for `document`, if it is one case by default but plainly holds many.
pub fn likely_selector(document: &Node) -> Option<String> {
    if document.get(CASES_KEY).and_then(Node::items).is_some() {
        return None;
    }
    match document.items() {
        Some(items) => Some(format!("${}", elements(items, 2)?)),
        None => Some(format!("${}", arrays(&[document])?)),
    }
}

/// The way into `items`, if at least `fewest` are objects.
fn elements(items: &[Node], fewest: usize) -> Option<String> {
    let objects: Vec<&Node> = items.iter().filter(|item| item.entries().is_some()).collect();
    let within = arrays(&objects).filter(|_| objects.len() == items.len());
    if objects.len() < fewest && within.is_none() {
        return None;
    }
    if objects.len() == items.len() {
        return Some(format!("[*]{}", within.unwrap_or_default()));
    }
    // What is not an object is commentary. A key that every object has tells them apart.
    let mut keys = objects.first()?.entries()?.iter().map(|(key, _)| key.as_str());
    let shared = keys.find(|key| objects.iter().all(|object| object.get(key).is_some()))?;
    Some(format!("[?@{}]", member(&[shared])))
}

/// The way into the arrays of described objects that each of `parents` has.
fn arrays(parents: &[&Node]) -> Option<String> {
    let holds_cases = |value: &Node| {
        value.items().is_some_and(|items| {
            !items.is_empty() && items.iter().all(|item| item.has_any(&DESCRIPTIONS))
        })
    };
    let entries = parents.first()?.entries()?.iter();
    let keys: Vec<&str> = entries
        .map(|(key, _)| key.as_str())
        .filter(|key| parents.iter().all(|parent| parent.get(key).is_some_and(holds_cases)))
        .collect();
    let cases: usize =
        parents.iter().flat_map(|parent| keys.iter().map(|key| parent.list(key).len())).sum();
    (cases >= 2).then(|| format!("{}[*]", member(&keys)))
}

fn member(keys: &[&str]) -> String {
    let is_plain = |key: &str| {
        key.starts_with(char::is_alphabetic) && key.chars().all(|c| c.is_alphanumeric() || c == '_')
    };
    match keys {
        [key] if is_plain(key) => format!(".{key}"),
        _ => {
            let quoted = keys
                .iter()
                .map(|key| format!("'{}'", key.replace('\\', "\\\\").replace('\'', "\\'")));
            format!("[{}]", quoted.collect::<Vec<_>>().join(","))
        }
    }
}
