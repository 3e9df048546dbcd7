//! Stands in for server support when the `server` feature is off.

use super::endpoint::Endpoint;
use super::fail_point::FailPoint;
use crate::mongodb::fixture::{Checked, Failure};
use crate::mongodb::run::Surroundings;

/// A server that can never be had.
#[derive(Clone)]
pub(crate) enum Server {}

impl Server {
    pub(crate) fn acquire(_requirements: &str, _declared: Option<&str>) -> Checked<Self> {
        Err(Failure::inconclusive("the case needs a server, and server support is not compiled in")
            .note("add `features = [\"server\"]` to the spec-runtime dependency, then run `cargo spec test`"))
    }

    pub(crate) fn endpoint(&self) -> Endpoint {
        match *self {}
    }

    pub(crate) fn set_fail_point(&self, _fail_point: &FailPoint) -> Checked {
        match *self {}
    }

    pub(crate) fn idle_fail_points(&self) -> Vec<&'static str> {
        match *self {}
    }

    pub(crate) fn is_set_of_one(&self) -> bool {
        match *self {}
    }

    pub(crate) fn release(self, _verdict: Checked) -> Checked {
        match self {}
    }
}

impl Surroundings for Server {}
