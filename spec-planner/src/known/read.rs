//! Reads a `known` file.

use std::collections::HashMap;

use spec_core::files::glob::Glob;
use spec_core::protocol::pin::GAP;
use spec_core::suggest;

use super::entry::{Entry, Expected, Listing};
use super::predicate::Predicate;
use crate::read::node::{Kind, Node};
use crate::read::{self, ReadError, Syntax};

const KEYS: [&str; 7] = ["test", "skip", "expect_fail", "message", "servers", "when", "except"];
const LIST_KEYS: [&str; 6] = ["tests", "cause", "skip", "expect_fail", "servers", "when"];

/// The entries of a file, which may be empty.
pub fn entries(content: &[u8]) -> Result<Vec<Entry>, ReadError> {
    let Some(file) = read::optional(content, Syntax::Yaml)? else { return Ok(Vec::new()) };
    if matches!(&file.kind, Kind::Null) || file.entries().is_some_and(<[_]>::is_empty) {
        return Ok(Vec::new());
    }
    let version = file.get("version").ok_or_else(|| {
        ReadError::at(&file, "a `known` file starts with `version: 1`, and then has `cases:`")
    })?;
    let version = version_number(version)?;
    check_keys(&file, &["version", "cases"])?;
    let listed = match file.get("cases").filter(|cases| !matches!(cases.kind, Kind::Null)) {
        Some(cases) => cases.items().ok_or_else(|| {
            ReadError::at(cases, "`cases` must be a list; start each entry with `- test:`")
        })?,
        None => &[],
    };
    for (key, since) in [("when", 2), ("tests", 3)] {
        if let Some(value) =
            listed.iter().find_map(|entry| entry.get(key)).filter(|_| version < since)
        {
            return Err(ReadError::at(
                value,
                format!(
                    "`{key}` is not in version {version} of this file; write `version: {since}` at its top"
                ),
            ));
        }
    }
    let (mut entries, mut lines) = (Vec::new(), HashMap::new());
    for node in listed {
        let own = match node.get("tests") {
            Some(tests) => list(node, tests)?,
            None => vec![(entry(node)?, node)],
        };
        for (entry, place) in own {
            if let Some(first) = lines.insert((entry.test.clone(), entry.scope()), entry.line) {
                let problem =
                    format!("{:?} has an entry on line {first} already; remove one", entry.test);
                return Err(ReadError::at(place, problem));
            }
            entries.push(entry);
        }
    }
    Ok(entries)
}

/// The version that `node` gives, with or without quotes or a `.0`.
fn version_number(node: &Node) -> Result<u64, ReadError> {
    let written = node.to_plain();
    let problem = match written.strip_suffix(".0").unwrap_or(&written).parse() {
        Ok(number @ 1..=3) => return Ok(number),
        Ok(number @ 4..) => {
            format!(
                "this is version {number}, and only versions 1 to 3 are known; update spec-runtime"
            )
        }
        _ => format!("{} is not a version of this file; write `version: 3`", node.to_json()),
    };
    Err(ReadError::at(node, problem))
}

/// An entry for each of the `tests` of `node`, with the place where it is written.
fn list<'a>(node: &Node, tests: &'a Node) -> Result<Vec<(Entry, &'a Node)>, ReadError> {
    check_keys(node, &LIST_KEYS)?;
    let (expected, reason) = match (node.get("skip"), node.get("expect_fail"), node.get("cause")) {
        (Some(reason), None, None) => (Expected::Skip, reason),
        (None, Some(reason), _) | (None, None, Some(reason)) => (Expected::Failure, reason),
        _ => {
            return Err(ReadError::at(
                node,
                "an entry with `tests` needs `skip`, or else `cause`, `expect_fail` or both",
            ));
        }
    };
    let (reason, when) =
        (text(reason, "the reason")?, node.get("when").map(predicate).transpose()?);
    let cause = node.get("cause").map(|cause| text(cause, "`cause`")).transpose()?;
    let named: Vec<(String, &Node, Vec<String>)> = match &tests.kind {
        Kind::Array(names) if !names.is_empty() => names
            .iter()
            .map(|name| Ok((text(name, "a test's name")?, name, Vec::new())))
            .collect::<Result<_, _>>()?,
        Kind::Object(pinned) if !pinned.is_empty() && expected == Expected::Failure => pinned
            .iter()
            .map(|(name, own)| Ok((name.clone(), own, pins(own)?)))
            .collect::<Result<_, _>>()?,
        _ => {
            return Err(ReadError::at(
                tests,
                "`tests` must list one or more tests, or give each failing test its pins",
            ));
        }
    };
    let entry = |(test, place, pins): (String, &'a Node, _)| {
        if !test.contains("::") || !test.split("::").all(is_identifier) {
            return Err(ReadError::at(
                place,
                "`tests` takes whole names, as in `cmap::a::b`; for a pattern, use `test`",
            ));
        }
        let entry = Entry {
            line: place.position.line,
            test,
            expected,
            reason: reason.clone(),
            message: None,
            servers: node.get("servers").cloned(),
            when: when.clone(),
            except: Vec::new(),
            listing: Some(Listing { line: node.position.line, cause: cause.clone(), pins }),
        };
        Ok((entry, place))
    };
    named.into_iter().map(entry).collect()
}

fn pins(node: &Node) -> Result<Vec<String>, ReadError> {
    let pin = |node: &Node| match pinned_text(node, "pin")? {
        pin if pin.contains('\n') => {
            Err(ReadError::at(node, "a pin is one line; write a line end as ⏎"))
        }
        pin => Ok(pin),
    };
    match &node.kind {
        Kind::Null => Ok(Vec::new()),
        Kind::Array(all) => all.iter().map(pin).collect(),
        _ => Ok(vec![pin(node)?]),
    }
}

fn is_identifier(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || c == '_')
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
        message: node
            .get("message")
            .map(|message| pinned_text(message, "`message`"))
            .transpose()?,
        servers: node.get("servers").cloned(),
        when: node.get("when").map(predicate).transpose()?,
        except: except.iter().map(test_name).collect::<Result<_, _>>()?,
        listing: None,
    })
}

fn test_name(node: &Node) -> Result<String, ReadError> {
    let name = text(node, "a test's name")?;
    Glob::new(&name).map_err(|problem| ReadError::at(node, problem.to_string()))?;
    let suite = name.split("::").next().unwrap_or_default();
    if !is_identifier(suite) {
        return Err(ReadError::at(
            node,
            "a test's name starts with that of the annotated item, as in `cmap::*`",
        ));
    }
    Ok(name)
}

fn predicate(node: &Node) -> Result<Predicate, ReadError> {
    Predicate::new(&node.to_plain()).map_err(|problem| ReadError::at(node, problem.to_string()))
}

fn pinned_text(node: &Node, what: &str) -> Result<String, ReadError> {
    let message = text(node, what)?;
    if message.chars().all(|c| c == GAP || c.is_whitespace()) {
        return Err(ReadError::at(node, format!("this {what} would match any failure; remove it")));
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
