//! The text that `cargo spec bless` pins a failure to.
//!
//! It tells this failure from every other of the same case, and leaves out what is known to differ
//! between two checkouts. What else varies is found by `bless`, which runs the case twice.

use spec_core::files::root;
use spec_core::protocol::pin::{GAP, on_one_line};
use spec_core::table::Entry;
use spec_core::variables::Location;

use super::failure::headline_within_case;
use super::normal_form::{normal_form, without_backtrace};
use crate::failure::{Comparison, Failure};
use crate::harness::suite::Suite;

/// Ends a pin that a longer or differently spaced failure would otherwise match.
const END: &str = "(end)";

pub(crate) fn pin(suite: &Suite, entry: &Entry<'_>, failure: &Failure) -> String {
    let said = format!("{}\n{}", headline_within_case(entry, failure), failure.rest_of_panic);
    let values = failure.comparison.as_ref().map(compared_values).unwrap_or_default();
    let mut text = normal_form(without_backtrace(&said).trim_end(), &[]);
    let mut is_delimited = !values.is_empty();
    for (label, value) in values {
        let value = normal_form(value, failure.varying_keys);
        is_delimited &= !value.contains(' ');
        text += &format!("; {label}: {value}");
    }
    if !is_delimited {
        text += &format!(" {END}");
    }
    let text = spec_core::without_secrets(&text);
    on_one_line(
        &local_texts(suite).iter().fold(text, |text, own| text.replace(own, &GAP.to_string())),
    )
}

/// The part that differs, and the whole value if there is more to it.
fn compared_values(Comparison { actual, wholes, .. }: &Comparison) -> Vec<(&'static str, &str)> {
    let part = actual.as_deref();
    let whole =
        wholes.as_ref().map(|(_, whole)| whole.as_str()).filter(|whole| part != Some(whole));
    [part.map(|part| ("actual", part)), whole.map(|whole| ("in", whole))]
        .into_iter()
        .flatten()
        .collect()
}

/// The checkout's folders and the servers' addresses.
fn local_texts(suite: &Suite) -> Vec<String> {
    let packages = [suite.package_dir(), suite.origin.package_dir.into()];
    let checkouts = packages.iter().map(|package| root::workspace(package));
    let target = std::env::current_exe().ok().and_then(|test| {
        test.ancestors().find(|folder| folder.join("CACHEDIR.TAG").is_file()).map(ToOwned::to_owned)
    });
    // A folder at the top, such as `/app`, could as well be part of an answer.
    let is_distinctive = |folder: &&std::path::Path| folder.components().count() > 2;
    let folders = target.as_deref().into_iter().chain(checkouts).filter(is_distinctive);
    let hosts = |uri: &str| {
        let authority = uri.split('/').nth(2).unwrap_or_default().rsplit(['@']).next();
        let hosts = authority.unwrap_or_default().split([',', '?']);
        hosts.filter(|host| host.contains(':')).map(str::to_owned).collect::<Vec<_>>()
    };
    let folders = folders.map(|folder| folder.display().to_string());
    folders.chain(Location::all().iter().flat_map(Location::uris).flat_map(hosts)).collect()
}

/// `pin` for this case alone. Cases with one description are numbered in order, so a case that is
/// added before another takes its name.
pub(crate) fn with_identity(entry: &Entry<'_>, pin: &str) -> String {
    format!("case {:08x}: {pin}", spec_core::stable_hash(entry.case_json))
}
