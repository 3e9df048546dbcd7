//! Puts what each cell found about one known file together.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::mem;

use spec_planner::known::Entry;

use super::findings::{Ending, Findings, failing_runs};
use super::record;
use super::results::{Failure, Outcome, Results, Site, Suite, Test};

/// One known file's part in one cell.
pub(super) struct InCell<'a> {
    pub(super) site: &'a Site,
    /// There are none if the file's suites said nothing there, or nothing that can be trusted.
    pub(super) suites: Option<&'a BTreeMap<&'a str, Findings<'a>>>,
    pub(super) is_finished: bool,
}

/// The tests whose results cannot be recorded.
#[derive(Default)]
pub(super) struct Unrecorded {
    /// Those that ended in another way when they ran again.
    pub(super) flaky: BTreeSet<String>,
    /// Those that ended differently in two cells which a file cannot tell apart, with the numbers of the cells.
    pub(super) divided: BTreeMap<String, [usize; 2]>,
}

/// The results for the file that has `entries`.
pub(super) fn results(cells: &[InCell<'_>], entries: &[Entry]) -> (Results, Unrecorded) {
    let items =
        BTreeSet::from_iter(cells.iter().filter_map(|cell| cell.suites).flat_map(BTreeMap::keys));
    let mut unrecorded = Unrecorded::default();
    let suite =
        |item: &&str| ((*item).to_owned(), suite(item, cells, entries, &mut unrecorded.flaky));
    let mut suites: BTreeMap<_, _> = items.into_iter().map(suite).collect();
    let sites = Vec::from_iter(cells.iter().map(|cell| cell.site.clone()));
    for first in 0..sites.len() {
        let alike =
            Vec::from_iter((0..sites.len()).filter(|own| sites[*own].is_like(&sites[first])));
        let tests = suites.values_mut().flat_map(|suite: &mut Suite| &mut suite.tests);
        for (name, test) in tests.take_while(|_| alike.len() > 1 && alike[0] == first) {
            unrecorded
                .divided
                .extend(agree(&mut test.outcomes, &alike).map(|pair| (name.clone(), pair)));
        }
    }
    (Results { sites, suites }, unrecorded)
}

/// Gives the cells `alike` one outcome. If two of them differ, that outcome is unknown, and this gives the two.
fn agree(outcomes: &mut [Outcome], alike: &[usize]) -> Option<[usize; 2]> {
    let has_result = |own: &usize| !matches!(outcomes[*own], Outcome::NotRun | Outcome::Unknown);
    let first = alike.iter().copied().find(has_result)?;
    let differs = |other: &usize| match (&outcomes[first], &outcomes[*other]) {
        (Outcome::Failed(one), Outcome::Failed(other)) => one.record != other.record,
        (one, other) => mem::discriminant(one) != mem::discriminant(other),
    };
    let other = alike.iter().copied().filter(has_result).find(differs);
    let shared = if other.is_some() { Outcome::Unknown } else { outcomes[first].clone() };
    alike.iter().for_each(|own| outcomes[*own] = shared.clone());
    Some([first, other?])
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
    let holding_in = |found: &Findings<'_>| {
        let mut holding = BTreeSet::from_iter(found.holding.iter().map(|own| (*own).to_owned()));
        let in_force =
            entries.iter().filter(|own| hashes.is_empty() && found.lines.contains(&own.line));
        holding.extend(in_force.filter_map(|entry| Some(entry.when.as_ref()?.to_string())));
        Vec::from_iter(holding)
    };
    let holding = Vec::from_iter(cells.iter().map(|cell| cell.suites?.get(item).map(holding_in)));
    let mut suite = Suite {
        listing: found().map(|own| own.listing).max().unwrap_or_default(),
        holding_anywhere: Vec::from_iter(BTreeSet::from_iter(
            holding.iter().flatten().flatten().cloned(),
        )),
        holding,
        ..Suite::default()
    };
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
