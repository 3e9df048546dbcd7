//! Fails a run that names a server, if its tests were built without knowing of one and are all ignored.

use std::env;

use spec_core::variables::{DECLARATION_VARIABLE, Location, URI_VARIABLE, URIS_VARIABLE};

/// Says what is wrong, if the run names a server and `SPEC_SERVER` `declared` none at build time.
pub(super) fn problem(declared: Option<&str>) -> Option<String> {
    let is_declared = declared.is_some_and(|declared| !declared.trim().is_empty());
    if is_declared || Location::all().is_empty() {
        return None;
    }
    let has_one = env::var_os(URI_VARIABLE).is_some_and(|uri| !uri.is_empty());
    let variable = if has_one { URI_VARIABLE } else { URIS_VARIABLE };
    Some(format!(
        "{variable} is set, but {DECLARATION_VARIABLE} was not when the tests were built, so every case that \
         needs a server is ignored.\nRun `cargo spec test`, or set {DECLARATION_VARIABLE} as `cargo spec env` prints it."
    ))
}
