//! The function form, on a format that has no runner: a case is whatever type you name.

use serde::Deserialize;
use spec_runtime::spec_tests;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct UriCase {
    description: String,
    uri: String,
    /// `None` if the URI is invalid.
    hosts: Option<Vec<Host>>,
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
struct Host {
    host: String,
    port: u16,
}

#[spec_tests("uri/*.yml")]
fn uri(case: UriCase) {
    assert_eq!(hosts_of(&case.uri), case.hosts, "{}", case.description);
}

fn hosts_of(uri: &str) -> Option<Vec<Host>> {
    let host = |text: &str| {
        let (host, port) = text.split_once(':').unwrap_or((text, "27017"));
        Some(Host { host: host.to_owned(), port: port.parse().ok()? })
    };
    uri.strip_prefix("mongodb://")?.split('/').next()?.split(',').map(host).collect()
}
