//! What a runner is given.

use spec_core::mongodb::Observes;

use crate::mongodb::fixture::{Checked, Failure, Field, Kind};
use crate::mongodb::run::Scope;
use crate::mongodb::server::Server;

/// One case, about to be run.
#[derive(Clone)]
pub(crate) struct Run {
    pub(crate) scope: Scope,
    /// The file with its array of cases emptied.
    pub(crate) header: Field,
    pub(crate) case: Field,
    pub(crate) server: Option<Server>,
    /// The test's name.
    pub(crate) name: &'static str,
    pub(crate) observes: Observes,
}

impl Run {
    /// The server, in a case that needs one.
    pub(crate) fn server(&self) -> Checked<&Server> {
        self.server
            .as_ref()
            .ok_or_else(|| self.case.invalid("needs a server, but was not planned with one"))
    }
}

/// One format's runner, for the driver `D`.
pub struct Runner<D> {
    pub(crate) format: &'static str,
    pub(crate) run: fn(&Run) -> Checked,
    driver: std::marker::PhantomData<fn() -> D>,
}

impl<D> Runner<D> {
    pub(crate) fn new(format: &'static str, run: fn(&Run) -> Checked) -> Self {
        Self { format, run, driver: std::marker::PhantomData }
    }
}

/// The failure of each case in a format whose runner is not compiled in.
#[cfg_attr(feature = "full", expect(dead_code))]
pub(super) fn feature_is_off(feature: &str) -> Failure {
    Failure::new(Kind::Fixture, "the file is in no format that has a runner in this build")
        .got_text(feature)
        .note(format!("add `features = [\"{feature}\"]` to the spec-runtime dependency"))
        .note("or leave it out with `exclude(\"…\")`")
}
