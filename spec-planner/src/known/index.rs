//! Which entries of a `known` file cover a test, and which of them governs it.

use std::cmp::Reverse;
use std::collections::HashMap;

use spec_core::files::glob::Glob;

use super::entry::Entry;
use crate::read::node::Node;

/// A server, as the entries that are for some servers ask about it.
pub trait Server {
    /// Whether it meets any of the `requirements` in an entry's `servers`.
    fn meets(&self, requirements: &Node) -> bool;
    /// Whether it is one of the servers that have this `name`.
    fn has_name(&self, name: &str) -> bool;
}

/// All that decides whether an entry applies to a test that it covers.
#[derive(Clone, Copy, Default)]
pub struct Setting<'a> {
    server: Option<&'a dyn Server>,
    /// The `when` predicates that hold.
    holding: &'a [String],
}

impl<'a> Setting<'a> {
    /// The setting of tests that are built for `server`, with the predicates `holding`.
    pub fn new(server: Option<&'a impl Server>, holding: &'a [String]) -> Self {
        Self { server: server.map(|server| server as _), holding }
    }

    /// Whether the `servers` and the `when` of an entry hold here.
    pub fn meets(self, Entry { servers, when, .. }: &Entry) -> bool {
        let is_for = |(list, server): (_, &dyn Server)| server.meets(list);
        (servers.is_none() || servers.as_ref().zip(self.server).is_some_and(is_for))
            && when.iter().all(|when| self.holding.contains(&when.to_string()))
    }
}

/// Entries by the text that their names start with, so that a test looks only at its own.
pub struct Index<'a> {
    entries: &'a [Entry],
    /// Each entry's number, with its pattern if it has wildcards, by the text before the first of them.
    by_start: HashMap<&'a str, Vec<(usize, Option<Glob>)>>,
    /// The lengths of those texts, each once.
    start_lengths: Vec<usize>,
    /// The servers on which an entry leaves a test out, by the entry's number. `None` is all of them.
    exceptions: HashMap<(usize, &'a str), Vec<Option<&'a str>>>,
}

impl<'a> Index<'a> {
    /// Indexes `entries`. Every method names an entry by its place among them.
    pub fn new(entries: &'a [Entry]) -> Self {
        let (by_start, start_lengths, exceptions) = Default::default();
        let mut index = Self { entries, by_start, start_lengths, exceptions };
        for (number, entry) in entries.iter().enumerate() {
            let start = entry.fixed_start();
            let pattern = (start != entry.test).then(|| Glob::new(&entry.test).ok()).flatten();
            index.by_start.entry(start).or_default().push((number, pattern));
            if !index.start_lengths.contains(&start.len()) {
                index.start_lengths.push(start.len());
            }
            for exception in &entry.except {
                index
                    .exceptions
                    .entry((number, &exception.test))
                    .or_default()
                    .push(exception.on.as_deref());
            }
        }
        index
    }

    /// The entries that name `test` or a module that holds it, whichever servers and builds they are for.
    pub fn covering(&self, test: &str) -> Vec<usize> {
        let mut covering = Vec::new();
        for (start, rest) in self.start_lengths.iter().filter_map(|at| test.split_at_checked(*at)) {
            for (number, pattern) in self.by_start.get(start).into_iter().flatten() {
                let is_module = rest.starts_with("::") && self.entries[*number].listing.is_none();
                let covers = match pattern {
                    Some(pattern) => pattern.covers(test, "::"),
                    None => rest.is_empty() || is_module,
                };
                if covers && !self.exceptions(*number, test).contains(&None) {
                    covering.push(*number);
                }
            }
        }
        covering
    }

    /// The servers on which the entry `number` leaves `test` out. `None` is all of them.
    pub fn exceptions<'b>(&'b self, number: usize, test: &'b str) -> &'b [Option<&'b str>] {
        self.exceptions.get(&(number, test)).map_or(&[], Vec::as_slice)
    }

    /// Whether the entry `number`, which covers `test`, applies to it in `setting`.
    pub fn applies(&self, number: usize, test: &str, setting: Setting<'_>) -> bool {
        let mut left_out = self.exceptions(number, test).iter().flatten();
        setting.meets(&self.entries[number])
            && !left_out.any(|name| setting.server.is_some_and(|server| server.has_name(name)))
    }

    /// The entry that says how `test` is to end in `setting`: the closest of those that apply.
    ///
    /// An entry with data pins is written without knowing every server and build, so it gives way to
    /// all others but a pattern that expects a failure everywhere.
    pub fn governing(&self, test: &str, setting: Setting<'_>) -> Option<usize> {
        let (mut pinned, mut other) = (Vec::new(), Vec::new());
        for number in
            self.covering(test).into_iter().filter(|own| self.applies(*own, test, setting))
        {
            let entry = &self.entries[number];
            if entry.data_pins().is_empty() { &mut other } else { &mut pinned }
                .push((number, entry));
        }
        let pinned =
            pinned.iter().max_by_key(|(_, own)| (own.when.is_some(), own.servers.is_some()));
        let other = other.iter().max_by_key(|(_, Entry { test: name, servers, when, .. })| {
            (name == test, name.len(), servers.is_some(), when.is_some(), Reverse(name))
        });
        other
            .filter(|(_, entry)| !entry.gives_way(test))
            .or(pinned)
            .or(other)
            .map(|(number, _)| *number)
    }
}
