//! A benchmark, which runs only when it is named: the fixed cost of a server case, and the share
//! of the unified suites' time that is the runner's own.
//!
//! ```text
//! cargo spec test -p spec-conformance --test server_cost
//! ```

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use spec_conformance::{Fixture, mini, official, upstream};
use spec_planner::{Kind, Node};

fn main() {
    let empty = Fixture::new("empty.yml", "{style: integration, operations: []}");
    let mut times: Vec<_> = (0..101).map(|_| timed(|| empty.run(&mini()).unwrap()).0).collect();
    times.sort();
    println!("An empty server case: {:.1?}\n", times[times.len() / 2]);

    let mut suites: BTreeMap<String, Cost> = BTreeMap::new();
    for fixture in Fixture::all(&upstream(), "unified/**/*.yml") {
        let (whole, hollow) =
            (fixture.load(&fixture.document), fixture.load(&hollowed(&fixture.document)));
        for (case, shell) in
            whole.entries().zip(hollow.entries()).filter(|(case, _)| case.ignored.is_none())
        {
            let (time, Ok(())) = timed(|| whole.run(&case, &official())) else { continue };
            // The outcome is read, and then rightly found to differ.
            let (own, _) = timed(|| hollow.run(&shell, &official()));
            for name in [fixture.path.split('/').nth(1).unwrap(), "total"] {
                let cost = suites.entry(name.to_owned()).or_default();
                (cost.cases, cost.time, cost.own) =
                    (cost.cases + 1, cost.time + time, cost.own + own);
            }
        }
    }
    println!("| suite | cases that pass | time | with no driver |\n| --- | ---: | ---: | ---: |");
    for (name, Cost { cases, time, own }) in suites {
        println!(
            "| {name} | {cases} | {time:.1?} | {own:.1?} ({:.0}%) |",
            own.div_duration_f64(time) * 100.0
        );
    }
}

#[derive(Default)]
struct Cost {
    cases: usize,
    time: Duration,
    own: Duration,
}

fn timed<T>(work: impl FnOnce() -> T) -> (Duration, T) {
    let start = Instant::now();
    let result = work();
    (start.elapsed(), result)
}

/// The fixture with no entities, operations or events. What is left is the runner's: locking,
/// connecting, loading the data and reading the outcome, with the server's time for those.
fn hollowed(node: &Node) -> Node {
    let entry = |(key, value): &(String, Node)| {
        let kind = match key.as_str() {
            "createEntities" | "expectEvents" => return None,
            "operations" => Kind::Array(Arc::default()),
            "tests" => Kind::Array(Arc::new(value.items().unwrap().iter().map(hollowed).collect())),
            _ => value.kind.clone(),
        };
        Some((key.clone(), Node { kind, ..*value }))
    };
    Node {
        kind: Kind::Object(Arc::new(node.entries().unwrap().iter().filter_map(entry).collect())),
        ..*node
    }
}
