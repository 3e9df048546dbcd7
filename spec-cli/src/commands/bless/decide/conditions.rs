//! The conditions under which a new entry applies.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};
use spec_core::cell::CellName;
use spec_planner::Node;
use spec_planner::known::{Entry, Exception};
use spec_planner::mongodb::server::{
    Extent, ReadRequirements, Requirements, ServerFacts, ServerName, Topology, Version,
};
use spec_planner::read::{self, Syntax};

use super::sites::{self, Latitude};
use crate::commands::bless::results::Site;

/// Has the new `entry` apply in the cells `own`, and in none of `others`. `requirements` is
/// [`exactly`] or [`fewest`].
///
/// It gets `labels`, or `auth` among its requirements, only where two cells have the same version and
/// topology. What those cannot tell apart is left to its exceptions.
pub(super) fn confine(
    entry: &mut Entry,
    own: &[&Site],
    mut others: Vec<&Site>,
    requirements: fn(&[&ServerFacts], &[&ServerFacts]) -> Vec<Extent>,
) {
    let is_twin = |other: &Site| own.iter().any(|site| site.is_twin_of(other));
    let labels = BTreeSet::from_iter(own.iter().map(|site| &site.label));
    if others.iter().any(|other| is_twin(other) && !labels.contains(&other.label)) {
        others.retain(|other| labels.contains(&other.label));
        entry.labels = labels.into_iter().cloned().collect();
    }
    if let Some(wanted) = own.iter().map(|site| site.server.as_ref()).collect::<Option<Vec<_>>>() {
        let auth = Some(wanted[0].auth).filter(|auth| {
            wanted.iter().all(|own| own.auth == *auth)
                && others.iter().any(|other| is_twin(other) && other.auth() != Some(*auth))
        });
        let unwanted =
            others.iter().filter(|other| !is_twin(other)).filter_map(|own| own.server.as_ref());
        let unwanted =
            Vec::from_iter(unwanted.filter(|other| auth.is_none_or(|own| own == other.auth)));
        entry.servers = to_node(&requirements(&wanted, &unwanted), auth);
    }
    let holding = Vec::from_iter(entry.when.iter().map(ToString::to_string));
    others.retain(|other| other.setting(&holding).meets(entry));
    let names = BTreeSet::from_iter(
        others.iter().map(|other| sites::name(other, own, Latitude::default())),
    );
    entry.except =
        names.into_iter().map(|on| Exception { test: entry.test.clone(), on: Some(on) }).collect();
}

/// The extents of an entry's `servers`, if it has that key.
fn extents(entry: &Entry) -> Option<Vec<Extent>> {
    Some(Requirements::any_of(entry.servers.as_ref()?).ok()?.extents().collect())
}

/// Whether `entry` has `servers`, and they say nothing of versions.
pub(super) fn names_no_version(entry: &Entry) -> bool {
    extents(entry).is_some_and(|all| all.iter().all(|own| own.oldest.or(own.newest).is_none()))
}

/// Whether every cell that `entry` is for has one of `names`.
pub(super) fn is_within(entry: &Entry, names: &[&str]) -> bool {
    let is_whole_under = |label: Option<&String>| {
        let cells = names.iter().map(|name| CellName::new(name));
        let cells =
            cells.filter(|own| own.label.is_none() || own.label == label.map(String::as_str));
        let servers = cells.filter_map(|own| own.server?.parse::<ServerName>().ok());
        has_every_server(entry, &Vec::from_iter(servers.filter(|own| own.auth.is_none())))
    };
    is_whole_under(entry.labels.first()) && entry.labels.iter().map(Some).all(is_whole_under)
}

/// Whether every server that `entry` is for has one of `names`.
fn has_every_server(entry: &Entry, names: &[ServerName]) -> bool {
    let is_named = |extent: &Extent, topology: Topology| {
        let spans = |version: Version| {
            [extent.oldest, extent.newest]
                .iter()
                .all(|end| end.is_some_and(|end| version.describes(end)))
        };
        names.iter().any(|name| name.topology == topology && name.version.is_none_or(spans))
    };
    let is_whole = |extent: &Extent| extent.topologies.iter().all(|own| is_named(extent, *own));
    extents(entry).is_some_and(|all| all.iter().all(is_whole))
}

