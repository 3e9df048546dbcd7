//! What a report is of, in the words of the page.

use serde::Serialize;

use super::published::{self, Published, Publisher};
use crate::report::about::About;

/// How many digits of a commit are shown.
const COMMIT_DIGITS: usize = 12;

#[derive(Serialize)]
pub(super) struct Fact<'a> {
    pub(super) name: &'static str,
    pub(super) value: Published<'a>,
    pub(super) link: Option<String>,
}

/// Each package with its version, if any is known.
pub(super) fn packages(about: &About) -> Option<String> {
    let packages = about.packages.iter().map(|(name, version)| match version {
        Some(version) => format!("{name} {version}"),
        None => name.to_string(),
    });
    listed(packages)
}

/// Each fact that is known, but for the packages.
pub(super) fn of(about: &About, publisher: &Publisher) -> Vec<Fact<'static>> {
    let short = |commit: &str| String::from_iter(commit.chars().take(COMMIT_DIGITS));
    let changes = if about.has_uncommitted_changes { ", with uncommitted changes" } else { "" };
    let commits = listed(about.commits.iter().map(|commit| short(commit)));
    let plain = [
        ("Commit", commits.map(|commits| commits + changes)),
        ("Date", about.date.as_deref().map(readable_date)),
        ("System", listed(about.systems.iter().map(ToString::to_string))),
    ];
    let plain = plain.into_iter().filter_map(|(name, value)| Some((name, value?, None)));
    let fixtures = about.fixtures.iter().map(|(revision, is_edited)| {
        let link = revision.repository.as_deref().and_then(published::link);
        let name = link.and_then(|link| link.splitn(4, '/').nth(3)).unwrap_or("a repository");
        let edits = if *is_edited { ", with edits" } else { "" };
        (
            "Fixtures",
            format!("{name} at {}{edits}", short(&revision.commit)),
            link.map(str::to_owned),
        )
    });
    let fact =
        |(name, value, link): (_, String, _)| Fact { name, value: publisher.copy(&value), link };
    plain.chain(fixtures).map(fact).collect()
}

/// `2026-01-31T09:30:00Z` as `2026-01-31 09:30 UTC`.
fn readable_date(date: &str) -> String {
    let parts = date.strip_suffix('Z').and_then(|date| date.rsplit_once(':')?.0.split_once('T'));
    parts.map_or(date.to_owned(), |(day, time)| format!("{day} {time} UTC"))
}

fn listed(items: impl Iterator<Item = String>) -> Option<String> {
    Some(Vec::from_iter(items).join(", ")).filter(|list| !list.is_empty())
}
