//! Whatever happens to a suite, `bless` settles in one run and loses no reason unseen.

use std::collections::BTreeMap;

use fastrand::Rng;
use spec_core::protocol::pin;
use spec_planner::known;
use spec_planner::mongodb::server::{ServerFacts, holds_on};
use spec_planner::plan::{self, FixturePlan, Plan, Settings};
use spec_planner::read::{self, Syntax};

use super::document::Document;
use super::findings::{Fails, Findings, Passes};
use super::phases::{Phase, settle};
use super::{moves, update};

/// An item's name, and each fixture's cases: a description, and the wrong answer if there is one.
struct Model {
    item: &'static str,
    fixtures: BTreeMap<&'static str, Vec<(char, Option<u8>)>>,
    server: ServerFacts,
}

impl Model {
    fn random(rng: &mut Rng) -> Self {
        let case = |rng: &mut Rng| (rng.char('a'..='c'), rng.bool().then(|| rng.u8(..3)));
        let fixture = |rng: &mut Rng| {
            (
                rng.choice(["x", "y", "z"]).unwrap(),
                (0..rng.usize(1..5)).map(|_| case(rng)).collect(),
            )
        };
        Self {
            item: rng.choice(["s", "s", "s", "t"]).unwrap(),
            fixtures: (0..rng.usize(1..3)).map(|_| fixture(rng)).collect(),
            server: rng
                .choice(["4.4.2 single", "6.0.5 single", "6.0.5 replicaset"])
                .unwrap()
                .parse()
                .unwrap(),
        }
    }

    /// What the tests report, as the real planner applies `file` to them.
    fn run(&self, file: &str) -> Findings {
        let settings = Settings::default();
        let planned = self.fixtures.iter().map(|(name, cases)| {
            let cases: Vec<_> = cases.iter().map(|(name, _)| format!("{{name: {name}}}")).collect();
            let document = read::text(&format!("tests: [{}]", cases.join(", ")), Syntax::Yaml);
            FixturePlan::new(&format!("{name}.yml"), &document.unwrap(), &settings)
        });
        let mut plan = Plan::new(planned.collect(), "", &settings);
        let (entries, mut found) = (known::entries(file.as_bytes()).unwrap(), Findings::default());
        let stale = plan::declare(&mut plan, self.item, &entries, &|entry| {
            holds_on(entry, Some(&self.server))
        });
        found.stale = stale.iter().map(|entry| (entry.line, entry.test.clone())).collect();
        for (test, (_, answer)) in plan.tests.iter().zip(self.fixtures.values().flatten()) {
            let name = format!("{}::{}", self.item, test.name);
            found.tests.insert(name.clone());
            let (line, pin) = (
                test.known.as_ref().map_or(0, |known| known.line),
                answer.map(|answer| format!("actual: {answer}")),
            );
            match (pin, &test.known) {
                _ if test.assessment.ignored.is_some() => {}
                (None, None) => {}
                (None, Some(known)) => {
                    found.passes.extend([(name, Passes { line, governs: known.tests })])
                }
                (Some(pin), Some(known))
                    if known.message.iter().all(|own| pin::matches(own, &pin)) => {}
                (Some(pin), _) => drop(found.fails.insert(name, Fails { line, pin })),
            }
        }
        found
    }

    /// Blesses `file`, and gives what that printed.
    fn bless(&self, file: &mut String) -> String {
        let mut said = String::new();
        settle(|phase| {
            let (mut document, found) = (Document::read(file.as_bytes())?, self.run(file));
            let changes = match phase {
                Phase::Move => moves::apply(&mut document, &found, &|_| false),
                Phase::Update => update::apply(&mut document, &found, Some(&self.server))?,
            };
            said += &changes.concat();
            *file = document.render()?;
            Ok(!changes.is_empty())
        })
        .unwrap_or_else(|error| panic!("{error}\n{file}"));
        said
    }
}

#[test]
fn a_second_run_changes_nothing_and_no_reason_is_lost() {
    let patterns = [
        "",
        "- {test: s::x, expect_fail: <whole>}\n",
        "- {test: 's::y::a*', expect_fail: <some>, message: 'actual: 1'}\n- {test: s::x::b, skip: <slow>}\n",
        "- {test: 's::*', expect_fail: <old>, servers: [{topologies: [single, replicaset], minServerVersion: '4.4'}]}\n",
    ];
    let mut rng = Rng::with_seed(1);
    for start in patterns.repeat(40) {
        let (mut file, mut explained) = (format!("version: 1\ncases:\n{start}"), 0);
        for _ in 0..4 {
            let (suite, before) = (Model::random(&mut rng), file.clone());
            let said = suite.bless(&mut file);
            for reason in before.split('<').skip(1).filter_map(|rest| rest.split_once('>')) {
                let reason = format!("<{}>", reason.0);
                assert!(
                    file.contains(&reason) || said.contains(&reason),
                    "{reason} of\n{before}\n{said}"
                );
            }
            let blessed = file.clone();
            assert_eq!(suite.bless(&mut file), "", "before:\n{before}\nblessed:\n{blessed}");
            assert_eq!(file, blessed);
            while file.contains("not yet explained") {
                explained += 1;
                file = file.replacen("not yet explained", &format!("<{explained}>"), 1);
            }
        }
    }
}
