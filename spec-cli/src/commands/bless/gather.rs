//! Puts what each cell found about one known file together.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use spec_planner::known::Entry;
use spec_planner::mongodb::server::ServerFacts;

use super::findings::{Ending, Findings, failing_runs};
use super::record;
use super::results::{Failure, Outcome, Results, Suite, Test};

/// One known file's part in one cell.
pub(super) struct InCell<'a> {
    pub(super) server: Option<&'a ServerFacts>,
    /// There are none if the file's suites said nothing there, or nothing that can be trusted.
    pub(super) suites: Option<&'a BTreeMap<&'a str, Findings<'a>>>,
    pub(super) is_finished: bool,
}

/// The results for the file that has `entries`, and the tests that ended in another way when they ran again.
pub(super) fn results(cells: &[InCell<'_>], entries: &[Entry]) -> (Results, BTreeSet<String>) {
    let items =
        BTreeSet::from_iter(cells.iter().filter_map(|cell| cell.suites).flat_map(BTreeMap::keys));
    let mut flaky = BTreeSet::new();
    let suite = |item: &&str| ((*item).to_owned(), suite(item, cells, entries, &mut flaky));
    let suites = items.into_iter().map(suite).collect();
    (Results { servers: cells.iter().map(|cell| cell.server.cloned()).collect(), suites }, flaky)
}

fn suite(
    item: &str,
    cells: &[InCell<'_>],
    entries: &[Entry],
    flaky: &mut BTreeSet<String>,
) -> Suite {
    let found = || cells.iter().filter_map(|cell| cell.suites?.get(item));
    let hashes: HashMap<_, _> = found().flat_map(|own| &own.hashes).collect();
    let mut holders = HashMap::<&str, usize>::new();
    for hash in hashes.values().flat_map(|own| BTreeSet::from_iter(own.split(' '))) {
        *holders.entry(hash).or_default() += 1;
    }
    let holding = found().flat_map(|own| &own.holding).map(|own| (*own).to_owned());
    let mut suite = Suite {
        listing: found().map(|own| own.listing).max().unwrap_or_default(),
        holding: Vec::from_iter(BTreeSet::from_iter(holding)),
        ..Suite::default()
    };
    if hashes.is_empty() {
        let in_force = |entry: &&Entry| found().any(|own| own.lines.contains(&entry.line));
        let predicates = entries.iter().filter(in_force).filter_map(|entry| entry.when.as_ref());
        suite.holding.extend(BTreeSet::from_iter(predicates.map(ToString::to_string)));
    }
    for name in BTreeSet::from_iter(found().flat_map(|own| own.endings.keys())) {
        let hashes = Vec::from_iter(hashes.get(name).into_iter().flat_map(|own| own.split(' ')));
        let case = hashes.iter().copied().find(|hash| holders[hash] == 1);
        let mut outcome = |cell: &InCell<'_>| {
            let endings = cell.suites.and_then(|own| own.get(item)?.endings.get(name));
            match endings.map_or(&[][..], Vec::as_slice) {
                [] if cell.is_finished => Outcome::NotRun,
                [] | [Ending::NoVerdict, ..] => Outcome::Unknown,
                [Ending::Passed, ..] => Outcome::Passed,
                [Ending::Accepted, ..] => Outcome::Accepted,
                endings => steady_failure(endings, case).unwrap_or_else(|| {
                    flaky.insert((*name).to_owned());
                    Outcome::Unknown
                }),
            }
        };
        let outcomes = cells.iter().map(&mut outcome).collect();
        let hashes = hashes.into_iter().map(str::to_owned).collect();
        suite.tests.insert((*name).to_owned(), Test { hashes, outcomes });
    }
    suite
}

fn steady_failure(endings: &[Ending], case: Option<&str>) -> Option<Outcome> {
    let mut runs = failing_runs(endings).filter(|runs| runs.len() > 1)?;
    let record = record::of(&Vec::from_iter(&runs), case)?;
    Some(Outcome::Failed(Box::new(Failure { failed: runs.swap_remove(0).failed, record })))
}
