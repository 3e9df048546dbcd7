//! Reads the plain values of a `known` file.

use spec_core::protocol::pin::GAP;
use spec_core::suggest;

use crate::read::ReadError;
use crate::read::node::Node;

/// The elements of the list of `what` under `key`, which may be left out.
pub(super) fn items<'a>(node: &'a Node, key: &str, what: &str) -> Result<&'a [Node], ReadError> {
    let Some(list) = node.get(key) else { return Ok(&[]) };
    list.items().ok_or_else(|| ReadError::at(list, format!("`{key}` must be a list of {what}")))
}

pub(super) fn pinned_text(node: &Node, what: &str) -> Result<String, ReadError> {
    let message = text(node, what)?;
    if message.chars().all(|c| c == GAP || c.is_whitespace()) {
        return Err(ReadError::at(node, format!("this {what} would match any failure; remove it")));
    }
    Ok(message)
}

pub(super) fn text(node: &Node, what: &str) -> Result<String, ReadError> {
    let text = node.as_str().filter(|text| !text.trim().is_empty());
    text.map(str::to_owned).ok_or_else(|| {
        ReadError::at(node, format!("{what} must be text that is not empty; write it in quotes"))
    })
}

pub(super) fn check_keys(node: &Node, known: &[&str]) -> Result<(), ReadError> {
    match node.entries().unwrap_or_default().iter().find(|(key, _)| !known.contains(&key.as_str()))
    {
        Some((key, value)) => Err(ReadError::at(
            value,
            format!("unknown key {key:?}; {}", suggest::choices(key, known)),
        )),
        None => Ok(()),
    }
}
