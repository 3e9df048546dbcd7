//! What a `known` file says of a test.

use spec_core::table::Pinning;

use super::predicate::Predicate;
use crate::read::node::Node;

/// The lowest version that a file with `entries` can have, so that older releases read all that they can.
pub fn version_for<'a>(entries: impl Iterator<Item = &'a Entry>) -> u8 {
    let needed = |entry: &Entry| {
        if entry.listing.is_some() { 3 } else { 1 + u8::from(entry.when.is_some()) }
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
    /// Tests that `test` covers, and of which this does not hold.
    pub except: Vec<String>,
    /// The list that the entry is in, if it is under `tests`. Such an entry names one test, and has no
    /// `message` or `except`.
    pub listing: Option<Listing>,
}

/// The servers and the builds for which an entry holds, as text that can be compared.
#[derive(Clone, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub struct Scope {
    servers: Option<String>,
    when: Option<String>,
}

/// A test under `tests`.
#[derive(Clone, Debug)]
pub struct Listing {
    /// The line of the element that lists it.
    pub line: usize,
    /// The cause of failure that the tests of the list share.
    pub cause: Option<String>,
    /// The exact pin of each of its mismatches. With none, its failure must have the `cause`.
    pub pins: Vec<String>,
}

impl Entry {
    /// The entry's `test` without its first part, if that part is the item `suite`.
    pub(crate) fn within(&self, suite: &str) -> Option<&str> {
        below(&self.test, suite)
    }

    /// The names in the entry's `except` that are in the item `suite`, each without that first part.
    pub(crate) fn exceptions<'a>(&'a self, suite: &'a str) -> impl Iterator<Item = &'a str> {
        self.except.iter().filter_map(move |name| below(name, suite))
    }

    /// Which failure it expects.
    pub fn pinning(&self) -> (Pinning, String) {
        let is_whole_suite = || self.test.split_once("::").is_none_or(|(_, rest)| rest == "*");
        match (&self.listing, &self.message) {
            _ if self.expected == Expected::Skip => (Pinning::None, String::new()),
            (Some(Listing { pins, .. }), _) if !pins.is_empty() => {
                (Pinning::Exact, pins.join("\n"))
            }
            (Some(Listing { cause: Some(cause), .. }), _) => (Pinning::Cause, cause.clone()),
            (None, Some(message)) => (Pinning::Message, message.clone()),
            (None, None) if !is_whole_suite() => (Pinning::None, String::new()),
            _ => (Pinning::NotYet, String::new()),
        }
    }

    /// The servers and the `cfg` on which the entry applies. Two entries for one test must differ in
    /// this.
    pub fn scope(&self) -> Scope {
        Scope {
            servers: self.servers.as_ref().map(Node::to_json),
            when: self.when.as_ref().map(ToString::to_string),
        }
    }
}

fn below<'a>(name: &'a str, suite: &str) -> Option<&'a str> {
    let rest = name.strip_prefix(suite)?;
    if rest.is_empty() { Some(rest) } else { rest.strip_prefix("::") }
}
