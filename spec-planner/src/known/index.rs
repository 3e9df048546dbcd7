//! Which entries of a `known` file cover a test, and which of them governs it.

use std::cmp::Reverse;
use std::collections::HashMap;

use spec_core::cell::{self, CellName, Standing};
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
    /// The cell's label, which is empty if it has none.
    label: &'a str,
    /// The `when` predicates that hold.
    holding: &'a [String],
}

impl<'a> Setting<'a> {
    /// The setting of tests that are built for `server` and `label`, with the predicates `holding`.
    pub fn new(server: Option<&'a impl Server>, label: &'a str, holding: &'a [String]) -> Self {
        Self { server: server.map(|server| server as _), label, holding }
    }

    /// Whether the `servers`, the `labels` and the `when` of an entry hold here.
    pub fn meets(self, entry @ Entry { servers, labels, .. }: &Entry) -> bool {
        let is_for = |(list, server): (_, &dyn Server)| server.meets(list);
        (servers.is_none() || servers.as_ref().zip(self.server).is_some_and(is_for))
            && (labels.is_empty() || labels.iter().any(|label| label == self.label))
            && entry.is_for_build(self.holding)
    }

    /// Whether this is one of the cells called `name`.
    pub fn has_name(self, name: &str) -> bool {
        CellName::new(name).includes(self.label, &|own| Some(self.server?.has_name(own)))
    }
}

/// Entries by the text that their names start with, so that a test looks only at its own.
pub struct Index<'a> {
    entries: &'a [Entry],
    /// Each entry's number, with its pattern if it has wildcards, by the text before the first of them.
    by_start: HashMap<&'a str, Vec<(usize, Option<Glob>)>>,
    /// The lengths of those texts, each once.
    start_lengths: Vec<usize>,
    /// The cells in which an entry leaves a test out, by the entry's number. `None` is all of them.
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

    /// The cells in which the entry `number` leaves `test` out. `None` is all of them.
    pub fn exceptions<'b>(&'b self, number: usize, test: &'b str) -> &'b [Option<&'b str>] {
        self.exceptions.get(&(number, test)).map_or(&[], Vec::as_slice)
    }

    /// Whether the entry `number`, which covers `test`, applies to it in `setting`.
    pub fn applies(&self, number: usize, test: &str, setting: Setting<'_>) -> bool {
        let mut left_out = self.exceptions(number, test).iter().flatten();
        setting.meets(&self.entries[number]) && !left_out.any(|name| setting.has_name(name))
    }

    /// The entries that cover `test`, with the closest first. Of two that are as close, the later is first.
    pub fn ranked(&self, test: &str) -> Vec<(Standing, usize)> {
        let closeness = |number: usize| {
            let entry @ Entry { test: name, .. } = &self.entries[number];
            let [servers, when] = [entry.servers.is_some(), entry.when.is_some()];
            let kinds =
                if entry.data_pins().is_empty() { [servers, when] } else { [when, servers] };
            (name == test, name.len(), kinds, !entry.labels.is_empty(), Reverse(name))
        };
        let mut ranked = Vec::<(Standing, usize)>::new();
        for number in self.covering(test) {
            let standing = match &self.entries[number] {
                entry if !entry.data_pins().is_empty() => Standing::Pinned,
                entry if entry.gives_way(test) => Standing::GivesWay,
                _ => Standing::Firm,
            };
            let place = ranked.partition_point(|(_, other)| closeness(*other) > closeness(number));
            ranked.insert(place, (standing, number));
        }
        ranked
    }

    /// The entry that says how `test` is to end in `setting`: the closest of those that apply.
    ///
    /// An entry with data pins is written without knowing every server and build, so it gives way to
    /// all others but a pattern that expects a failure everywhere.
    pub fn governing(&self, test: &str, setting: Setting<'_>) -> Option<usize> {
        let mut ranked = self.ranked(test);
        ranked.retain(|(_, number)| self.applies(*number, test, setting));
        cell::governing(&ranked)
    }
}
