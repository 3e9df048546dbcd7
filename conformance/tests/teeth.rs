//! Change any one expected value in a fixture, and its case fails at that line.
//!
//! Every value is tried in the project's own fixtures and in those that need no server. Of
//! upstream's server cases a seeded sample is tried, or all with `SPEC_ALTER_ALL=1`.

use std::path::Path;
use std::sync::{Arc, Mutex};
use std::thread;

use serde_json::Value;
use spec_conformance::{Fixture, mini, official, repository, upstream};
use spec_core::read::{self, Syntax};
use spec_core::{Kind, Node, Step, ValuePath};
use spec_runtime::__private::Runner;

/// The keys under which a case has its expectations, outside its operations.
#[rustfmt::skip]
const EXPECTATIONS: [&str; 8] = [
    "events", "error", "new_avg_rtt", "suitable_servers", "in_latency_window", "expected_frequencies",
    "result", "expectations",
];

/// Whether `key`, in an object that is not itself expected, starts an expectation.
fn starts_expectation(path: &ValuePath, key: &str) -> bool {
    let is_under = |name: &str| path.steps().contains(&Step::Key(name.to_owned()));
    match key {
        "documents" => is_under("outcome"),
        "expectResult" | "expectError" => true,
        _ => {
            EXPECTATIONS.contains(&key)
                && !is_under("operations")
                && !is_under("operation")
                && !is_under("failPoint")
        }
    }
}

/// Each expected value under `value`, with something wrong to put in its place.
fn alterations(
    value: &Value,
    path: &ValuePath,
    is_expected: bool,
    found: &mut Vec<(ValuePath, Value)>,
) {
    let wrong = match value {
        Value::Array(items) => {
            return items.iter().enumerate().for_each(|(index, item)| {
                alterations(item, &path.index(index), is_expected, found)
            });
        }
        Value::Object(object) => match object.keys().next().map(String::as_str) {
            // Where the driver leaves the value unset, any other is rightly accepted too.
            Some("$$unsetOrMatches") => return,
            Some("$$type") => serde_json::json!({ "$$type": "minKey" }),
            Some("$$lte") => serde_json::json!({ "$$lte": -1e9 }),
            Some(
                "$$ref" | "$numberInt" | "$numberLong" | "$numberDouble" | "$oid" | "$date"
                | "$binary" | "$timestamp",
            ) => "wrong".into(),
            _ => {
                // Another label to omit is another true statement.
                for (key, child) in object.iter().filter(|(key, _)| *key != "errorLabelsOmit") {
                    alterations(
                        child,
                        &path.key(key),
                        is_expected || starts_expectation(path, key),
                        found,
                    );
                }
                return;
            }
        },
        Value::Null if matches!(path.steps().last(), Some(Step::Key(key)) if key == "expectations") =>
        {
            return;
        }
        Value::Null => "wrong".into(),
        Value::Bool(truth) => (!truth).into(),
        Value::Number(number) => number.as_i64().map_or_else(
            || (number.as_f64().unwrap() + 0.5).into(),
            |integer| (integer - 1000).into(),
        ),
        Value::String(text) => format!("{text}~").into(),
    };
    if is_expected {
        found.push((path.clone(), wrong));
    }
}

/// `document` with `value` at `path`, written on the same line.
fn replaced(document: &Node, path: &ValuePath, value: &Value) -> Node {
    let mut document = document.clone();
    let node = path.steps().iter().fold(&mut document, |node, step| match (&mut node.kind, step) {
        (Kind::Array(items), Step::Index(index)) => &mut Arc::make_mut(items)[*index],
        (Kind::Object(entries), Step::Key(key)) => {
            &mut Arc::make_mut(entries).iter_mut().find(|(name, _)| name == key).unwrap().1
        }
        _ => unreachable!("the path came from this document"),
    });
    let on_its_line = "\n".repeat(node.position.line - 1) + &value.to_string();
    *node = read::text(&on_its_line, Syntax::Json).unwrap();
    document
}

