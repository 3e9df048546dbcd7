//! Credentials in connection strings.

use super::{Format, has_case_with};
use crate::Node;

pub(super) const FORMAT: Format = Format {
    recognises: |file| {
        has_case_with(file, &["uri", "valid", "credential"])
            || has_only_refused_credentials(file)
            || is_from_before_2019(file)
    },
    ..Format::PLAIN
};

/// An invalid case has no `credential`. Nor has it the keys that a connection string's always has.
fn has_only_refused_credentials(file: &Node) -> bool {
    let is_refused = |case: &Node| {
        case.flag("valid") == Some(false) && !case.has_any(&["hosts", "auth", "options", "warning"])
    };
    let is_about_auth = |case: &Node| {
        let uri = case.text("uri").unwrap_or_default().to_lowercase();
        uri.contains("authmechanism") || uri.contains("authsource")
    };
    file.list("tests").iter().all(is_refused) && file.list("tests").iter().any(is_about_auth)
}

/// Files from before 2019 have the keys of a connection string case, but give a credential's source as
/// its `db`.
fn is_from_before_2019(file: &Node) -> bool {
    let has_default_source = |case: &Node| {
        let source = case.get("auth").and_then(|auth| auth.text("db"));
        let uri = case.text("uri").unwrap_or_default();
        source
            .is_some_and(|source| matches!(source, "admin" | "$external") && !uri.contains(source))
    };
    file.list("tests").iter().all(|case| case.list("hosts").is_empty())
        && file.list("tests").iter().any(has_default_source)
}
