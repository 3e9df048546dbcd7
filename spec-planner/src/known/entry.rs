//! What a `known` file says of a test.

use std::fmt;

use spec_core::cell::CellName;
use spec_core::protocol::data_pin::DataPin;
use spec_core::protocol::exact;
use spec_core::table::Pinning;

use super::pins::Pins;
use super::predicate::Predicate;
use crate::read::node::Node;

/// The reason that `cargo spec init` gives for a whole suite. `bless` replaces that entry by pins.
pub const NOT_IMPLEMENTED: &str = "not implemented yet";

/// The lowest version that a file with `entries` can have, so that older releases read all that they can.
pub fn version_for<'a>(entries: impl Iterator<Item = &'a Entry>) -> u8 {
    let needed = |entry: &Entry| match entry.listing {
        _ if entry.names_cells() || !entry.data_pins().is_empty() => 4,
        Some(_) => 3,
        None => 1 + u8::from(entry.when.is_some()),
    };
    entries.map(needed).max().unwrap_or(1)
}

/// Whether an entry's tests are skipped or are expected to fail.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Expected {
    /// The tests are not run.
    Skip,
    /// The tests are expected to fail.
    Failure,
}

/// An element of a file's `cases` that has `test`, or one test of an element that has `tests`.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The line that it starts on.
    pub line: usize,
    /// A test or a module, from the annotated item's name on. It may have wildcards.
    pub test: String,
    /// Whether the test is skipped or is expected to fail.
    pub expected: Expected,
    /// Why.
    pub reason: String,
    /// Text that the failure must have.
    pub message: Option<String>,
    /// The servers on which this holds, if not all, as a list of requirements.
    pub servers: Option<Node>,
    /// The builds in which this holds, if not all.
    pub when: Option<Predicate>,
    /// The labels of the cells in which this holds, if not all. An empty label stands for having none.
    pub labels: Vec<String>,
    /// Tests that `test` covers, and of which this does not hold.
    pub except: Vec<Exception>,
    /// The names of the cells in which `bless` saw the failure. No test depends on them.
    pub seen_on: Vec<String>,
    /// The list that the entry is in, if it is under `tests`. Such an entry names one test, has no
    /// `message`, and has only those of the list's exceptions that name its test.
    pub listing: Option<Listing>,
}

/// An element of `except`, such as `cmap::a` or `cmap::a on 8.0 sharded`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Exception {
    /// The test's whole name.
    pub test: String,
    /// The name of the cells in which the test is left out, if not all.
    pub on: Option<String>,
}

impl fmt::Display for Exception {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.test)?;
        self.on.iter().try_for_each(|servers| write!(f, " on {servers}"))
    }
}

/// The cells and the builds for which an entry holds, as text that can be compared.
#[derive(Clone, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub struct Scope {
    servers: Option<String>,
    when: Option<String>,
    labels: Vec<String>,
}

/// A test under `tests`.
#[derive(Clone, Debug)]
pub struct Listing {
    /// How many tests come before it in its list.
    pub place: usize,
    /// The cause of failure that the tests of the list share.
    pub cause: Option<String>,
    /// The pin of each of its mismatches, which is the list's `pin` if it has none of its own.
    pub pins: Pins,
}

impl Entry {
    /// The annotated item that the entry's `test` starts with.
    pub fn item(&self) -> &str {
        self.test.split("::").next().unwrap_or_default()
    }

    /// The entry's `test` up to its first wildcard.
    pub fn fixed_start(&self) -> &str {
        self.test.split(['*', '?', '{']).next().unwrap_or_default()
    }

    /// The entry's pins, if they are data.
    pub fn data_pins(&self) -> &[DataPin] {
        match &self.listing {
            Some(Listing { pins: Pins::Data(pins), .. }) => pins,
            _ => &[],
        }
    }

    /// The hash of the case that the entry was blessed for, if its pin or its `message` has one.
    pub fn case_hash(&self) -> Option<&str> {
        match self.listing.as_ref().map(|listing| &listing.pins) {
            Some(Pins::Data(pins)) => Some(&*pins[0].case).filter(|hash| !hash.is_empty()),
            Some(Pins::Sentences(pins)) => exact::identity(&pins[0]),
            _ => exact::identity(self.message.as_ref()?),
        }
    }

    /// Whether the entry has none of `servers`, `when` and `labels`.
    pub fn is_general(&self) -> bool {
        self.servers.is_none() && self.is_for_every_build()
    }

    /// Whether the entry has neither `when` nor `labels`. Other builds may have other tests.
    pub fn is_for_every_build(&self) -> bool {
        self.when.is_none() && self.labels.is_empty()
    }

    /// Whether the entry's `when`, if it has one, is among the predicates `holding`.
    pub fn is_for_build(&self, holding: &[String]) -> bool {
        self.when.iter().all(|when| holding.contains(&when.to_string()))
    }

    /// Whether the entry, which has no data pins, gives `test` up to one that has.
    pub fn gives_way(&self, test: &str) -> bool {
        self.test != test && self.expected == Expected::Failure && self.is_general()
    }

    /// Whether the entry has `labels`, `seen_on`, or an exception for some cells.
    fn names_cells(&self) -> bool {
        !self.labels.is_empty() || !self.seen_on.is_empty() || self.left_out().next().is_some()
    }

    /// The cells in which the entry leaves some test out.
    fn left_out(&self) -> impl Iterator<Item = CellName<'_>> {
        self.except.iter().filter_map(|exception| exception.on.as_deref()).map(CellName::new)
    }

    /// Whether the cell's server has a say in which tests the entry applies to.
    pub fn depends_on_server(&self) -> bool {
        self.servers.is_some() || self.left_out().any(|name| name.server.is_some())
    }

    /// Whether the cell's label has a say in which tests the entry applies to.
    pub fn depends_on_label(&self) -> bool {
        !self.labels.is_empty() || self.left_out().any(|name| name.label.is_some())
    }

    /// Which failure it expects.
    pub fn pinning(&self) -> (Pinning, String) {
        let is_whole_suite = self.test.split_once("::").is_none_or(|(_, rest)| rest == "*");
        let is_from_init = is_whole_suite && self.reason.trim() == NOT_IMPLEMENTED;
        match (&self.listing, &self.message) {
            _ if self.expected == Expected::Skip => (Pinning::None, String::new()),
            (Some(Listing { pins: Pins::Sentences(pins), .. }), _) => {
                (Pinning::Exact, pins.join("\n"))
            }
            (Some(Listing { pins: Pins::Data(pins), .. }), _) => {
                (Pinning::Data, Vec::from_iter(pins.iter().map(DataPin::to_line)).join("\n"))
            }
            (Some(Listing { cause: Some(cause), .. }), _) => (Pinning::Cause, cause.clone()),
            (None, Some(message)) => (Pinning::Message, message.clone()),
            (None, None) if !is_from_init => (Pinning::None, String::new()),
            _ => (Pinning::NotYet, String::new()),
        }
    }

    /// The cells and the `cfg` in which the entry applies. Two entries for one test must differ in
    /// this, unless one leaves the test out in some cells.
    pub fn scope(&self) -> Scope {
        Scope {
            servers: self.servers.as_ref().map(Node::to_json),
            when: self.when.as_ref().map(ToString::to_string),
            labels: self.labels.clone(),
        }
    }
}
