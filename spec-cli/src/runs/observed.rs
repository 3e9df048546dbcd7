//! What either test runner gives back for one cell.

use std::process::ExitCode;

use super::error::Result;
use super::events::Event;
use super::listing::Listing;

/// Is called once the tests are built and listed, before any of them runs.
pub(super) type OnListed<'a> = &'a mut dyn FnMut(&Listing) -> Result;

pub(super) struct Observed {
    /// The test runner's exit code.
    pub(super) code: ExitCode,
    /// There is none if the tests could not be built or listed.
    pub(super) listing: Option<Listing>,
    pub(super) events: Vec<Event>,
}
