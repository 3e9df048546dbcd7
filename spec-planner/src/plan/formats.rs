//! What a suite on a module adds to planning: files have formats, which say whether a case can run.

use std::fmt::Debug;

use crate::Node;

/// A set of formats that have runners. Its `Debug` form must show all that its answers depend on,
/// since that is what a cached plan is kept under.
pub trait Formats: Debug + Send + Sync {
    /// The format of `file`.
    fn recognise(&self, file: &Node) -> Option<Layout>;

    /// Decides whether a `case` of `file`, which is in `format`, can run.
    fn assess(&self, format: &str, file: &Node, case: &Node) -> Assessment;

    /// The name, the format and the assessment of each test that has no fixture.
    fn tests_without_fixtures(&self) -> Vec<(&'static str, &'static str, Assessment)>;
}

/// Where a format keeps its cases.
pub struct Layout {
    /// The format's name.
    pub format: &'static str,
    /// The selector of its cases, if they are not those of `tests`.
    pub selector: Option<&'static str>,
    /// Whether a file with an empty array of cases is malformed.
    pub needs_cases: bool,
}

/// Whether a case can run. This is settled at build time, since a test cannot skip itself later.
#[derive(Clone, Debug, Default)]
pub struct Assessment {
    /// The case's server requirements, packed for its runner, if it needs a server.
    pub requirements: Option<String>,
    /// The reason why the case is ignored.
    pub ignored: Option<String>,
    /// The reason why the case must fail even when it is run with `--include-ignored`.
    pub cannot_pass: Option<String>,
    /// Whether the right answer to this case is to refuse its input.
    pub is_invalid_input: bool,
}