/// Tries the alterations of one file, at most `per_case` for each case that passes as it is.
/// Gives how many it tried, and what went wrong.
fn alter<D>(fixture: &Fixture, runners: &[Runner<D>], per_case: usize) -> (usize, Vec<String>) {
    let original = fixture.load(&fixture.document);
    let (mut tried, mut faults) = (0, Vec::new());
    for (index, entry) in original.entries().enumerate() {
        let case = entry.case_index.map_or_else(ValuePath::default, |index| {
            ValuePath::default().key("tests").index(index)
        });
        let mut candidates = Vec::new();
        alterations(&serde_json::from_str(entry.case_json).unwrap(), &case, false, &mut candidates);
        if candidates.is_empty()
            || entry.ignored.is_some()
            || original.run(&entry, runners).is_err()
        {
            continue;
        }
        fastrand::Rng::with_seed(entry.case_json.len() as u64).shuffle(&mut candidates);
        for (path, wrong) in
            candidates.into_iter().take(if entry.needs_server { per_case } else { usize::MAX })
        {
            let altered = fixture.load(&replaced(&fixture.document, &path, &wrong));
            let place = format!("--> {}:{}:", fixture.path, fixture.document.locate(&path).line);
            match altered.run(&altered.entries().nth(index).unwrap(), runners) {
                Err(report) if report.contains(&place) => {}
                Err(report) => {
                    faults.push(format!("{}: {path} failed elsewhere:\n{report}", fixture.path))
                }
                Ok(()) => faults.push(format!(
                    "{}: {path} was changed, and the case still passed",
                    fixture.path
                )),
            }
            tried += 1;
        }
    }
    (tried, faults)
}

fn check<D>(root: &Path, pattern: &str, runners: &[Runner<D>], per_case: usize, at_least: usize) {
    let per_case = if std::env::var_os("SPEC_ALTER_ALL").is_some() { usize::MAX } else { per_case };
    let queue = Mutex::new(Fixture::all(root, pattern));
    let work = || {
        std::iter::from_fn(|| queue.lock().unwrap().pop())
            .map(|fixture| alter(&fixture, runners, per_case))
            .collect::<Vec<_>>()
    };
    let results: Vec<_> = thread::scope(|scope| {
        [(); 4]
            .map(|()| scope.spawn(work))
            .into_iter()
            .flat_map(|worker| worker.join().unwrap())
            .collect()
    });
    let tried: usize = results.iter().map(|(tried, _)| tried).sum();
    let faults: Vec<_> = results.into_iter().flat_map(|(_, faults)| faults).collect();
    println!("{pattern}: {tried} alterations");
    assert!(
        faults.is_empty(),
        "{} of {tried} alterations went wrong:\n{}",
        faults.len(),
        faults.join("\n\n")
    );
    assert!(tried >= at_least, "only {tried} alterations were tried");
}

#[test]
fn own_pool_and_selection_fixtures() {
    check(
        &repository().join("spec-files"),
        "{cmap,cmap-draft,server-selection}/**/*.yml",
        &mini(),
        usize::MAX,
        130,
    );
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn own_server_fixtures() {
    check(
        &repository().join("spec-files"),
        "{change-streams,command-monitoring,unified}/*.yml",
        &official(),
        usize::MAX,
        75,
    );
}

#[test]
#[cfg_attr(not(upstream), ignore = "needs SPEC_UPSTREAM")]
fn upstream_pools() {
    check(&upstream(), "{cmap,cmap-draft}/*.yml", &mini(), 2, 500);
}

#[test]
#[cfg_attr(not(upstream), ignore = "needs SPEC_UPSTREAM")]
fn upstream_selection() {
    check(&upstream(), "{server-selection,max-staleness}/**/*.yml", &mini(), 0, 1000);
}

#[test]
#[cfg_attr(not(all(upstream, server)), ignore = "needs SPEC_UPSTREAM and a server")]
fn upstream_change_streams_and_command_monitoring() {
    check(&upstream(), "{change-streams,command-monitoring}*/*.yml", &official(), 3, 90);
}

#[test]
#[cfg_attr(not(all(upstream, server)), ignore = "needs SPEC_UPSTREAM and a server")]
fn upstream_unified() {
    check(&upstream(), "unified/**/*.yml", &official(), 1, 300);
}
