//! Whatever happens to a suite, `bless` settles in one run and loses no reason unseen.

use std::collections::BTreeMap;

use fastrand::Rng;
use spec_core::table::Pinning;
use spec_planner::known;
use spec_planner::mongodb::server::{ServerFacts, holds_on};
use spec_planner::plan::{self, FixturePlan, Plan, Settings};
use spec_planner::read::{self, Syntax};

use super::document::Document;
use super::findings::{Ending, Failure, Findings, TestResult};
use super::phases::{Phase, settle};
use super::{moves, update};

const SERVERS: [&str; 4] = ["7.0.2 single", "7.0.2 replicaset", "8.0.5 single", "8.0.5 replicaset"];

/// A case's description, and its wrong answer on each of [`SERVERS`] if it has one. The answer 0 is a lack.
type Case = (char, [Option<u8>; 4]);

struct Model {
    item: &'static str,
    fixtures: BTreeMap<&'static str, Vec<Case>>,
    /// The indexes of the servers that are tested.
    cells: Vec<usize>,
}

impl Model {
    fn random(rng: &mut Rng) -> Self {
        let answer = |rng: &mut Rng| rng.bool().then(|| rng.u8(..3));
        let case = |rng: &mut Rng| {
            (
                rng.char('a'..='c'),
                if rng.bool() { [answer(rng); 4] } else { [(); 4].map(|()| answer(rng)) },
            )
        };
        let fixture = |rng: &mut Rng| {
            (
                rng.choice(["x", "y", "z"]).unwrap(),
                (0..rng.usize(1..5)).map(|_| case(rng)).collect(),
            )
        };
        Self {
            item: rng.choice(["s", "s", "s", "t"]).unwrap(),
            fixtures: (0..rng.usize(1..3)).map(|_| fixture(rng)).collect(),
            cells: if rng.bool() { vec![rng.usize(..4)] } else { vec![0, 1, 2, 3] },
        }
    }

    /// What the tests report on a server, as the real planner applies `file` to them.
    fn run(&self, file: &str, cell: usize) -> Findings {
        let (settings, server) = (Settings::default(), SERVERS[cell].parse::<ServerFacts>().ok());
        let planned = self.fixtures.iter().map(|(name, cases)| {
            let cases: Vec<_> = cases.iter().map(|(name, _)| format!("{{name: {name}}}")).collect();
            let document = read::text(&format!("tests: [{}]", cases.join(", ")), Syntax::Yaml);
            FixturePlan::new(&format!("{name}.yml"), &document.unwrap(), &settings)
        });
        let (mut plan, entries) =
            (Plan::new(planned.collect(), "", &settings), known::entries(file.as_bytes()).unwrap());
        let stale = plan::declare(&mut plan, self.item, &entries, &|entry| {
            holds_on(entry, server.as_ref())
        });
        let mut found = Findings {
            stale: stale.iter().map(|entry| (entry.line, entry.test.clone())).collect(),
            server,
            ..Findings::default()
        };
        for (test, (_, answers)) in plan.tests.iter().zip(self.fixtures.values().flatten()) {
            let name = format!("{}::{}", self.item, test.name);
            let (line, governs) =
                test.known.as_ref().map_or((0, 0), |known| (known.line, known.tests));
            found.tests.insert(name.clone(), line);
            let entry = entries.iter().find(|entry| entry.line == line);
            let failure = answers[cell].map(|answer| Failure {
                message: format!("actual: {answer}"),
                cause: Some(if answer == 0 { "lacks it" } else { "is wrong" }.to_owned()),
                is_lack: answer == 0,
                pins: vec![format!("actual: {answer}")],
            });
            let ending = match (failure, entry) {
                _ if test.assessment.ignored.is_some() => continue,
                (None, None) => Ending::Agrees,
                (None, Some(_)) => Ending::Passes,
                (Some(failure), Some(entry))
                    if failure.is_accepted_by(entry) && entry.pinning().0 != Pinning::NotYet =>
                {
                    Ending::Agrees
                }
                (Some(failure), _) => Ending::Fails(failure),
            };
            found.results.insert(name, TestResult { line, governs, ending });
        }
        found
    }

    /// Blesses `file`, and gives what that printed.
    fn bless(&self, file: &mut String) -> String {
        let mut said = String::new();
        let settled = settle(|phase| {
            let mut document = Document::read(file.as_bytes()).unwrap();
            let found: Vec<_> = self.cells.iter().map(|cell| self.run(file, *cell)).collect();
            let changes = match phase {
                Phase::Move => moves::apply(&mut document, &found, &|_| false),
                Phase::Update => update::apply(&mut document, &found).unwrap(),
            };
            said += &changes.concat();
            *file = document.render().unwrap_or_else(|error| panic!("{error}\n{file}{said}"));
            Ok(!changes.is_empty())
        });
        settled.unwrap_or_else(|error| panic!("{error}\n{file}{said}"));
        said
    }
}

#[test]
fn every_cell_ends_green_a_second_run_changes_nothing_and_no_reason_is_lost() {
    let patterns = [
        "",
        "- {test: s, expect_fail: not implemented yet, except: [s::x::a]}\n",
        "- {test: s::x, expect_fail: <whole>}\n",
        "- {test: 's::y::a*', expect_fail: <some>, message: 'actual: 1'}\n- {test: s::x::b, skip: <slow>}\n",
        "- {test: 's::*', expect_fail: <old>, servers: [{topologies: [single, replicaset], minServerVersion: '4.4'}]}\n",
    ];
    let mut rng = Rng::with_seed(1);
    for start in patterns.repeat(30) {
        let (mut file, mut explained) = (format!("version: 1\ncases:\n{start}"), 0);
        for _ in 0..4 {
            let (suite, before) = (Model::random(&mut rng), file.clone());
            let said = suite.bless(&mut file);
            for (reason, _) in before.split('<').skip(1).filter_map(|rest| rest.split_once('>')) {
                let reason = format!("<{reason}>");
                assert!(
                    file.contains(&reason) || said.contains(&reason),
                    "{reason} of\n{before}\n{said}"
                );
            }
            assert!(
                suite.cells.iter().all(|cell| suite.run(&file, *cell).surprises().next().is_none()),
                "{file}"
            );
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

#[test]
fn a_condition_appears_widens_and_goes_as_the_driver_changes() {
    let (mut file, wrong) = (String::new(), Some(1));
    for (answers, servers) in [
        ([None, None, wrong, wrong], Some(r#"[{"minServerVersion":"8.0"}]"#)),
        ([None, wrong, None, wrong], Some(r#"[{"topologies":["replicaset"]}]"#)),
        ([wrong; 4], None),
        ([wrong, wrong, None, None], Some(r#"[{"maxServerVersion":"7.0.99"}]"#)),
        ([None; 4], None),
    ] {
        Model {
            item: "s",
            fixtures: [("x", vec![('a', answers)])].into(),
            cells: vec![0, 1, 2, 3],
        }
        .bless(&mut file);
        let entries = known::entries(file.as_bytes()).unwrap();
        assert_eq!(entries.len(), usize::from(answers != [None; 4]), "{file}");
        assert_eq!(
            entries
                .first()
                .and_then(|entry| entry.servers.as_ref())
                .map(|list| list.to_json())
                .as_deref(),
            servers,
            "{file}"
        );
    }
}
