//! The `url` crate, on the URL standard's own cases.

use spec_runtime::{Case, spec_tests};
use url::{Url, quirks};

#[spec_tests(
    "url/urltestdata.json",
    root = "${SPEC_SUITES}",
    cases = "$[?@.input]",
    name = "{input}",
    // The crate has no list of search parameters, and does not say what a URL is relative to.
    strict("comment", "searchParams", "relativeTo"),
    known = "known/url.yml"
)]
fn url_standard(case: Case) {
    let base = case
        .get::<Option<String>>("base")
        .map(|base| Url::parse(&base).expect("the base is valid"));
    let parsed = Url::options().base_url(base.as_ref()).parse(&case.get::<String>("input"));
    if case.get::<Option<bool>>("failure").is_some() {
        return case.check("failure", parsed.is_err());
    }
    let url = parsed.expect("the input is valid");
    case.check("href", quirks::href(&url));
    case.check("protocol", quirks::protocol(&url));
    case.check("username", quirks::username(&url));
    case.check("password", quirks::password(&url));
    case.check("host", quirks::host(&url));
    case.check("hostname", quirks::hostname(&url));
    case.check("port", quirks::port(&url));
    case.check("pathname", quirks::pathname(&url));
    case.check("search", quirks::search(&url));
    case.check("hash", quirks::hash(&url));
    if case.value().get("origin").is_some() {
        case.check("origin", quirks::origin(&url));
    }
}
