//! A suite that changes over time, and the lines that its tests write in a run.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use fastrand::Rng;
use spec_core::protocol::data_pin::DataPin;
use spec_core::protocol::failed::Failed;
use spec_core::protocol::observation::Finding;
use spec_core::table::Pinning;
use spec_planner::known::{Entry, Expected, Index};

use crate::commands::bless::results::Site;

/// The seven cells in which a suite may run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cells {
    /// Two versions in three topologies, and then no server.
    ByServer,
    /// Cells that differ only by their label or their auth, with a server and without.
    Twins,
}

impl Cells {
    pub(super) fn sites(self) -> &'static [Site; 7] {
        #[rustfmt::skip]
        const NAMES: [[(&str, &str); 7]; 2] = [
            [
                ("7.0.2 single", ""), ("7.0.2 replicaset", ""), ("7.0.2 sharded", ""),
                ("8.0.5 single", ""), ("8.0.5 replicaset", ""), ("8.0.5 sharded", ""), ("", ""),
            ],
            [
                ("8.0.5 single", ""), ("8.0.5 single", "a"), ("8.0.5 single auth", ""),
                ("8.0.5 single auth", "it's [b]"), ("7.0.2 single", "a"), ("", "a"), ("", ""),
            ],
        ];
        static SITES: LazyLock<[[Site; 7]; 2]> = LazyLock::new(|| {
            let site = |(server, label): (&str, &str)| Site {
                server: server.parse().ok(),
                label: label.into(),
            };
            NAMES.map(|names| names.map(site))
        });
        &SITES[self as usize]
    }
}

#[derive(Clone, Debug)]
pub(super) struct Case {
    pub(super) id: u32,
    pub(super) description: char,
    /// All of the case but its description. Several cases may have 0.
    pub(super) content: u32,
    /// Its wrong answer in each of the [`Cells`], if it has one. The answer 0 is a lack.
    answers: [Option<u8>; 7],
}

#[derive(Clone, Debug)]
pub(super) struct World {
    pub(super) cells: Cells,
    pub(super) item: &'static str,
    fixtures: BTreeMap<char, Vec<Case>>,
    next_id: u32,
}

/// One run of `bless`.
#[derive(Debug)]
pub(super) struct Run {
    /// The place of each cell among the [`Cells`], and whether the cell gives any results.
    pub(super) cells: Vec<(usize, bool)>,
    /// The one description that is chosen, if there is a filter. It leaves `suite_is_current` out.
    pub(super) filter: Option<char>,
    /// The cases that time out, and those that pass when they run again, each with its server.
    pub(super) hanging: Vec<(u32, usize)>,
    pub(super) flaky: Vec<(u32, usize)>,
    /// Whether the tests have a spec-runtime that knows no data pins.
    pub(super) is_older: bool,
}

impl Run {
    pub(super) fn any(rng: &mut Rng, world: &World) -> Self {
        let versions = rng.choice([&[0][..], &[3], &[0, 3], &[0, 3]]).unwrap();
        let topologies = rng.choice([&[0][..], &[1], &[0, 1], &[0, 1], &[0, 1, 2]]).unwrap();
        let places =
            versions.iter().flat_map(|version| topologies.iter().map(move |own| version + own));
        let mut cells = Vec::from_iter(places.map(|place| (place, rng.u8(..10) > 0)));
        if rng.u8(..6) == 0 {
            cells = vec![(6, true)];
        }
        if world.cells == Cells::Twins {
            let (first, is_whole) = (rng.usize(..7), rng.u8(..3) == 0);
            let places =
                Vec::from_iter((0..7).filter(|own| is_whole || *own == first || rng.bool()));
            cells = places.into_iter().map(|place| (place, rng.u8(..10) > 0)).collect();
        }
        let mut some = |count| {
            Vec::from_iter(
                (0..rng.usize(..count))
                    .map(|_| (rng.u32(..world.next_id), rng.choice(&cells).unwrap().0)),
            )
        };
        let (hanging, flaky) = (some(4), some(2));
        let filter = (rng.u8(..6) == 0).then(|| rng.char('a'..='d'));
        Self { cells, filter, hanging, flaky, is_older: false }
    }

    pub(super) fn leaves_out(&self, case: &Case) -> bool {
        self.filter.is_some_and(|chosen| chosen != case.description)
    }
}

fn answers(rng: &mut Rng) -> [Option<u8>; 7] {
    let answer = |rng: &mut Rng| rng.bool().then(|| rng.choice([0, 1, 1, 1, 2]).unwrap());
    if rng.bool() { [answer(rng); 7] } else { [(); 7].map(|()| answer(rng)) }
}

impl World {
    pub(super) fn any(rng: &mut Rng, cells: Cells) -> Self {
        let mut world = Self { cells, item: "s", fixtures: BTreeMap::new(), next_id: 0 };
        for _ in 0..rng.usize(2..7) {
            let is_plain = rng.bool();
            world.add_case(rng, is_plain);
        }
        world
    }

    fn add_case(&mut self, rng: &mut Rng, is_plain: bool) {
        let (id, description) = (self.next_id, rng.char('a'..='d'));
        self.next_id += 1;
        let cases = self.fixtures.entry(rng.char('x'..='y')).or_default();
        let case = Case {
            id,
            description,
            content: if is_plain { 0 } else { id + 1 },
            answers: answers(rng),
        };
        cases.insert(rng.usize(..=cases.len()), case);
    }

