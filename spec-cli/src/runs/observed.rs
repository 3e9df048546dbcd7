//! What either test runner gives back for one cell.

use std::process::ExitCode;

use super::binaries::Binaries;
use super::error::Result;
use super::events::Event;
use super::listing::Listing;
use crate::report::Problem;

/// Is called once the tests are built and listed, before any of them runs.
pub(super) type OnListed<'a> = &'a mut dyn FnMut(&Listing) -> Result;

pub(super) struct Observed {
    /// The test runner's exit code.
    pub(super) code: ExitCode,
    /// There is none if the tests could not be built or listed.
    pub(super) listing: Option<Listing>,
    pub(super) events: Vec<Event>,
    /// There are none under nextest.
    pub(super) binaries: Binaries,
}

impl Observed {
    /// A run whose tests were never listed, with the `problem` that is why, if it has one.
    pub(super) fn unlisted(code: ExitCode, problem: Option<Problem>) -> Self {
        let events = Vec::from_iter(problem.map(Event::Incident));
        Self { code, listing: None, events, binaries: Binaries::default() }
    }
}
