//! What holds of every `bless`, whatever the file, the suite and the run.

use std::collections::BTreeMap;

use fastrand::Rng;
use spec_core::table::Pinning;
use spec_planner::known::{self, Entry, Expected, Index};

use super::files::any_file;
use super::world::{Case, Cells, Run, World, accepts, governing};
use crate::commands::bless::gather::{self, InCell};
use crate::commands::bless::{decide, findings, reasons, summary, writer};

/// The file after `run`, and what `bless` printed.
pub(super) fn bless(file: &str, world: &World, run: &Run) -> (String, String) {
    let entries = known::entries(file.as_bytes()).expect(file);
    let lines =
        Vec::from_iter(run.cells.iter().map(|(place, _)| world.lines(&entries, run, *place)));
    let found = Vec::from_iter(lines.iter().map(|lines| findings::of_cell(lines).unwrap()));
    let cells = run.cells.iter().zip(&found).map(|((place, has_results), found)| InCell {
        site: &world.cells.sites()[*place],
        suites: found.values().next().filter(|_| *has_results),
        is_finished: *has_results,
    });
    let edits =
        decide::edits(&entries, &gather::results(&Vec::from_iter(cells), &entries).0, &|_| false);
    if edits.is_empty() {
        return (file.to_owned(), String::new());
    }
    let written = writer::apply(file.as_bytes(), &entries, &edits);
    let written = written.unwrap_or_else(|error| panic!("{error}\n{file}\n{edits:?}"));
    (written.text, summary::of(&entries, &edits, &written.lost_comments))
}

/// One `bless`, with all that is needed to judge it.
struct Step<'a> {
    world: &'a World,
    run: &'a Run,
    before: &'a [Entry],
    after: &'a [Entry],
    /// The cases that each reason was written about.
    explained: &'a BTreeMap<String, Vec<Case>>,
    /// Whether each test has the case that it had when its entries were written.
    is_settled: bool,
}

impl Step<'_> {
    /// The first law that is broken.
    fn broken_law(&self) -> Option<String> {
        let (old, new) = (Index::new(self.before), Index::new(self.after));
        for (name, case, is_numbered) in self.world.tests() {
            for (place, site) in self.world.cells.sites().iter().enumerate() {
                let before = governing(&old, self.before, &name, site);
                let after = governing(&new, self.after, &name, site);
                let failed = case.failure(place, is_numbered);
                let was_accepted =
                    before.zip(failed.as_ref()).is_some_and(|(own, failed)| accepts(own, failed));
                let is_repeated =
                    failed.is_some() && (!was_accepted || before.is_some_and(is_unpinned));
                let cell = self.run.cells.iter().find(|(own, _)| *own == place);
                let is_flaky = is_repeated && self.run.flaky.contains(&(case.id, place));
                let is_silent = self.run.leaves_out(case)
                    || before.is_some_and(is_skip)
                    || self.run.hanging.contains(&(case.id, place));
                let has_result =
                    cell.is_some_and(|(_, has_results)| *has_results) && !is_silent && !is_flaky;
                let law = match (&failed, after) {
                    _ if !has_result => {
                        let is_owed = cell.is_some()
                            || self.run.leaves_out(case)
                            || self.is_owed(before, &name, place);
                        (is_owed && self.is_settled && meaning(before) != meaning(after))
                            .then_some("with no result, the file means what it meant")
                    }
                    (_, Some(after)) if is_skip(after) => {
                        self.is_settled.then_some("a test that ran still runs")
                    }
                    (None, None) => None,
                    (Some(failed), Some(after))
                        if accepts(after, failed) && !is_unpinned(after) =>
                    {
                        let is_first =
                            self.is_first_result(&name) && reasons::written(after).is_none();
                        let is_fair = was_accepted
                            || is_first
                            || reasons::is_for_review(after)
                            || self.follows(after, case);
                        (!is_fair).then_some("a failure that was not accepted is marked for review")
                    }
                    _ => Some("each result is green"),
                };
                if let Some(law) = law {
                    return Some(format!("{law}: {name} on server {place}"));
                }
            }
        }
        let is_used = |number: &usize| {
            self.world.tests().iter().any(|(name, ..)| new.covering(name).contains(number))
        };
        let is_checked =
            self.run.filter.is_none() && self.run.cells.iter().any(|(_, has_results)| *has_results);
        let is_own = |entry: &Entry| entry.item() == self.world.item && entry.is_for_every_build();
        let stale = (0..self.after.len())
            .find(|own| is_checked && is_own(&self.after[*own]) && !is_used(own));
        stale.map(|number| format!("no entry is stale: {}", self.after[number].test))
    }

    /// Whether the entry `before` must go on governing the test `name` on a server that was no cell.
    fn is_owed(&self, before: Option<&Entry>, name: &str, place: usize) -> bool {
        let (sites, site) = (self.world.cells.sites(), &self.world.cells.sites()[place]);
        let Some(before) = before else { return false };
        let running = || self.run.cells.iter().map(|(own, _)| &sites[*own]);
        if before.labels.contains(&site.label) && running().all(|own| own.label != site.label) {
            return running().all(|own| own.is_twin_of(site) && own.auth() == site.auth());
        }
        let Some(server) = &site.server else { return false };
        let has_topology = |(own, _): &(usize, bool)| own % 3 == place % 3;
        // A run without a server speaks for every entry without `servers`.
        let is_without_server = running().all(|own| own.server.is_none());
        match &before.servers {
            None if is_without_server => false,
            _ if !before.seen_on.is_empty() => {
                let auth = if server.auth { " auth" } else { "" };
                let seen = format!("{}{auth} [{}]", server.series_name(), site.label);
                before.seen_on.iter().any(|own| own == seen.trim_end_matches(" []"))
            }
            _ if self.world.cells == Cells::Twins => false,
            Some(list) => {
                list.to_json().contains("Version") || !self.run.cells.iter().any(has_topology)
            }
            None => is_skip(before) && Index::new(self.before).covering(name).len() == 1,
        }
    }

    /// Whether the file was empty, or was waiting for a first result of the test `name` under an earlier name.
    fn is_first_result(&self, name: &str) -> bool {
        let was_waiting = |old: &Entry| {
            is_unpinned(old)
                && old.test != name
                && old.test.rsplit("::").next() == name.rsplit("::").next()
        };
        self.before.is_empty() || (!self.is_settled && self.before.iter().any(was_waiting))
    }

    /// Whether the reason of `entry` may have followed `case` to a new name.
    fn follows(&self, entry: &Entry, case: &Case) -> bool {
        let has_new_item = self.before.iter().all(|old| old.item() != self.world.item);
        let is_same = |own: &Case| match entry.case_hash().filter(|_| !has_new_item) {
            Some(_) => {
                own.id == case.id
                    || (own.description, own.content) == (case.description, case.content)
            }
            // With no hash, or when all its suite has moved, a case is known by its name.
            None => own.id == case.id || own.description == case.description,
        };
        // What a pattern says of a whole module or suite follows that, and not a case.
        let is_pattern = |old: &Entry| {
            old.listing.is_none() && old.test.matches("::").count() < 2 || old.test.contains('*')
        };
        let is_general =
            self.before.iter().any(|old| is_pattern(old) && old.reason == entry.reason);
        let cases = self.explained.get(entry.reason.trim());
        !self.is_settled && (is_general || cases.is_none_or(|all| all.iter().any(is_same)))
    }
}

