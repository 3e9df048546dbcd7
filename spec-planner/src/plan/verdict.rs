//! Decides at build time whether a case can run, since a test cannot skip itself later.

use super::settings::Settings;
use crate::Node;
use crate::formats::Format;
use crate::server::Requirements;

/// Whether `case` needs a server, and why it is ignored if it is.
pub(super) fn decide(
    format: &Format,
    file: &Node,
    case: &Node,
    settings: &Settings,
) -> (bool, Option<String>) {
    let Ok(requirements) = (format.server_needs)(file, case) else {
        // It runs, so that it fails and shows the malformed requirement.
        return (true, None);
    };
    let requirements =
        requirements.or_else(|| settings.always_needs_server.then(Requirements::default));
    let skipped_operation = || {
        let used = (format.operations)(case);
        let rule = settings
            .skip_operations
            .iter()
            .find(|rule| used.iter().any(|name| rule.pattern.matches(name)));
        rule.map(|rule| rule.reason.clone())
    };
    let ignored = requirements
        .as_ref()
        .and_then(|requirements| unmet(requirements, settings))
        .or_else(|| (format.never_runs)(case, settings.observes))
        .or_else(skipped_operation);
    (requirements.is_some(), ignored.as_deref().map(spec_core::one_line))
}

/// Why the declared server will not do, if it will not.
pub(super) fn unmet(requirements: &Requirements, settings: &Settings) -> Option<String> {
    match &settings.server {
        Some(_) if !settings.has_server_support => {
            Some("needs a server: turn on the `server` feature of spec-runtime".to_owned())
        }
        Some(server) => requirements.unmet_by(server),
        None => Some(
            "needs a server: run `cargo spec test`, or set SPEC_SERVER and MONGODB_URI".to_owned(),
        ),
    }
}
