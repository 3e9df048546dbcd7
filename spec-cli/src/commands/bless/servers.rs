//! Divides an entry's `servers` into those like the ones that were tested, and the rest.

use std::collections::BTreeSet;

use serde_json::Value;
use spec_planner::Node;
use spec_planner::mongodb::server::{Requirements, ServerFacts, Topology, Version};
use spec_planner::read::{self, Syntax};

const BOUNDS: [&str; 2] = ["minServerVersion", "maxServerVersion"];

/// Gives the servers that those `tested` speak for, and the others, unless there are no others.
///
/// A requirement is divided by topology if it names any, and by release series if it names a version.
/// But where the `matrix` has several series and the requirement names only those, it was written
/// to tell them apart, and is not about the versions beyond.
pub(super) fn divide(
    servers: &Node,
    tested: &[&ServerFacts],
    matrix: &[&ServerFacts],
) -> Option<(Node, Node)> {
    let series: BTreeSet<_> =
        matrix.iter().map(|server| server.version.major_and_minor()).collect();
    let names_other_series = |requirement: &Value| {
        let bounds =
            BOUNDS.iter().filter_map(|key| requirement[key].as_str()?.parse::<Version>().ok());
        series.len() < 2
            || bounds.into_iter().any(|bound| !series.contains(&bound.major_and_minor()))
    };
    let (mut alike, mut others) = (Vec::new(), requirements(servers));
    for server in tested {
        for mut requirement in std::mem::take(&mut others) {
            if !includes(&requirement, server) {
                others.push(requirement);
                continue;
            }
            others.extend(take_other_topologies(&mut requirement, server));
            if names_other_series(&requirement) {
                others.extend(take_other_series(&mut requirement, server));
            }
            alike.push(requirement);
        }
    }
    (!alike.is_empty() && !others.is_empty()).then(|| (list(alike), list(others)))
}

/// The servers of `first`, and those of `second`.
pub(super) fn either(first: &Node, second: Option<&Node>) -> Node {
    list([first].into_iter().chain(second).flat_map(requirements).collect())
}

fn requirements(list: &Node) -> Vec<Value> {
    serde_json::from_str(&list.to_json()).unwrap_or_default()
}

pub(super) fn list(requirements: Vec<Value>) -> Node {
    read::text(&Value::from(requirements).to_string(), Syntax::Json).expect("a Value is JSON")
}

pub(super) fn includes(requirement: &Value, server: &ServerFacts) -> bool {
    Requirements::any_of(&list(vec![requirement.clone()]))
        .is_ok_and(|all| all.unmet_by(server).is_none())
}

fn with(requirement: &Value, key: &str, value: impl Into<Value>) -> Value {
    let mut changed = requirement.clone();
    changed[key] = value.into();
    changed
}

fn take_other_topologies(requirement: &mut Value, tested: &ServerFacts) -> Option<Value> {
    let key = ["topologies", "topology"].into_iter().find(|key| requirement[key].is_array())?;
    let is_tested = |name: &Value| {
        name.as_str().and_then(|name| name.parse::<Topology>().ok()) == Some(tested.topology)
    };
    let (own, rest): (Vec<_>, Vec<_>) =
        requirement[key].as_array()?.iter().cloned().partition(is_tested);
    requirement[key] = own.into();
    (!rest.is_empty()).then(|| with(requirement, key, rest))
}

fn take_other_series(requirement: &mut Value, tested: &ServerFacts) -> Vec<Value> {
    let [lowest, highest] = BOUNDS;
    if BOUNDS.iter().all(|key| requirement[key].is_null()) {
        return Vec::new();
    }
    let (major, minor) = tested.version.major_and_minor();
    let before = match minor.checked_sub(1) {
        Some(minor) => format!("{major}.{minor}.99"),
        None => format!("{}.99.99", major.saturating_sub(1)),
    };
    let neighbours = [
        (before, highest, lowest, format!("{major}.{minor}")),
        (format!("{major}.{}", minor + 1), lowest, highest, format!("{major}.{minor}.99")),
    ];
    let (whole, mut others) = (requirement.clone(), Vec::new());
    for (neighbour, its_bound, own_bound, own_limit) in neighbours {
        let Ok(version) = neighbour.parse() else { continue };
        if includes(&whole, &ServerFacts { version, ..tested.clone() }) {
            others.push(with(&whole, its_bound, neighbour));
            requirement[own_bound] = own_limit.into();
        }
    }
    others
}

#[cfg(test)]
mod tests {
    use super::{Node, Requirements, ServerFacts, divide, list};

    fn include(servers: &Node, server: &ServerFacts) -> bool {
        Requirements::any_of(servers).unwrap().unmet_by(server).is_none()
    }

    #[test]
    fn every_other_server_stays_covered() {
        let all = [
            "4.4.2 single",
            "4.4.2 replicaset",
            "6.0.5 single",
            "6.0.5 replicaset",
            "7.0.0 replicaset",
        ];
        for (written, kept) in [
            (r#"[{"topologies":["single","replicaset"]}]"#, &[0, 2][..]),
            (r#"[{"minServerVersion":"4.4"}]"#, &[0, 1, 4]),
            (
                r#"[{"maxServerVersion":"4.4.99"},{"minServerVersion":"6.0","topologies":["replicaset"]}]"#,
                &[0, 1, 4],
            ),
            (r#"[{"topologies":["replicaset"]}]"#, &[]),
        ] {
            let tested = all[3].parse().unwrap();
            let divided =
                divide(&list(serde_json::from_str(written).unwrap()), &[&tested], &[&tested]);
            assert!(divided.iter().all(|(alike, _)| include(alike, &tested)));
            let is_kept = |index: &usize| {
                divided.iter().any(|(_, others)| include(others, &all[*index].parse().unwrap()))
            };
            assert_eq!((0..all.len()).filter(is_kept).collect::<Vec<_>>(), kept, "{written}");
        }
    }
}
