//! What depends on the cell in which tests run: on its server, and on its label.
//!
//! The planner usually settles that at build time. Under `SPEC_SERVER=any` it packs each entry of a
//! known file that could govern a test as a [`Candidate`], and the running test settles it.

use std::panic::RefUnwindSafe;

use crate::table::{Entry, KnownEntry, Pinning};
use crate::tokens::{Split, join};

/// How a known file names the cells that have no server.
pub const NO_SERVER: &str = "no-server";
/// The reason for leaving a test out if its entry depends on a server that nothing describes.
const UNDECLARED: &str =
    "its known file depends on the server, which SPEC_SERVER does not describe";

/// The cell in which this process runs. Requirements are given as the planner packed them.
pub trait Cell: Sync + RefUnwindSafe {
    /// The cell's label, which is empty if it has none.
    fn label(&self) -> &str;
    /// Whether the variables name a server, and do not say what it is.
    fn is_undeclared(&self) -> bool;
    /// Why a case with these `requirements` is ignored here, if it is.
    fn obstacle(&self, requirements: &str) -> Option<&'static str>;
    /// Whether there is a server, and it meets the `requirements`.
    fn meets(&self, requirements: &str) -> bool;
    /// Whether the server is one of those called `name`. It is `None` if there is no server.
    fn server_has_name(&self, name: &str) -> Option<bool>;
}

/// Some cells, as `except` and `seen_on` name them: `8.0 sharded`, `[zstd]` or `8.0 sharded [zstd]`.
#[derive(Clone, Copy)]
pub struct CellName<'a> {
    /// The name of their servers, unless any will do.
    pub server: Option<&'a str>,
    /// Their label, unless any will do. It is empty for cells that have none.
    pub label: Option<&'a str>,
}

impl<'a> CellName<'a> {
    /// Divides `text` into its two parts.
    pub fn new(text: &'a str) -> Self {
        let labelled = text.strip_suffix(']').and_then(|rest| rest.split_once('['));
        let server = labelled.map_or(text, |(server, _)| server.trim_end());
        Self {
            server: Some(server).filter(|own| !own.is_empty() || labelled.is_none()),
            label: labelled.map(|(_, label)| label),
        }
    }

    /// Whether this names the cell with `label`. See [`Cell::server_has_name`] for `server_has_name`.
    pub fn includes(self, label: &str, server_has_name: &dyn Fn(&str) -> Option<bool>) -> bool {
        self.label.is_none_or(|own| own == label)
            && self.server.is_none_or(|name| server_has_name(name).unwrap_or(name == NO_SERVER))
    }
}

/// How an entry fares against others that apply to the same test.
#[derive(Clone, Copy, PartialEq)]
pub enum Standing {
    /// The entry has no data pins, and outranks those that have.
    Firm,
    /// The entry is a pattern that expects a failure everywhere, and yields to one with data pins.
    GivesWay,
    /// The entry has data pins.
    Pinned,
}

/// The entry that governs a test, of those that apply to it. The closest must come first.
pub fn governing<T: Copy>(applying: &[(Standing, T)]) -> Option<T> {
    let closest = |is_pinned| applying.iter().find(|own| (own.0 == Standing::Pinned) == is_pinned);
    let firm = closest(false).filter(|(standing, _)| *standing == Standing::Firm);
    firm.or(closest(true)).or(closest(false)).map(|(_, entry)| *entry)
}

/// Packs the cells in which an entry applies: those that meet its `servers`, have one of its
/// `labels`, and have none of the names in `except`. A part that is empty rules no cell out.
pub fn pack_condition(servers: &str, labels: &[String], except: &[&str]) -> String {
    join([servers, &join(labels), &join(except)])
}

/// Whether the packed `condition` holds in `cell`. An empty one holds everywhere.
pub fn holds(condition: &str, cell: &dyn Cell) -> bool {
    let mut parts = Split(condition);
    let (servers, labels, except) = (parts.text(), parts.text(), parts.text());
    let is_own =
        |name| CellName::new(name).includes(cell.label(), &|own| cell.server_has_name(own));
    (servers.is_empty() || cell.meets(servers))
        && (labels.is_empty() || Split(labels).any(|label| label == cell.label()))
        && !Split(except).any(is_own)
}

fn asks_about_the_server(condition: &str) -> bool {
    let mut parts = Split(condition);
    let (servers, _, except) = (parts.text(), parts.text(), parts.text());
    !servers.is_empty() || Split(except).any(|name| CellName::new(name).server.is_some())
}

/// An entry of a known file that governs a test in some cells.
#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    /// How it fares against the test's other candidates.
    pub standing: Standing,
    /// The cells in which it applies, from [`pack_condition`].
    pub condition: &'a str,
    /// Whether it skips the test. If not, it expects the test to fail.
    pub is_skip: bool,
    /// Its reason, on one line.
    pub reason: &'a str,
    /// Its line and its pins.
    pub known: KnownEntry<'a>,
}

impl<'a> Candidate<'a> {
    /// The candidate as one [token](crate::tokens) of a test's list.
    pub fn pack(&self) -> String {
        let Self { standing, condition, is_skip, reason, known } = *self;
        let KnownEntry { line, tests, pinning, text } = known;
        let numbers = [standing as usize, is_skip.into(), line, tests, pinning as usize];
        join(numbers.map(|own| own.to_string())) + &join([text, condition, reason])
    }

    fn unpack(packed: &'a str) -> Self {
        let mut parts = Split(packed);
        Self {
            standing: [Standing::Firm, Standing::GivesWay, Standing::Pinned][parts.number()],
            is_skip: parts.number() != 0,
            known: KnownEntry {
                line: parts.number(),
                tests: parts.number(),
                pinning: Pinning::ALL[parts.number()],
                text: parts.text(),
            },
            condition: parts.text(),
            reason: parts.text(),
        }
    }
}

impl Entry<'_> {
    /// The entry that the test would have if it had been built for `cell` alone.
    pub fn in_cell(mut self, cell: &dyn Cell) -> Self {
        let obstacle = self.requirements.and_then(|packed| cell.obstacle(packed));
        self.ignored = obstacle.or(self.ignored);
        let mut applying = Vec::new();
        for candidate in Split(self.candidates).map(Candidate::unpack) {
            if cell.is_undeclared() && asks_about_the_server(candidate.condition) {
                return Self { ignored: self.ignored.or(Some(UNDECLARED)), ..self };
            }
            if holds(candidate.condition, cell) {
                applying.push((candidate.standing, candidate));
            }
        }
        match governing(&applying) {
            None => self,
            Some(Candidate { is_skip: true, reason, known, .. }) => {
                Self { ignored: self.ignored.or(Some(reason)), known: Some(known), ..self }
            }
            Some(Candidate { reason, known, .. }) => {
                Self { expected_failure: Some(reason), known: Some(known), ..self }
            }
        }
    }
}
