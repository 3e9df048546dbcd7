//! What a suite on a module adds to planning: files have formats, which say whether a case can run.

use std::fmt::Debug;

use crate::Node;

/// A set of formats that have runners. Its `Debug` form must show all that its answers depend on,
/// since that is what a cached plan is kept under.
pub trait Formats: Debug + Send + Sync {
    /// The format of `file`.
    fn recognise(&self, file: &Node) -> Option<Layout>;

    /// What `format` makes of one case of `file`.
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

/// What is settled about a case at build time, since a test cannot skip itself later.
#[derive(Clone, Debug, Default)]
pub struct Assessment {
    /// What it asks of a server, if it needs one, for its runner to read.
    pub requirements: Option<String>,
    /// Why it is ignored.
    pub ignored: Option<String>,
    /// Why it cannot pass, even if it is run although it is ignored.
    pub cannot_pass: Option<String>,
    /// Whether it is passed by refusing its input.
    pub is_invalid_input: bool,
}
