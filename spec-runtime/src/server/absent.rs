//! Stands in for server support when the `server` feature is off.

use spec_core::table::Entry;

use crate::failure::{Checked, Failure};
use crate::fixture::Field;
use crate::harness::Suite;
use crate::run::Surroundings;

/// A server that can never be had.
#[derive(Clone)]
pub(crate) enum Server {}

impl Server {
    pub(crate) fn acquire(_suite: &Suite, _entry: &Entry<'_>) -> Checked<Self> {
        Err(Failure::inconclusive("the case needs a server, and server support is not compiled in")
            .note("add `features = [\"server\"]` to the spec-runtime dependency, then run `cargo spec test`"))
    }

    pub(crate) fn endpoint(&self) -> crate::cmap::Endpoint {
        match *self {}
    }

    pub(crate) fn enable_fail_point(&self, _command: &Field) -> Checked {
        match *self {}
    }

    pub(crate) fn release(self, _verdict: Checked) -> Checked {
        match self {}
    }
}

impl Surroundings for Server {}
