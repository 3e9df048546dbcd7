//! Change any one expected value in a fixture, and its case fails at that line.
//!
//! Every value is tried in the project's own fixtures and in those that need no server. Of
//! upstream's server cases a seeded sample is tried, or all with `SPEC_ALTER_ALL=1`.

use spec_conformance::{check_mutations as check, mini, official, repository, upstream};

#[test]
fn own_pool_and_selection_fixtures() {
    check(
        &repository().join("spec-files"),
        "{cmap,cmap-draft,server-selection}/**/*.yml",
        &mini(),
        usize::MAX,
        130,
    );
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn own_server_fixtures() {
    check(
        &repository().join("spec-files"),
        "{change-streams,command-monitoring,unified}/*.yml",
        &official(),
        usize::MAX,
        75,
    );
}

#[test]
#[cfg_attr(not(upstream), ignore = "needs SPEC_UPSTREAM")]
fn upstream_pools() {
    check(&upstream(), "{cmap,cmap-draft}/*.yml", &mini(), 2, 500);
}

#[test]
#[cfg_attr(not(upstream), ignore = "needs SPEC_UPSTREAM")]
fn upstream_selection() {
    check(&upstream(), "{server-selection,max-staleness}/**/*.yml", &mini(), 0, 1000);
}

#[test]
#[cfg_attr(not(all(upstream, server)), ignore = "needs SPEC_UPSTREAM and a server")]
fn upstream_change_streams_and_command_monitoring() {
    check(&upstream(), "{change-streams,command-monitoring}*/*.yml", &official(), 3, 90);
}

#[test]
#[cfg_attr(not(all(upstream, server)), ignore = "needs SPEC_UPSTREAM and a server")]
fn upstream_unified() {
    check(&upstream(), "unified/**/*.yml", &official(), 1, 300);
}

#[test]
fn own_uri_and_bson_fixtures() {
    let pattern = "{auth,bson-*,connection-string,read-write-concern}/*.yml";
    check(&repository().join("spec-files"), pattern, &official(), 0, 70);
}

#[test]
#[cfg_attr(not(upstream), ignore = "needs SPEC_UPSTREAM")]
fn upstream_uris() {
    let pattern =
        "{auth/legacy,connection-string,uri-options,read-write-concern/connection-string}/*.yml";
    check(&upstream(), pattern, &official(), 0, 1000);
}

#[test]
#[cfg_attr(not(upstream), ignore = "needs SPEC_UPSTREAM")]
fn upstream_bson() {
    check(&upstream(), "bson-*/*.json", &official(), 0, 1400);
}

#[test]
#[cfg_attr(not(all(upstream, server)), ignore = "needs SPEC_UPSTREAM and a server")]
fn upstream_logs_and_spans() {
    check(
        &upstream(),
        "{command-logging-and-monitoring,open-telemetry}/*/*.yml",
        &official(),
        3,
        100,
    );
}
