//! Accounts for a library's doctests.
//!
//! Rustdoc compiles doctests in order to list them, which can take as long as running them. So until
//! they run, one test stands for them all. Each runs in a process of its own, so if rustdoc succeeds,
//! its log has every one that was chosen. Only otherwise are they listed, afterwards.

use super::dry_run;
use super::exchange::{Call, Exchange};
use super::log::Logged;
use crate::report::{TestId, Text};
use crate::runs::error::Result;
use crate::runs::events::{Event, Verdict};
use crate::runs::listing::{Choice, Entry, Listed, Listing, Selector};
use crate::runs::workspace;
use crate::system::signals;

pub(super) struct Doctests<'a> {
    call: &'a Call,
    package: Text,
    target: Text,
}

impl<'a> Doctests<'a> {
    pub(super) fn new(call: &'a Call, package: &str, library: &str) -> Self {
        Self {
            call,
            package: Text::new(package),
            target: workspace::doctests_name(package, library),
        }
    }

    fn id(&self, name: &str) -> TestId {
        TestId { target: self.target.clone(), name: Text::new(name) }
    }

    /// The test that stands for them all.
    pub(super) fn whole(&self) -> TestId {
        self.id("doctests")
    }

    fn add(&self, listing: &mut Listing, id: TestId, choice: Choice) {
        let selector = Selector::WholeTarget(Text::new("--doc"));
        let package = self.package.clone();
        listing
            .tests
            .insert(id, Listed { choice, is_marked_ignore: false, suite: None, package, selector });
    }

    pub(super) fn add_whole(&self, listing: &mut Listing) {
        self.add(listing, self.whole(), Choice::Chosen);
    }

    /// Puts each doctest in `listing` in place of the whole, and gives the events. `is_success` is
    /// how rustdoc ended, if it did.
    pub(super) fn settle(
        &self,
        exchange: &Exchange,
        listing: &mut Listing,
        verdicts: &[Logged<'_>],
        is_success: Option<bool>,
    ) -> Result<Vec<Event>> {
        let mut events = Vec::new();
        for Logged { name, verdict, .. } in verdicts {
            self.add(listing, self.id(name), Choice::Chosen);
            events.push(Event::Judged(self.id(name), *verdict));
        }
        let listed = match is_success {
            // Under a runner doctests share a process, which one of them could end early.
            Some(true) if !self.call.words.iter().any(|word| word == "--test-runtool") => {
                Some(Vec::new())
            }
            _ if signals::received().is_some() => None,
            _ => dry_run::list(exchange, &[self.call])?.pop().flatten(),
        };
        // Under a filter, a log does not name the doctests that were left out.
        let is_unfiltered = self.call.for_libtest == ["--list"];
        if listed.as_ref().is_some_and(|entries| is_unfiltered || !entries.is_empty()) {
            listing.unlisted_targets.remove(&self.target);
        }
        let has_failed_test = verdicts.iter().any(Logged::is_failure);
        if is_success == Some(false) && !has_failed_test {
            events.push(Event::Judged(self.whole(), Verdict::Failed));
        } else if listed.is_some() || has_failed_test {
            listing.tests.remove(&self.whole());
        }
        for Entry { name, choice, .. } in listed.into_iter().flatten() {
            if !listing.tests.contains_key(&self.id(&name)) {
                self.add(listing, self.id(&name), choice);
            }
        }
        Ok(events)
    }
}
