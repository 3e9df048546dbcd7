//! Known files as people write them: of each version, in each style, and with comments everywhere.

use fastrand::Rng;
use serde_json::{Value, json};

/// A file with entries for some of `tests`. Each reason is `<rN>`, and each comment is `# <cN>`.
pub(super) fn any_file(rng: &mut Rng, tests: &[String]) -> String {
    let version = rng.u8(1..=4);
    let mut names = tests.to_vec();
    rng.shuffle(&mut names);
    let mut elements = Vec::new();
    let mut taken = std::collections::BTreeSet::new();
    for number in 0..rng.usize(..5) {
        let element = any_element(rng, version, &mut names, number);
        if element.get("test").is_none_or(|test| taken.insert(test.to_string()))
            && element != json!({})
        {
            elements.push(element);
        }
    }
    let file = json!({ "version": version, "cases": elements });
    let mut writer = Writer { comments: 0, rng };
    let text = match writer.rng.u8(..12) {
        0 => file.to_string(),
        1 => format!("{file:#}\n"),
        2 => writer.flow(&file, 0),
        3 if elements.is_empty() => {
            writer.rng.choice(["", "{}", "# <c0>", "---\n", "version: 1"]).unwrap().into()
        }
        _ => {
            writer.block(&file, 0).trim_start().to_owned()
                + writer.rng.choice(["", "\n", "\n# <c0>\n"]).unwrap()
        }
    };
    if rng.u8(..6) == 0 { text.replace('\n', "\r\n") } else { text }
}

fn any_element(rng: &mut Rng, version: u8, names: &mut Vec<String>, number: usize) -> Value {
    let Some(name) = names.pop() else { return json!({}) };
    let (module, own) = name.rsplit_once("::").unwrap();
    let is_skip = rng.u8(..4) == 0;
    let mut element = match rng.u8(..if version < 3 { 4 } else { 7 }) {
        0 => json!({ "test": module }),
        1 => json!({ "test": rng.choice(["s", "s::*", &format!("{module}::{}*", &own[..1])]) }),
        2 | 3 => json!({ "test": name }),
        4 => json!({ "tests": Vec::from_iter([name.clone()].into_iter().chain(names.pop())) }),
        _ if is_skip => json!({ "tests": [name] }),
        _ => {
            let pin = |name| match version {
                3 => (name, json!("is wrong; actual: 1")),
                _ => (name, json!({ "at": "out", "kind": "differs", "got": "1" })),
            };
            json!({ "cause": "is wrong", "tests": Value::from_iter([name.clone()].into_iter().chain(names.pop()).map(pin)) })
        }
    };
    element[if is_skip { "skip" } else { "expect_fail" }] =
        json!(format!("<r{number}> since the '90s"));
    if element.get("test").is_some() && !is_skip && rng.bool() {
        element["message"] = json!("actual: 1");
    } else if !is_skip
        && rng.bool()
        && element.get("test").is_some_and(|test| test == "s" || test == "s::*")
    {
        element["expect_fail"] = json!(spec_planner::known::NOT_IMPLEMENTED);
    }
    if element.get("test").is_some_and(|test| *test != name) && rng.u8(..4) == 0 {
        element["except"] = json!([name]);
    }
    let servers = [
        json!([{ "topologies": ["single"] }]),
        json!([{ "topologies": ["replicaset", "sharded"] }]),
        json!([{ "minServerVersion": "8.0" }]),
        json!([{ "minServerVersion": "7.0", "maxServerVersion": "7.0.99", "topologies": ["single"] }]),
    ];
    if rng.u8(..3) == 0 {
        element["servers"] = rng.choice(servers).unwrap();
    }
    if version > 1 && rng.u8(..6) == 0 {
        element["when"] = json!(rng.choice(["unix", "windows"]));
    }
    if version > 3 && rng.u8(..4) == 0 {
        element["labels"] =
            rng.choice([json!(["a"]), json!([""]), json!(["a", "it's [b]"])]).unwrap();
    }
    element
}

struct Writer<'a> {
    rng: &'a mut Rng,
    comments: usize,
}

impl Writer<'_> {
    /// Perhaps a comment for the end of a line.
    fn remark(&mut self) -> String {
        self.comments += 1;
        match self.rng.u8(..6) {
            0 => format!(" # <c{}>", self.comments),
            1 => format!("\t# <c{}>, it's [so]", self.comments),
            _ => String::new(),
        }
    }

    fn members(&mut self, value: &Value) -> Vec<(String, Value)> {
        let mut members = match value {
            Value::Object(all) => {
                all.iter().map(|(key, own)| (format!("{key}:"), own.clone())).collect()
            }
            _ => Vec::from_iter(
                value.as_array().unwrap().iter().map(|own| (String::new(), own.clone())),
            ),
        };
        if value.is_object() && self.rng.u8(..4) == 0 {
            self.rng.shuffle(&mut members);
        }
        members
    }

    fn scalar(&mut self, value: &Value) -> String {
        match value.as_str() {
            Some(text) if text.starts_with('<') && self.rng.bool() => text.to_owned(),
            Some(text) if self.rng.bool() => format!("'{}'", text.replace('\'', "''")),
            _ => value.to_string(),
        }
    }

    fn flow(&mut self, value: &Value, depth: usize) -> String {
        let (opener, closer) = match value {
            Value::Array(_) => ('[', ']'),
            Value::Object(_) => ('{', '}'),
            _ => return self.scalar(value),
        };
        let (members, margin) = (self.members(value), " ".repeat(depth + 2));
        let (is_spread, mut text) = (self.rng.u8(..3), opener.to_string());
        for (at, (key, own)) in members.iter().enumerate() {
            if is_spread == 0 || (is_spread == 1 && self.rng.u8(..3) == 0) {
                text += &format!("{}\n{margin}", self.remark());
            }
            text += &format!("{key} {}", self.flow(own, depth + 2));
            text += if at + 1 < members.len() || self.rng.u8(..4) == 0 { ", " } else { "" };
        }
        if self.rng.u8(..3) == 0 {
            text += &format!("{}\n{margin}", self.remark());
        }
        text + &closer.to_string()
    }

    /// The members of a collection, each after a line end.
    fn block(&mut self, value: &Value, depth: usize) -> String {
        let (margin, mut text) = (" ".repeat(depth), String::new());
        for (at, (key, own)) in self.members(value).into_iter().enumerate() {
            if at > 0 && self.rng.u8(..6) == 0 {
                text += &format!("\n{}", self.remark().trim_start());
            }
            let is_full = own.as_array().is_some_and(|all| !all.is_empty()) || own.is_object();
            let spelt = match &own {
                _ if is_full && self.rng.u8(..4) > 0 && key.is_empty() => {
                    format!(" {}", self.block(&own, depth + 2).trim_start())
                }
                _ if is_full && self.rng.u8(..4) > 0 => {
                    let step =
                        if own.is_array() && self.rng.bool() { 0 } else { self.rng.usize(2..5) };
                    self.remark() + &self.block(&own, depth + step)
                }
                Value::String(own) if own.starts_with('<') && self.rng.u8(..4) == 0 => {
                    format!(" >-{}\n{margin}  {own}", self.remark())
                }
                _ => format!(" {}{}", self.flow(&own, depth), self.remark()),
            };
            text += &format!("\n{margin}{}{spelt}", if key.is_empty() { "-" } else { &key });
        }
        text
    }
}
