//! The choices that shape a suite.

use spec_core::Observes;
use spec_core::glob::Glob;
use spec_core::table::CASES_KEY;

use crate::selector::Selector;
use crate::server::ServerFacts;
use crate::template::Template;

/// A pattern over test or operation names, with the user's reason.
#[derive(Clone, Debug)]
pub struct Rule {
    /// The names it applies to.
    pub pattern: Glob,
    /// Why.
    pub reason: String,
}

impl Rule {
    /// Whether the rule names the test `name`, or a module that holds it.
    pub fn applies_to(&self, name: &str) -> bool {
        self.pattern.covers(name, "::")
    }
}

/// Where a file's cases are.
#[derive(Clone, Debug)]
pub enum Cases {
    /// Each file is one.
    WholeFiles,
    /// In the array under this top-level key. A file that has none is one case.
    Under(String),
    /// Wherever this leads.
    Selected(Selector),
}

/// The choices that shape a suite.
#[derive(Clone, Debug)]
pub struct Settings {
    /// Whether formats are recognised, as they are on a module.
    pub recognise_formats: bool,
    /// Whether a format may say where its cases are. If its runner is off, a file stays one test.
    pub uses_format_selectors: bool,
    /// Where the cases are.
    pub cases: Cases,
    /// What they are named from.
    pub template: Option<Template>,
    /// Whether even cases that their format runs without a server need one.
    pub always_needs_server: bool,
    /// Whether to add the change stream prose tests.
    pub prose: bool,
    /// Whether the runtime was built with server support.
    pub has_server_support: bool,
    /// What the adapter reports.
    pub observes: Observes,
    /// The declared server.
    pub server: Option<ServerFacts>,
    /// Tests to ignore.
    pub skip: Vec<Rule>,
    /// Operations whose cases to ignore.
    pub skip_operations: Vec<Rule>,
    /// Tests that must fail.
    pub expect_fail: Vec<Rule>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            recognise_formats: true,
            uses_format_selectors: true,
            cases: Cases::Under(CASES_KEY.to_owned()),
            template: None,
            always_needs_server: false,
            prose: false,
            has_server_support: true,
            observes: Observes::NONE,
            server: None,
            skip: Vec::new(),
            skip_operations: Vec::new(),
            expect_fail: Vec::new(),
        }
    }
}
