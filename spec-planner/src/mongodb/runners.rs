//! Decides at build time which of a module's cases can run.

use std::sync::Arc;

use spec_core::mongodb::server::NEEDS_A_SERVER;
use spec_core::mongodb::{Observes, Prose};

use super::formats::{Format, PROSE_FORMAT, prose_requirements};
use super::server::{Requirements, ServerFacts};
use crate::Node;
use crate::plan::{Assessment, Formats, Layout, Rule, Settings};
use crate::read::ReadError;

/// What keeps an ignored case from running. A later variant is further from running.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    /// The server would do, but the fixture or the user leaves the case out.
    Declared,
    /// The server's version or settings will not do.
    Server,
    /// The server's topology will not do.
    Topology,
    /// There is no server.
    NoServer,
}

impl Obstacle {
    /// The obstacle behind the `reason` of an `#[ignore]`. Compiled tests and saved reports keep only
    /// those words, so this must go on knowing the words of every release.
    pub fn behind(reason: &str) -> Self {
        let starts = [
            (NEEDS_A_SERVER, Self::NoServer),
            ("needs topology", Self::Topology),
            ("needs ", Self::Server),
        ];
        let found = starts.into_iter().find(|(start, _)| reason.starts_with(start));
        found.map_or(Self::Declared, |(_, obstacle)| obstacle)
    }
}

/// The runners that a suite on a module has, and what they will run against.
#[derive(Clone, Debug, Default)]
pub struct Runners {
    /// Whether a file stays one test, though its format has a selector, as its runner is off.
    pub lacks_format_selectors: bool,
    /// Whether the runtime was built without server support.
    pub lacks_server_support: bool,
    /// Whether even cases that their format runs without a server need one.
    pub always_needs_server: bool,
    /// Whether to add the change stream prose tests.
    pub prose: bool,
    /// The kinds of telemetry that the adapter reports.
    pub observes: Observes,
    /// The declared server.
    pub server: Option<ServerFacts>,
    /// Whether each test is to compare its requirements with the server when it runs.
    pub serves_any: bool,
    /// Operations whose cases to ignore.
    pub skip_operations: Vec<Rule>,
}

impl Runners {
    /// The settings of a suite that these run.
    pub fn into_settings(self) -> Settings {
        Settings { formats: Some(Arc::new(self)), ..Settings::default() }
    }

    /// The assessment of a test with no fixture, which `needs` such a server.
    pub fn assess_needs(&self, needs: &Requirements) -> Assessment {
        Assessment {
            requirements: Some(needs.pack()),
            ignored: self.unmet(needs),
            ..Assessment::default()
        }
    }

    /// Why the declared server will not do, if it will not.
    fn unmet(&self, requirements: &Requirements) -> Option<String> {
        if self.serves_any {
            return None;
        }
        requirements.obstacle(self.server.as_ref(), !self.lacks_server_support)
    }
}

impl Formats for Runners {
    fn recognise(&self, file: &Node) -> Option<Layout> {
        let &Format { name, cases, needs_cases, .. } = Format::of(file)?;
        Some(Layout {
            format: name,
            selector: cases.filter(|_| !self.lacks_format_selectors),
            needs_cases,
        })
    }

    fn assess(&self, format: &str, file: &Node, case: &Node) -> Assessment {
        let format = Format::named(format);
        let requirements = match (format.server_needs)(file, case) {
            Ok(own) => own.or_else(|| self.always_needs_server.then(Requirements::default)),
            // The case is not ignored, so that it runs, fails, and shows the malformed requirement.
            Err(ReadError { position, message }) => {
                return Assessment {
                    requirements: Some(Requirements::pack_error(position, &message)),
                    ..Assessment::default()
                };
            }
        };
        let cannot_pass = (format.observations_needed)(case).unmet_by(self.observes);
        let skipped_operation = || {
            let used = (format.operations)(case);
            let mut rules = self.skip_operations.iter();
            Some(
                rules
                    .find(|rule| used.iter().any(|name| rule.pattern.matches(name)))?
                    .reason
                    .clone(),
            )
        };
        let ignored = (requirements.as_ref().and_then(|requirements| self.unmet(requirements)))
            .or_else(|| (format.skip_reason)(case))
            .or_else(|| cannot_pass.clone())
            .or_else(skipped_operation);
        Assessment {
            requirements: requirements.as_ref().map(Requirements::pack),
            ignored: ignored.as_deref().map(spec_core::one_line),
            cannot_pass,
            is_invalid_input: (format.is_invalid_input)(case),
        }
    }

    fn tests_without_fixtures(&self) -> Vec<(&'static str, &'static str, Assessment)> {
        let assessment = self.assess_needs(&prose_requirements());
        let tests = Prose::ALL.into_iter().filter(|_| self.prose);
        tests.map(|test| (test.name(), PROSE_FORMAT, assessment.clone())).collect()
    }
}
