//! Reads a `known` file.

use std::collections::HashMap;

use spec_core::files::glob::Glob;
use spec_core::protocol::pin::GAP;
use spec_core::suggest;

use super::predicate::Predicate;
use crate::read::node::{Kind, Node};
use crate::read::{self, ReadError, Syntax};

const KEYS: [&str; 7] = ["test", "skip", "expect_fail", "message", "servers", "when", "except"];

/// The version of a file with `entries`. It is 2 only for `when`, so that older releases read the rest.
pub fn version_for<'a>(mut entries: impl Iterator<Item = &'a Entry>) -> u8 {
    if entries.any(|entry| entry.when.is_some()) { 2 } else { 1 }
}

/// What is known of some tests.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Expected {
    /// They are not run.
    Skip,
    /// They fail.
    Failure,
}

/// One element of a file's `cases`.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The line that it starts on.
    pub line: usize,
    /// A test or a module, from the annotated item's name on. It may have wildcards.
    pub test: String,
    /// What is known of it.
    pub expected: Expected,
    /// Why.
    pub reason: String,
    /// Text that the failure must have.
    pub message: Option<String>,
    /// The servers on which this holds, if not all, as a list of requirements.
    pub servers: Option<Node>,
    /// The builds in which this holds, if not all.
    pub when: Option<Predicate>,
    /// Tests that `test` covers, and of which this does not hold.
    pub except: Vec<String>,
}

impl Entry {
    /// Its `test` below the item `suite`, if it is about that suite.
    pub(crate) fn within(&self, suite: &str) -> Option<&str> {
        below(&self.test, suite)
    }

    pub(crate) fn excepts(&self, suite: &str, test: &str) -> bool {
        self.except.iter().any(|name| below(name, suite) == Some(test))
    }

    /// Where it holds. Two entries for one test must differ in this.
    pub fn scope(&self) -> (Option<String>, Option<&Predicate>) {
        (self.servers.as_ref().map(Node::to_json), self.when.as_ref())
    }
}

fn below<'a>(name: &'a str, suite: &str) -> Option<&'a str> {
    let rest = name.strip_prefix(suite)?;
    if rest.is_empty() { Some(rest) } else { rest.strip_prefix("::") }
}

/// The entries of a file, which may be empty.
pub fn entries(content: &[u8]) -> Result<Vec<Entry>, ReadError> {
    let Some(file) = read::optional(content, Syntax::Yaml)? else { return Ok(Vec::new()) };
    if matches!(&file.kind, Kind::Null) || file.entries().is_some_and(<[_]>::is_empty) {
        return Ok(Vec::new());
    }
    let version = file.get("version").ok_or_else(|| {
        ReadError::at(&file, "a `known` file starts with `version: 1`, and then has `cases:`")
    })?;
    if !matches!(&*version.to_json(), "1" | "2") {
        let found = version.to_json();
        return Err(ReadError::at(
            version,
            format!(
                "this is version {found}, and only versions 1 and 2 are known; update spec-runtime"
            ),
        ));
    }
    check_keys(&file, &["version", "cases"])?;
    let listed = match file.get("cases").filter(|cases| !matches!(cases.kind, Kind::Null)) {
        Some(cases) => cases.items().ok_or_else(|| {
            ReadError::at(cases, "`cases` must be a list; start each entry with `- test:`")
        })?,
        None => &[],
    };
    let entries: Vec<Entry> = listed.iter().map(entry).collect::<Result<_, _>>()?;
    if let Some(when) =
        listed.iter().find_map(|entry| entry.get("when")).filter(|_| version.to_json() == "1")
    {
        return Err(ReadError::at(
            when,
            "`when` is not in version 1 of this file; write `version: 2` at its top",
        ));
    }
    let mut lines = HashMap::new();
    for (entry, node) in entries.iter().zip(listed) {
        if let Some(first) = lines.insert((&entry.test, entry.scope()), entry.line) {
            return Err(ReadError::at(
                node,
                format!("{:?} has an entry on line {first} already; remove one", entry.test),
            ));
        }
    }
    Ok(entries)
}

fn entry(node: &Node) -> Result<Entry, ReadError> {
    let name = node
        .get("test")
        .ok_or_else(|| ReadError::at(node, "an entry needs `test:`, with the test's name"))?;
    check_keys(node, &KEYS)?;
    let (expected, reason) = match (node.get("skip"), node.get("expect_fail"), node.get("message"))
    {
        (Some(_), None, Some(message)) => {
            return Err(ReadError::at(message, "a skipped test has no `message`; remove it"));
        }
        (Some(reason), None, None) => (Expected::Skip, reason),
        (None, Some(reason), _) => (Expected::Failure, reason),
        _ => {
            return Err(ReadError::at(
                node,
                "an entry needs exactly one of `skip: reason` and `expect_fail: reason`",
            ));
        }
    };
    let except = match node.get("except") {
        Some(names) => {
            names.items().ok_or_else(|| ReadError::at(names, "`except` must be a list of tests"))?
        }
        None => &[],
    };
    Ok(Entry {
        line: node.position.line,
        test: test_name(name)?,
        expected,
        reason: text(reason, "the reason")?,
        message: node.get("message").map(message).transpose()?,
        servers: node.get("servers").cloned(),
        when: node.get("when").map(predicate).transpose()?,
        except: except.iter().map(test_name).collect::<Result<_, _>>()?,
    })
}

fn test_name(node: &Node) -> Result<String, ReadError> {
    let name = text(node, "a test's name")?;
    Glob::new(&name).map_err(|problem| ReadError::at(node, problem))?;
    let suite = name.split("::").next().unwrap_or_default();
    if suite.is_empty() || !suite.chars().all(|c| c.is_alphanumeric() || c == '_') {
        return Err(ReadError::at(
            node,
            "a test's name starts with that of the annotated item, as in `cmap::*`",
        ));
    }
    Ok(name)
}

fn predicate(node: &Node) -> Result<Predicate, ReadError> {
    Predicate::new(&node.to_plain()).map_err(|problem| ReadError::at(node, problem))
}

fn message(node: &Node) -> Result<String, ReadError> {
    let message = text(node, "`message`")?;
    if message.chars().all(|c| c == GAP || c.is_whitespace()) {
        return Err(ReadError::at(node, "this `message` would match any failure; remove it"));
    }
    Ok(message)
}

fn text(node: &Node, what: &str) -> Result<String, ReadError> {
    let text = node.as_str().filter(|text| !text.trim().is_empty());
    text.map(str::to_owned).ok_or_else(|| {
        ReadError::at(node, format!("{what} must be text that is not empty; write it in quotes"))
    })
}

fn check_keys(node: &Node, known: &[&str]) -> Result<(), ReadError> {
    match node.entries().unwrap_or_default().iter().find(|(key, _)| !known.contains(&key.as_str()))
    {
        Some((key, value)) => Err(ReadError::at(
            value,
            format!("unknown key {key:?}; {}", suggest::choices(key, known)),
        )),
        None => Ok(()),
    }
}