/// `extents`, each with `auth` if that is given, as an entry's `servers`, unless they are no condition at all.
fn to_node(extents: &[Extent], auth: Option<bool>) -> Option<Node> {
    let requirement = |Extent { oldest, newest, topologies }: &Extent| {
        let names = || topologies.iter().map(|own| own.name()).collect();
        let keys = [
            ("minServerVersion", oldest.map(|own| json!(own.to_string()))),
            ("maxServerVersion", newest.map(|own| json!(own.to_string()))),
            ("topologies", (*topologies != Topology::ALL).then(names)),
            ("auth", auth.map(Value::from)),
        ];
        Value::from_iter(keys.into_iter().filter_map(|(key, value)| Some((key, value?))))
    };
    let list = Value::from_iter(extents.iter().map(requirement));
    (list != json!([]) && list != json!([{}]))
        .then(|| read::text(&list.to_string(), Syntax::Json).expect("a Value is JSON"))
}

/// The last version of the release series of `version`.
fn end_of_series(version: Version) -> Version {
    format!("{}.99", version.series()).parse().expect("that is three numbers")
}

/// The requirements that take in the release series and topologies of `wanted`, and none of `unwanted`.
pub(super) fn exactly(wanted: &[&ServerFacts], unwanted: &[&ServerFacts]) -> Vec<Extent> {
    let mut ranges = BTreeMap::<_, BTreeSet<_>>::new();
    for server in wanted {
        let series = server.series_name();
        let range = match unwanted.iter().any(|other| series.includes(other)) {
            true => (server.version, server.version),
            false => (server.version.series(), end_of_series(server.version)),
        };
        ranges.entry(range).or_default().insert(server.topology);
    }
    let extent = |((oldest, newest), topologies)| Extent {
        oldest: Some(oldest),
        newest: Some(newest),
        topologies: Vec::from_iter(topologies),
    };
    ranges.into_iter().map(extent).collect()
}

/// A requirement, and the indexes of the wanted servers that meet it.
struct Candidate {
    extent: Extent,
    covers: BTreeSet<usize>,
}

/// The fewest requirements that each of `wanted` meets one of, and none of `unwanted` meets any of.
///
/// A requirement is a range of versions and a set of topologies. So each range has one best
/// requirement: the one with every topology that has no unwanted server in that range.
pub(super) fn fewest(wanted: &[&ServerFacts], unwanted: &[&ServerFacts]) -> Vec<Extent> {
    let versions = Vec::from_iter(BTreeSet::from_iter(
        wanted.iter().chain(unwanted).map(|server| server.version),
    ));
    let ranges = (0..versions.len())
        .flat_map(|first| (first..versions.len()).map(move |last| (first, last)));
    let mut candidates: Vec<_> =
        ranges.map(|range| candidate(&versions, range, wanted, unwanted)).collect();
    candidates.sort_by_key(|Candidate { extent, .. }| {
        let keys =
            [extent.oldest.is_some(), extent.newest.is_some(), extent.topologies != Topology::ALL];
        keys.iter().filter(|is_there| **is_there).count()
    });
    let all = BTreeSet::from_iter(0..wanted.len());
    let shortest = (1..=wanted.len()).find_map(|limit| cover(&all, &candidates, limit));
    shortest.into_iter().flatten().rev().map(|candidate| candidate.extent.clone()).collect()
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
    let bound = |own: Version, neighbour: Option<&Version>, of_series: fn(Version) -> Version| {
        Some(if neighbour?.series() == own.series() { own } else { of_series(own) })
    };
    let topologies = BTreeSet::from_iter(covers.iter().map(|index| wanted[*index].topology));
    let extent = Extent {
        oldest: bound(versions[first], versions[..first].last(), Version::series),
        newest: bound(versions[last], versions.get(last + 1), end_of_series),
        topologies: if barred.is_empty() {
            Topology::ALL.into()
        } else {
            Vec::from_iter(topologies)
        },
    };
    Candidate { extent, covers }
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
    use super::{ReadRequirements, Requirements, ServerFacts, Topology, exactly, fewest, to_node};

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
            assert_eq!(to_node(&fewest(&wanted, &unwanted), None).unwrap().to_json(), expected);
        }
    }

    #[test]
    fn any_set_of_cells_is_told_from_the_rest() {
        let (cells, mut rng) =
            (matrix(&["7.0.34", "8.0.4", "8.0.23"]), fastrand::Rng::with_seed(1));
        for _ in 0..200 {
            let [wanted, unwanted] = split(&cells, rng.usize(1..(1 << cells.len()) - 1));
            assert!(fewest(&wanted, &unwanted).len() <= 3);
            for list in [fewest(&wanted, &unwanted), exactly(&wanted, &unwanted)] {
                let requirements = Requirements::any_of(&to_node(&list, None).unwrap()).unwrap();
                let holds = |server: &&ServerFacts| requirements.unmet_by(server).is_none();
                assert!(wanted.iter().all(holds) && !unwanted.iter().any(holds), "{list:?}");
            }
        }
    }
}
