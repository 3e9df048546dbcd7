//! Reads a `known` file.

use std::collections::HashMap;

use spec_core::files::glob::Glob;

use super::entry::{Entry, Exception, Expected, Listing, version_for};
use super::fields::{check_keys, items, pinned_text, text};
use super::pins::Pins;
use super::predicate::Predicate;
use crate::read::node::{Kind, Node};
use crate::read::{self, ReadError, Syntax};

#[rustfmt::skip]
const KEYS: [&str; 8] =
    ["test", "skip", "expect_fail", "message", "servers", "when", "labels", "except"];
#[rustfmt::skip]
const LIST_KEYS: [&str; 10] =
    ["tests", "cause", "pin", "skip", "expect_fail", "servers", "when", "labels", "except", "seen_on"];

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
    for (key, since) in [("when", 2), ("tests", 3), ("pin", 4), ("seen_on", 4), ("labels", 4)] {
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
            if version < 4 && version_for([&entry].into_iter()) == 4 {
                let problem = format!(
                    "this entry is not in version {version} of this file; write `version: 4` at its top"
                );
                return Err(ReadError::at(place, problem));
            }
            let is_narrowed =
                entry.except.iter().any(|own| own.on.is_some() && own.test == entry.test);
            let key = Some((entry.test.clone(), entry.scope())).filter(|_| !is_narrowed);
            if let Some(first) = key.and_then(|key| lines.insert(key, entry.line)) {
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
        Ok(number @ 1..=4) => return Ok(number),
        Ok(number @ 5..) => {
            format!(
                "this is version {number}, and only versions 1 to 4 are known; update spec-runtime"
            )
        }
        _ => format!("{} is not a version of this file; write `version: 4`", node.to_json()),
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
    let shared = match node.get("pin") {
        Some(pin) if expected == Expected::Skip => {
            return Err(ReadError::at(pin, "a skipped test has no `pin`; remove it"));
        }
        pin => pin.map_or(Ok(Pins::None), Pins::read)?,
    };
    let seen_on = items(node, "seen_on", "servers")?.iter().map(|own| text(own, "a server's name"));
    let seen_on = seen_on.collect::<Result<Vec<_>, _>>()?;
    let labels = labels(node)?;
    let mut except = HashMap::<_, (_, Vec<_>)>::new();
    for place in items(node, "except", "tests")? {
        let own = exception(place)?;
        if own.on.is_none() {
            return Err(ReadError::at(
                place,
                "with `tests`, an exception names servers, as in `cmap::a on 8.0 sharded`; else take the test off the list",
            ));
        }
        except.entry(own.test.clone()).or_insert((place, Vec::new())).1.push(own);
    }
    let named: Vec<(String, &Node, Pins)> = match &tests.kind {
        Kind::Array(names) if !names.is_empty() => names
            .iter()
            .map(|name| Ok((text(name, "a test's name")?, name, Pins::None)))
            .collect::<Result<_, _>>()?,
        Kind::Object(pinned) if !pinned.is_empty() && expected == Expected::Failure => pinned
            .iter()
            .map(|(name, own)| Ok((name.clone(), own, Pins::read(own)?)))
            .collect::<Result<_, _>>()?,
        _ => {
            return Err(ReadError::at(
                tests,
                "`tests` must list one or more tests, or give each failing test its pins",
            ));
        }
    };
    let entry = |(number, (test, place, pins)): (usize, (String, &'a Node, _))| {
        if !test.contains("::") || !test.split("::").all(is_identifier) {
            return Err(ReadError::at(
                place,
                "`tests` takes whole names, as in `cmap::a::b`; for a pattern, use `test`",
            ));
        }
        let pins = if pins == Pins::None { shared.clone() } else { pins };
        let except = except.remove(&test).map(|(_, own)| own).unwrap_or_default();
        let entry = Entry {
            line: place.position.line,
            test,
            expected,
            reason: reason.clone(),
            message: None,
            servers: node.get("servers").cloned(),
            when: when.clone(),
            labels: labels.clone(),
            except,
            seen_on: seen_on.clone(),
            listing: Some(Listing { place: number, cause: cause.clone(), pins }),
        };
        Ok((entry, place))
    };
    let entries = named.into_iter().enumerate().map(entry).collect::<Result<_, _>>()?;
    match except.values().map(|(place, _)| place).min_by_key(|place| place.position.line) {
        Some(place) => {
            Err(ReadError::at(place, "this test is not in `tests`; remove its exception"))
        }
        None => Ok(entries),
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
    Ok(Entry {
        line: node.position.line,
        test: test_name(name, text(name, "a test's name")?)?,
        expected,
        reason: text(reason, "the reason")?,
        message: node
            .get("message")
            .map(|message| pinned_text(message, "`message`"))
            .transpose()?,
        servers: node.get("servers").cloned(),
        when: node.get("when").map(predicate).transpose()?,
        labels: labels(node)?,
        except: items(node, "except", "tests")?.iter().map(exception).collect::<Result<_, _>>()?,
        seen_on: Vec::new(),
        listing: None,
    })
}

fn labels(entry: &Node) -> Result<Vec<String>, ReadError> {
    let Some(list) = entry.get("labels") else { return Ok(Vec::new()) };
    let malformed = |at| {
        ReadError::at(at, "`labels` lists one or more labels, as in `[zstd]`; `''` stands for none")
    };
    let label = |node| match node {
        &Node { kind: Kind::Null | Kind::Array(_) | Kind::Object(_), .. } => Err(malformed(node)),
        _ => Ok(node.as_written()),
    };
    list.items().filter(|all| !all.is_empty()).ok_or(malformed(list))?.iter().map(label).collect()
}

fn exception(node: &Node) -> Result<Exception, ReadError> {
    let written = text(node, "a test's name")?;
    let (test, on) = match written.split_once(" on ") {
        Some((test, servers)) => (test.to_owned(), Some(servers.to_owned())),
        None => (written, None),
    };
    Ok(Exception { test: test_name(node, test)?, on })
}

fn test_name(node: &Node, name: String) -> Result<String, ReadError> {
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
