//! Finds a case's expected values, and something wrong to put in the place of each.

use serde_json::{Value, json};
use spec_core::table::Entry;
use spec_core::{PathStep, ValuePath};
use spec_runtime::__private::Loaded;

/// A change that must make a case fail.
pub(super) struct Alteration {
    pub(super) path: ValuePath,
    /// The case must fail with at least one of these at `path`.
    pub(super) wrong: Vec<Value>,
    /// Whether the failure must be at the line of `path`. A list of another length fails further down.
    pub(super) fails_in_place: bool,
}

/// The assertions whose opposite is another assertion.
const OPPOSITES: [[&str; 2]; 5] = [
    ["assertSessionPinned", "assertSessionUnpinned"],
    ["assertSessionDirty", "assertSessionNotDirty"],
    ["assertCollectionExists", "assertCollectionNotExists"],
    ["assertIndexExists", "assertIndexNotExists"],
    ["assertSameLsidOnLastTwoCommands", "assertDifferentLsidOnLastTwoCommands"],
];
/// The arguments in which the other assertions state what they expect.
const ASSERTED: [&str; 4] = ["connections", "count", "state", "topologyType"];
/// The expected lists of the formats with a server, which must be neither longer nor shorter.
const COUNTED: [&str; 5] = ["documents", "events", "expectations", "expectResult", "messages"];

pub(super) fn of(entry: &Entry<'static>) -> Vec<Alteration> {
    let case: Value = serde_json::from_str(entry.case_json).unwrap();
    let mut search = Search {
        keys: expectation_keys(entry.format, &case),
        case: &case,
        counts_lists: matches!(entry.format, Some("unified" | "command_monitoring")),
        found: Vec::new(),
    };
    search.visit(&case, &Loaded::path_of(entry), false);
    search.found
}

/// The keys that start an expectation, outside a case's operations.
#[rustfmt::skip]
fn expectation_keys(format: Option<&str>, case: &Value) -> &'static [&'static str] {
    match format.unwrap_or_default() {
        "sdam" => &["outcome"],
        "connection_string" | "auth" => &["valid", "warning", "hosts", "auth", "options", "credential"],
        "read_write_concern" if case["uri"].is_string() => &["valid", "warning", "readConcern", "writeConcern"],
        "read_write_concern" => &["valid", "readConcernDocument", "writeConcernDocument", "isServerDefault", "isAcknowledged"],
        "bson_corpus" => &["canonical_bson", "canonical_extjson", "relaxed_extjson", "converted_bson", "converted_extjson"],
        "bson_binary_vector" if case["valid"] == false => &["valid"],
        "bson_binary_vector" => &["valid", "vector", "padding", "dtype_hex", "dtype_alias", "canonical_bson"],
        _ => &[
            "events", "error", "new_avg_rtt", "suitable_servers", "in_latency_window",
            "expected_frequencies", "result", "expectations", "messages", "spans",
        ],
    }
}

struct Search<'a> {
    keys: &'static [&'static str],
    case: &'a Value,
    counts_lists: bool,
    found: Vec<Alteration>,
}