fn is_skip(entry: &Entry) -> bool {
    entry.expected == Expected::Skip
}

fn is_unpinned(entry: &Entry) -> bool {
    entry.pinning().0 == Pinning::NotYet
}

fn meaning(entry: Option<&Entry>) -> Option<(Expected, Option<&str>, (Pinning, String))> {
    entry.map(|entry| (entry.expected, reasons::written(entry), entry.pinning()))
}

/// Each `<…>` in `file`.
fn marks(file: &str) -> impl Iterator<Item = &str> {
    file.match_indices('<').filter_map(|(at, _)| Some(&file[at..=at + file[at..].find('>')?]))
}

fn try_seed(seed: u64, cells: Cells) {
    let rng = &mut Rng::with_seed(seed);
    let mut world = World::any(rng, cells);
    let mut file = any_file(rng, &Vec::from_iter(world.tests().into_iter().map(|(name, ..)| name)));
    let (mut explained, mut is_settled) = (BTreeMap::<_, Vec<_>>::new(), true);
    let names = |world: &World| {
        Vec::from_iter(world.tests().into_iter().map(|own| (own.0, own.1.id, own.2)))
    };
    for round in 0..4 {
        let mut run = Run::any(rng, &world);
        // An older release says nothing of a timeout, and its pins outrank a skip on other servers.
        run.is_older = round == 0
            && cells == Cells::ByServer
            && run.hanging.is_empty()
            && marks(&file).next().is_none()
            && rng.bool();
        let (blessed, said) = bless(&file, &world, &run);
        let story = || {
            format!(
                "seed {seed}\n{file}\n--- became\n{blessed}\n--- said\n{said}\n{run:?}\n{world:?}"
            )
        };
        let [before, after] = [&file, &blessed].map(|own| known::entries(own.as_bytes()).unwrap());
        let step = Step {
            world: &world,
            run: &run,
            before: &before,
            after: &after,
            explained: &explained,
            is_settled,
        };
        assert_eq!(step.broken_law(), None, "{}", story());
        let (again, said_again) = bless(&blessed, &world, &run);
        assert!(again == blessed, "a second bless changes nothing, but: {said_again}\n{}", story());
        for mark in marks(&file) {
            assert!(blessed.contains(mark) || said.contains(mark), "{mark} is lost\n{}", story());
        }
        is_settled |= run.filter.is_none()
            && run.cells.len() == if cells == Cells::Twins { 7 } else { 6 }
            && run.cells.iter().all(|own| own.1)
            && run.hanging.is_empty();

        // A person explains the new failures, and time passes.
        file = blessed;
        while file.contains("not yet explained") {
            file = file.replacen("not yet explained", &format!("<e{round}x{}>", file.len()), 1);
        }
        for entry in known::entries(file.as_bytes()).unwrap() {
            let own = world
                .tests()
                .into_iter()
                .filter(|own| own.0 == entry.test)
                .map(|own| own.1.clone());
            let is_old = |old: &Entry| {
                (&old.test, &old.reason, old.case_hash())
                    == (&entry.test, &entry.reason, entry.case_hash())
            };
            let cases = explained.entry(entry.reason.trim().to_owned()).or_default();
            cases.extend(own.filter(|_| round == 0 || !before.iter().any(is_old)));
        }
        explained.retain(|_, cases| !cases.is_empty());
        let earlier = names(&world);
        world.change(rng);
        is_settled &= earlier == names(&world);
    }
}

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("SPEC_BLESS_SEEDS").map_or(300, |count| count.parse().unwrap())
}

#[test]
fn the_laws_hold() {
    seeds().for_each(|seed| try_seed(seed, Cells::ByServer));
}

#[test]
fn the_laws_hold_where_cells_differ_only_by_label_or_auth() {
    seeds().for_each(|seed| try_seed(seed, Cells::Twins));
}
