//! Guesses where the cases are, in a file that would otherwise be one case.

use spec_core::table::CASES_KEY;

use crate::read::node::{Node, write_json_string};

/// The keys that usually describe a case.
pub(super) const DESCRIPTIONS: [&str; 6] =
    ["description", "name", "comment", "desc", "title", "id"];

/// A selector for `document`, if it plainly holds cases that would not be tests by default.
pub fn likely_selector(document: &Node) -> Option<String> {
    let within = match (document.items(), document.get(CASES_KEY).and_then(Node::items)) {
        (Some(items), _) => elements(items, 2),
        (None, Some(_)) => {
            arrays(&[document]).filter(|way| way.starts_with('[') && way.contains("'tests'"))
        }
        (None, None) => {
            arrays(&[document]).or_else(|| undescribed_arrays(document)).or_else(|| map(document))
        }
    };
    Some(format!("${}", within?))
}

/// Whether `nodes` are two or more objects that have a key in common, as cases do.
fn are_alike<'a>(nodes: impl Iterator<Item = &'a Node>) -> bool {
    let nodes: Vec<_> = nodes.collect();
    let keys = nodes.first().and_then(|first| first.entries()).unwrap_or_default();
    nodes.len() >= 2 && keys.iter().any(|(key, _)| nodes.iter().all(|node| node.get(key).is_some()))
}

/// The way into a document that is nothing but arrays of objects and a few scalars.
fn undescribed_arrays(document: &Node) -> Option<String> {
    let collections = document
        .entries()?
        .iter()
        .filter(|(_, value)| value.items().is_some() || value.entries().is_some());
    let keys: Vec<_> = collections.map(|(key, _)| key.as_str()).collect();
    let holds_cases = |key: &&str| {
        !document.list(key).is_empty()
            && document.list(key).iter().all(|item| item.entries().is_some())
    };
    let are_cases = keys.len() >= 2
        && keys.iter().all(holds_cases)
        && are_alike(keys.iter().flat_map(|key| document.list(key)));
    are_cases.then(|| format!("{}[*]", member(&keys)))
}

/// The way into an object that has a case under each key: the document, or one of its values.
fn map(document: &Node) -> Option<String> {
    let holds_cases =
        |node: &Node| are_alike(node.entries().unwrap_or_default().iter().map(|(_, case)| case));
    if holds_cases(document) {
        return Some(".*".to_owned());
    }
    let maps = document.entries()?.iter().filter(|(_, value)| holds_cases(value));
    let keys: Vec<_> = maps.map(|(key, _)| key.as_str()).collect();
    (!keys.is_empty()).then(|| format!("{}.*", member(&keys)))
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
    // Elements that are not objects are commentary. A filter on a key that every object has leaves them
    // out.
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
            let quoted = keys.iter().map(|key| {
                let mut json = String::new();
                write_json_string(key, &mut json);
                format!("'{}'", json[1..json.len() - 1].replace('\'', "\\'"))
            });
            format!("[{}]", quoted.collect::<Vec<_>>().join(","))
        }
    }
}
