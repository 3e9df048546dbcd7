//! The names that tell some cells from others, and the cells that a file remembers by such names.

use std::collections::BTreeSet;

use spec_core::cell::{CellName, NO_SERVER};
use spec_planner::known::Entry;
use spec_planner::mongodb::server::{ServerFacts, ServerName};

use crate::commands::bless::results::Site;

/// How wide a name may be.
#[derive(Clone, Copy, Default)]
pub(super) struct Latitude {
    /// Whether it may stand for every version of a topology.
    pub(super) by_topology: bool,
    /// Whether it may stand for every server of a label.
    pub(super) by_label: bool,
}

/// The widest name for `site` that takes in none of `others`. It has a label, or says whether there
/// is auth, only if the version and the topology are not enough.
pub(super) fn name(site: &Site, others: &[&Site], latitude: Latitude) -> String {
    let servers = |auth: bool| match &site.server {
        None => vec![NO_SERVER.to_owned()],
        Some(server) => {
            let versions = [None, Some(server.version.series()), Some(server.version)];
            let (topology, auth) = (server.topology, auth.then_some(server.auth));
            let allowed = versions.into_iter().skip(usize::from(!latitude.by_topology));
            allowed.map(|version| ServerName { version, topology, auth }.to_string()).collect()
        }
    };
    let labelled = |names: Vec<String>| names.into_iter().map(|own| with_label(&own, &site.label));
    let mut names = servers(false);
    names.extend(latitude.by_label.then(|| with_label("", &site.label)));
    names.extend(labelled(servers(false)).chain(servers(true)).chain(labelled(servers(true))));
    let is_apart = |name: &String| !others.iter().any(|other| other.setting(&[]).has_name(name));
    names.swap_remove(names.iter().position(is_apart).unwrap_or(names.len() - 1))
}

fn with_label(server: &str, label: &str) -> String {
    format!("{server} [{label}]").trim_start().to_owned()
}

/// The name of `site` in `seen_on`. There, a name without a label or `auth` stands for having none.
pub(super) fn as_seen(site: &Site) -> String {
    let server = site.server.as_ref().map_or(NO_SERVER.to_owned(), |server| {
        ServerName { auth: server.auth.then_some(true), ..server.series_name() }.to_string()
    });
    if site.label.is_empty() { server } else { with_label(&server, &site.label) }
}

/// The cell that is called `seen` in `seen_on`, if it has a server and is not among those `running`.
/// A run without a server speaks for every server.
pub(super) fn remembered(seen: &str, running: &[Site]) -> Option<Site> {
    let CellName { server, label } = CellName::new(seen);
    let ServerName { version, topology, auth } = server?.parse().ok()?;
    let (version, auth) = (version?, auth == Some(true));
    let servers = || running.iter().filter_map(|site| site.server.as_ref());
    let exact = servers().map(|own| own.version).find(|own| version.describes(*own));
    let server = ServerFacts {
        version: exact.unwrap_or(version),
        topology,
        auth,
        ..servers().next()?.clone()
    };
    let site = Site { server: Some(server), label: label.unwrap_or_default().to_owned() };
    let is_running = |own: &Site| {
        let name = ServerName { version: Some(version), topology, auth: Some(auth) };
        own.label == site.label && own.server.as_ref().is_some_and(|own| name.includes(own))
    };
    Some(site.clone()).filter(|_| !running.iter().any(is_running))
}

/// The cells `running`, under each label that `entries` speak of and that none of those cells has.
pub(super) fn under_other_labels<'a>(
    entries: impl Iterator<Item = &'a Entry>,
    running: &[Site],
) -> Vec<Site> {
    let mut labels = BTreeSet::new();
    for Entry { labels: own, except, seen_on, .. } in entries {
        labels.extend(own.iter().map(String::as_str));
        labels.extend(except.iter().filter_map(|own| CellName::new(own.on.as_ref()?).label));
        labels.extend(seen_on.iter().map(|own| CellName::new(own).label.unwrap_or_default()));
    }
    labels.retain(|label| running.iter().all(|site| site.label != *label));
    let relabelled = |label: &'a str| {
        running.iter().map(move |site| Site { label: label.into(), ..site.clone() })
    };
    labels.into_iter().flat_map(relabelled).collect()
}
