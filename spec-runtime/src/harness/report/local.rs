//! The texts in a failure that differ from one checkout, or one server, to the next.

use spec_core::files::root;
use spec_core::protocol::exact;
use spec_core::variables::Location;

use crate::harness::suite::Suite;

/// `text` with a stand-in for each of the [`local_texts`].
pub(super) fn without_local_texts(suite: &Suite, text: String) -> String {
    local_texts(suite)
        .iter()
        .fold(text, |text, (own, name)| text.replace(own, &exact::stand_in(name)))
}

/// The checkout's folders and the servers' addresses, each with a name for what it is.
pub(super) fn local_texts(suite: &Suite) -> Vec<(String, &'static str)> {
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
    let folders = folders.map(|folder| (folder.display().to_string(), "folder"));
    let locations = Location::all();
    let servers =
        locations.iter().flat_map(Location::uris).flat_map(hosts).map(|host| (host, "server"));
    folders.chain(servers).collect()
}