    /// Changes the driver, and perhaps the suite.
    pub(super) fn change(&mut self, rng: &mut Rng) {
        for case in self.fixtures.values_mut().flatten() {
            match rng.u8(..6) {
                0 => case.answers = answers(rng),
                1 => case.answers[rng.usize(..7)] = answers(rng)[0],
                _ => {}
            }
        }
        let fixture = *rng.choice(self.fixtures.keys()).unwrap();
        let (count, cases) = (self.fixtures.len(), self.fixtures.get_mut(&fixture).unwrap());
        let at = rng.usize(..cases.len());
        match rng.u8(..10) {
            0 if cases.len() > 1 => drop(cases.remove(at)),
            1 if count > 1 => drop(self.fixtures.remove(&fixture)),
            2 => cases[at].description = rng.char('a'..='e'),
            3 => {
                let cases = self.fixtures.remove(&fixture).unwrap();
                self.fixtures.insert(rng.char('p'..='w'), cases);
            }
            4 => self.item = if self.item == "s" { "t" } else { "s" },
            5 => self.add_case(rng, false),
            _ => {}
        }
    }

    /// Each test's name, its case, and whether another has its description.
    pub(super) fn tests(&self) -> Vec<(String, &Case, bool)> {
        let mut tests = Vec::new();
        for (fixture, cases) in &self.fixtures {
            for (at, case) in cases.iter().enumerate() {
                let alike = |own: &[Case]| {
                    own.iter().filter(|own| own.description == case.description).count()
                };
                let number =
                    Some(alike(&cases[..=at])).filter(|own| *own > 1).map(|own| format!("_{own}"));
                let name = format!(
                    "{}::{fixture}::{}{}",
                    self.item,
                    case.description,
                    number.unwrap_or_default()
                );
                tests.push((name, case, alike(cases) > 1));
            }
        }
        tests
    }

    /// The lines of the run on the server `place`, and those of the run that repeats its new failures.
    pub(super) fn lines(&self, entries: &[Entry], run: &Run, place: usize) -> Vec<String> {
        let (index, mut runs) = (Index::new(entries), vec![String::new(); 2]);
        let mut send = |again: usize, finding: Finding, test: &str, line: usize, message: &str| {
            if !run.is_older
                || !matches!(
                    finding,
                    Finding::Case | Finding::Holds | Finding::Failed | Finding::NoVerdict
                )
            {
                runs[again] +=
                    &format!("2\tsuite\t{finding:?}\t{test}\t{line}\t0\t{message}\tknown.yml\n");
            }
        };
        for (name, case, is_numbered) in self.tests() {
            let entry = governing(&index, entries, &name, &self.cells.sites()[place]);
            let line = entry.map_or(0, |entry| entry.line);
            send(0, Finding::Holds, &name, 0, "unix");
            send(0, Finding::Case, &name, 0, &case.hashes().join(" "));
            if run.filter.is_none() {
                send(0, Finding::Exists, &name, line, "");
            }
            match (case.failure(place, is_numbered), entry) {
                _ if run.leaves_out(case) => {}
                (_, Some(entry)) if entry.expected == Expected::Skip => {}
                _ if run.hanging.contains(&(case.id, place)) => {
                    send(0, Finding::NoVerdict, &name, line, "")
                }
                (None, Some(_)) => send(0, Finding::Passes, &name, line, ""),
                (None, None) => send(0, Finding::Agrees, &name, line, ""),
                (Some(failed), Some(entry))
                    if accepts(entry, &failed) && entry.pinning().0 != Pinning::NotYet =>
                {
                    send(0, Finding::Agrees, &name, line, "")
                }
                (Some(failed), _) => {
                    for again in 0..if run.flaky.contains(&(case.id, place)) { 1 } else { 2 } {
                        let is_lack = case.answers[place] == Some(0) && !is_numbered;
                        let mut send =
                            |finding, message: &str| send(again, finding, &name, line, message);
                        send(if is_lack { Finding::Lack } else { Finding::Cause }, &failed.cause);
                        send(
                            Finding::Pin,
                            &failed.sentences[0][if is_numbered { 0 } else { 15 }..],
                        );
                        failed.to_lines().iter().for_each(|own| send(Finding::Failed, own));
                    }
                }
            }
        }
        runs
    }
}

impl Case {
    fn hashes(&self) -> [String; 2] {
        [0, u32::from(self.description)]
            .map(|description| format!("{description:04x}{:04x}", self.content))
    }

    pub(super) fn failure(&self, place: usize, is_numbered: bool) -> Option<Failed> {
        let answer = self.answers[place]?;
        let (cause, at, kind) = if answer == 0 {
            ("lacks it", "", DataPin::UNSUPPORTED)
        } else {
            ("is wrong", "out", "differs")
        };
        let pin = DataPin {
            at: at.into(),
            kind: kind.into(),
            got: answer.to_string(),
            ..DataPin::default()
        };
        Some(Failed {
            searched: vec![format!("{cause}; actual: {answer}")],
            cause: cause.to_owned(),
            sentences: vec![format!("case {}: {cause}; actual: {answer}", self.hashes()[1])],
            pins: vec![pin],
            may_vary_in_order: false,
            numbered_case: if is_numbered { self.hashes().into() } else { Vec::new() },
        })
    }
}

pub(super) fn accepts(entry: &Entry, failed: &Failed) -> bool {
    let (pinning, text) = entry.pinning();
    entry.expected == Expected::Failure && failed.is_accepted_by(pinning, &text)
}

/// The entry that governs `test` in the cell `site`, in a build for Unix.
pub(super) fn governing<'a>(
    index: &Index<'_>,
    entries: &'a [Entry],
    test: &str,
    site: &Site,
) -> Option<&'a Entry> {
    index.governing(test, site.setting(&["unix".to_owned()])).map(|number| &entries[number])
}