impl Search<'_> {
    /// Whether `key`, in an object that is not itself expected, starts an expectation.
    fn starts_expectation(&self, path: &ValuePath, key: &str) -> bool {
        let is_under = |name: &str| path.steps().contains(&PathStep::Key(name.to_owned()));
        match key {
            "documents" => is_under("outcome"),
            "expectResult" | "expectError" => true,
            _ => {
                self.keys.contains(&key)
                    && !["operations", "operation", "failPoint"].into_iter().any(is_under)
            }
        }
    }

    fn add(&mut self, path: ValuePath, wrong: Vec<Value>, fails_in_place: bool) {
        self.found.push(Alteration { path, wrong, fails_in_place });
    }

    /// Alters `object` if it is an assertion, or holds lists of what is expected.
    fn visit_whole(&mut self, object: &Value, path: &ValuePath) {
        if let Some(name) = object["name"].as_str().filter(|name| name.starts_with("assert")) {
            for opposite in OPPOSITES
                .iter()
                .filter(|pair| pair.contains(&name))
                .flatten()
                .filter(|other| **other != name)
            {
                self.add(path.key("name"), vec![json!(opposite)], false);
            }
            for key in ASSERTED {
                let wrong = match &object["arguments"][key] {
                    Value::Number(number) => json!(number.as_u64().unwrap() + 1),
                    Value::String(text) if key == "state" => {
                        json!(if text == "none" { "aborted" } else { "none" })
                    }
                    Value::String(text) => {
                        json!(if text == "Single" { "Sharded" } else { "Single" })
                    }
                    _ => continue,
                };
                self.add(path.key("arguments").key(key), vec![wrong], true);
            }
        }
        for key in COUNTED {
            let is_counted = self.counts_lists && self.starts_expectation(path, key);
            let Some(items @ [shorter @ .., last]) =
                object[key].as_array().map(Vec::as_slice).filter(|_| is_counted)
            else {
                continue;
            };
            if ["ignoreExtraEvents", "ignoreExtraMessages"].iter().all(|key| object[key] != true) {
                self.add(
                    path.key(key),
                    vec![json!([items, std::slice::from_ref(last)].concat())],
                    false,
                );
                self.add(path.key(key), vec![json!(shorter)], false);
            }
        }
    }

    fn visit(&mut self, value: &Value, path: &ValuePath, is_expected: bool) {
        let own_key = if let Some(PathStep::Key(key)) = path.steps().last() { key } else { "" };
        let wrong = match value {
            Value::Array(items) => {
                return items
                    .iter()
                    .enumerate()
                    .for_each(|(index, item)| self.visit(item, &path.index(index), is_expected));
            }
            Value::Object(object) => match object.keys().next().map(String::as_str) {
                // A value that is set cannot also be wrong, and one that is unset cannot also exist.
                Some("$$unsetOrMatches") if is_expected => {
                    let wrong = vec![
                        json!({ "$$unsetOrMatches": { "$$type": "minKey" } }),
                        value["$$unsetOrMatches"].clone(),
                    ];
                    return self.add(path.clone(), wrong, false);
                }
                Some("$$type") => json!({ "$$type": "minKey" }),
                Some("$$lte") => json!({ "$$lte": -1e9 }),
                Some(
                    "$$ref" | "$numberInt" | "$numberLong" | "$numberDouble" | "$oid" | "$date"
                    | "$binary" | "$timestamp",
                ) => "wrong".into(),
                _ => {
                    if !is_expected {
                        self.visit_whole(value, path);
                    }
                    // Another label to omit is another true statement.
                    for (key, child) in object.iter().filter(|(key, _)| *key != "errorLabelsOmit") {
                        self.visit(
                            child,
                            &path.key(key),
                            is_expected || self.starts_expectation(path, key),
                        );
                    }
                    return;
                }
            },
            _ if !is_expected => return,
            Value::Null if own_key == "expectations" => return,
            Value::Null => "wrong".into(),
            Value::Bool(truth) => (!truth).into(),
            Value::Number(number) => number.as_i64().map_or_else(
                || (number.as_f64().unwrap() + 0.5).into(),
                |integer| (integer - 1000).into(),
            ),
            // These stay well formed where they can, so that it is the comparison that fails.
            Value::String(hex) if own_key.ends_with("_bson") => {
                // A lossy value has other encodings that are just as right, so its key is changed.
                changed_at(hex, if self.case["lossy"] == true { 11 } else { hex.len() - 3 })
            }
            Value::String(text) if own_key.ends_with("_extjson") => {
                changed_at(text, text.rfind(|c: char| c.is_ascii_alphanumeric()).unwrap_or(0))
            }
            Value::String(text) => format!("{text}~").into(),
        };
        if is_expected {
            self.add(path.clone(), vec![wrong], true);
        }
    }
}

fn changed_at(text: &str, index: usize) -> Value {
    let other = if &text[index..=index] == "1" { "2" } else { "1" };
    [&text[..index], other, &text[index + 1..]].concat().into()
}
