//! Finds the shortest `servers` list that holds on some cells of a matrix and on none of the others.

use std::collections::BTreeSet;

use serde_json::{Map, Value, json};
use spec_planner::mongodb::server::{ServerFacts, Topology, Version};

/// A requirement, and the indexes of the wanted servers that meet it.
struct Candidate {
    requirement: Map<String, Value>,
    covers: BTreeSet<usize>,
}

/// The fewest requirements that each of `wanted` meets one of, and none of `unwanted` meets any of.
///
/// A requirement is a range of versions and a set of topologies. So each range has one best
/// requirement: the one with every topology that has no unwanted server in that range.
pub(super) fn fewest(wanted: &[&ServerFacts], unwanted: &[&ServerFacts]) -> Vec<Value> {
    let versions = Vec::from_iter(BTreeSet::from_iter(
        wanted.iter().chain(unwanted).map(|server| server.version),
    ));
    let ranges = (0..versions.len())
        .flat_map(|first| (first..versions.len()).map(move |last| (first, last)));
    let mut candidates: Vec<_> =
        ranges.map(|range| candidate(&versions, range, wanted, unwanted)).collect();
    candidates.sort_by_key(|candidate| candidate.requirement.len());
    let all = BTreeSet::from_iter(0..wanted.len());
    let shortest = (1..=wanted.len()).find_map(|limit| cover(&all, &candidates, limit));
    shortest
        .into_iter()
        .flatten()
        .rev()
        .map(|candidate| candidate.requirement.clone().into())
        .collect()
}

fn candidate(
    versions: &[Version],
    (first, last): (usize, usize),
    wanted: &[&ServerFacts],
    unwanted: &[&ServerFacts],
) -> Candidate {
    let is_in_range =
        |server: &ServerFacts| (versions[first]..=versions[last]).contains(&server.version);
    let barred: BTreeSet<Topology> = unwanted
        .iter()
        .filter(|server| is_in_range(server))
        .map(|server| server.topology)
        .collect();
    let is_covered =
        |index: &usize| is_in_range(wanted[*index]) && !barred.contains(&wanted[*index].topology);
    let covers: BTreeSet<_> = (0..wanted.len()).filter(is_covered).collect();
    // A bound takes in the version's whole series, unless its neighbour is of that series too.
    let bound = |own: Version, neighbour: Option<&Version>, patch: &str| {
        let (major, minor) = own.major_and_minor();
        let is_same_series = neighbour?.major_and_minor() == (major, minor);
        Some(json!(if is_same_series {
            own.to_string()
        } else {
            format!("{major}.{minor}{patch}")
        }))
    };
    let topologies = BTreeSet::from_iter(covers.iter().map(|index| wanted[*index].topology));
    let keys = [
        ("minServerVersion", bound(versions[first], versions[..first].last(), "")),
        ("maxServerVersion", bound(versions[last], versions.get(last + 1), ".99")),
        (
            "topologies",
            (!barred.is_empty()).then(|| topologies.into_iter().map(Topology::name).collect()),
        ),
    ];
    Candidate {
        requirement: keys
            .into_iter()
            .filter_map(|(key, value)| Some((key.to_owned(), value?)))
            .collect(),
        covers,
    }
}

/// At most `limit` candidates that cover all that is `left`, with the last one chosen first.
fn cover<'a>(
    left: &BTreeSet<usize>,
    candidates: &'a [Candidate],
    limit: usize,
) -> Option<Vec<&'a Candidate>> {
    let Some(next) = left.first() else { return Some(Vec::new()) };
    let limit = limit.checked_sub(1)?;
    candidates.iter().filter(|candidate| candidate.covers.contains(next)).find_map(|candidate| {
        let mut chosen = cover(&(left - &candidate.covers), candidates, limit)?;
        chosen.push(candidate);
        Some(chosen)
    })
}

#[cfg(test)]
mod tests {
    use super::super::servers::includes;
    use super::{ServerFacts, Topology, Value, fewest};

    fn matrix(versions: &[&str]) -> Vec<ServerFacts> {
        let cells = |version: &&str| {
            Topology::ALL.map(|topology| ServerFacts::new(version.parse().unwrap(), topology))
        };
        versions.iter().flat_map(cells).collect()
    }

    fn split(cells: &[ServerFacts], mask: usize) -> [Vec<&ServerFacts>; 2] {
        [1, 0].map(|bit| {
            cells
                .iter()
                .enumerate()
                .filter(|(index, _)| mask >> index & 1 == bit)
                .map(|(_, cell)| cell)
                .collect()
        })
    }

    #[test]
    fn common_shapes_get_the_conditions_that_a_person_would_write() {
        let cells = matrix(&["7.0.34", "8.0.23"]);
        for (mask, expected) in [
            (0b1111_0000, r#"[{"minServerVersion":"8.0"}]"#),
            (0b1100_1100, r#"[{"topologies":["sharded","load-balanced"]}]"#),
            (0b0000_0001, r#"[{"maxServerVersion":"7.0.99","topologies":["single"]}]"#),
            (0b1111_0100, r#"[{"topologies":["sharded"]},{"minServerVersion":"8.0"}]"#),
        ] {
            let [wanted, unwanted] = split(&cells, mask);
            assert_eq!(Value::from(fewest(&wanted, &unwanted)).to_string(), expected);
        }
    }

    #[test]
    fn any_set_of_cells_is_told_from_the_rest() {
        let (cells, mut rng) =
            (matrix(&["7.0.34", "8.0.4", "8.0.23"]), fastrand::Rng::with_seed(1));
        for _ in 0..200 {
            let [wanted, unwanted] = split(&cells, rng.usize(1..1 << cells.len()));
            let list = fewest(&wanted, &unwanted);
            let holds = |server: &&ServerFacts| {
                list.iter().any(|requirement| includes(requirement, server))
            };
            assert!(
                wanted.iter().all(holds) && !unwanted.iter().any(holds) && list.len() <= 3,
                "{list:?}"
            );
        }
    }
}
