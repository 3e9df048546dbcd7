//! Tests that are built for any server must get from a known file what a build for their cell alone does.

use fastrand::Rng;
use spec_core::cell::{self, Cell};
use spec_core::table::Table;
use spec_planner::known::{self, Entry};
use spec_planner::mongodb::server::{Requirements, pack_servers};
use spec_planner::plan::{self, Assessment, Plan};

use super::files::any_file;
use super::laws::bless;
use super::world::{Cells, Run, World};
use crate::commands::bless::results::Site;

impl Cell for Site {
    fn label(&self) -> &str {
        &self.label
    }

    fn is_undeclared(&self) -> bool {
        false
    }

    fn obstacle(&self, _: &str) -> Option<&'static str> {
        unreachable!("these tests need no server")
    }

    fn meets(&self, packed: &str) -> bool {
        let requirements = Requirements::unpack(packed).unwrap();
        self.server.as_ref().is_some_and(|server| requirements.unmet_by(server).is_none())
    }

    fn server_has_name(&self, name: &str) -> Option<bool> {
        Some(self.server.as_ref()?.has_name(name))
    }
}

/// What a suite of the one test `name`, built for `cells`, knows of it and of stale entries in `site`.
fn known_in(site: &Site, name: &str, entries: &[Entry], cells: plan::Cells<'_>) -> String {
    let (suite, test) = name.split_once("::").unwrap();
    let mut plan = Plan::of_one_test(test.to_owned(), Assessment::default());
    let stale = plan::declare(&mut plan, suite, entries, cells).stale;
    let stale = stale.iter().filter(|(_, own)| cell::holds(own, site)).map(|(entry, _)| entry.line);
    let (records, text) = plan::pack(&plan);
    let entry = Table { records: &records, text: &text }.entry(0).in_cell(site);
    format!("{:?}", (entry.ignored, entry.expected_failure, entry.known, Vec::from_iter(stale)))
}

#[test]
fn a_build_for_any_server_agrees_with_a_build_for_each() {
    let (holding, mut differing) = (&["unix".to_owned()], 0);
    for (seed, cells) in (0..100).zip([Cells::ByServer, Cells::Twins].into_iter().cycle()) {
        let rng = &mut Rng::with_seed(seed);
        let world = World::any(rng, cells);
        let names = Vec::from_iter(world.tests().into_iter().map(|(name, ..)| name));
        let file = bless(&any_file(rng, &names), &world, &Run::any(rng, &world)).0;
        let entries = known::entries(file.as_bytes()).unwrap();
        for name in &names {
            let alone = cells.sites().each_ref().map(|site| {
                let alone = known_in(site, name, &entries, plan::Cells::One(site.setting(holding)));
                let any =
                    known_in(site, name, &entries, plan::Cells::Any { holding, pack_servers });
                assert_eq!(any, alone, "seed {seed}: {name} in {site:?}\n{file}");
                alone
            });
            differing += usize::from(alone.iter().any(|own| *own != alone[0]));
        }
    }
    assert!(differing > 100, "only {differing} tests had entries that depend on the cell");
}
