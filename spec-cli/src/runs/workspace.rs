//! The workspace's packages and targets, as `cargo metadata` gives them.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde::Deserialize;
use toml_edit::{DocumentMut, Item, TableLike};

use super::arguments::Role;
use super::error::{Result, RunError};
use super::session::{Messages, Session};
use crate::report::Text;

/// How the name of a library's doctests ends.
const DOCTESTS: &str = " (doctests)";

#[derive(Default, Deserialize)]
pub(super) struct Workspace {
    pub(super) workspace_root: PathBuf,
    workspace_members: BTreeSet<String>,
    packages: Vec<Package>,
}

#[derive(Deserialize)]
struct Package {
    id: String,
    name: String,
    version: String,
    targets: Vec<Target>,
}

#[derive(Deserialize)]
pub(super) struct Target {
    pub(super) name: String,
    kind: Vec<String>,
    #[serde(default)]
    doctest: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Lib,
    Test,
    Bin,
    Example,
    Bench,
}

impl Kind {
    /// The kind that cargo or nextest calls `name`. A library has many such names.
    pub(super) fn named(name: &str) -> Self {
        let others = [Self::Test, Self::Bin, Self::Example, Self::Bench];
        others.into_iter().find(|kind| kind.name() == name).unwrap_or(Self::Lib)
    }

    /// The name of its table in a manifest, and of its flag.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Lib => "lib",
            Self::Test => "test",
            Self::Bin => "bin",
            Self::Example => "example",
            Self::Bench => "bench",
        }
    }
}

impl Target {
    pub(super) fn kind(&self) -> Kind {
        Kind::named(self.kind.first().map_or("", String::as_str))
    }

    /// Whether the package's `manifest` gives this target `harness = false`. Cargo's JSON does not say.
    pub(super) fn has_own_harness(&self, manifest: &DocumentMut) -> bool {
        let Some(declared) = manifest.get(self.kind().name()) else { return false };
        let inline =
            declared.as_array().into_iter().flatten().filter_map(|own| own.as_inline_table());
        let mut tables = (declared.as_table_like().into_iter())
            .chain(
                declared
                    .as_array_of_tables()
                    .into_iter()
                    .flatten()
                    .map(|own| own as &dyn TableLike),
            )
            .chain(inline.map(|own| own as &dyn TableLike));
        tables.any(|table| {
            let is_this = table.get("name").and_then(Item::as_str) == Some(&self.name);
            (is_this || self.kind() == Kind::Lib)
                && table.get("harness").and_then(Item::as_bool) == Some(false)
        })
    }
}

/// How a report names the crate of a package's `target`.
pub(super) fn target_name(package: &str, target: &str) -> Text {
    Text::new(&format!("{package} {}", target.replace('-', "_")))
}

/// How a report names the doctests of a package's `library`.
pub(super) fn doctests_name(package: &str, library: &str) -> Text {
    Text::new(&format!("{}{DOCTESTS}", target_name(package, library)))
}

pub(super) fn is_of_doctests(target: &str) -> bool {
    target.ends_with(DOCTESTS)
}

impl Workspace {
    /// The workspace that cargo builds. It is empty if cargo finds none.
    pub(super) fn find(session: &Session<'_>) -> Result<Self> {
        let mut cargo = session.cargo("metadata");
        cargo.args(["--format-version=1", "--no-deps"]);
        cargo.args(session.arguments.for_cargo(&[
            Role::Manifest,
            Role::Configuration,
            Role::Resolving,
        ]));
        match session.capture(&mut cargo, Messages::Captured)?.stdout {
            none if none.is_empty() => Ok(Self::default()),
            json => Self::read(&json),
        }
    }

    /// Reads what `cargo metadata` printed, with the dependencies or without them.
    pub(super) fn read(json: &[u8]) -> Result<Self> {
        let mut whole: Self = serde_json::from_slice(json)
            .map_err(|cause| RunError::Unreadable { what: "`cargo metadata`", cause })?;
        whole.packages.retain(|package| whole.workspace_members.contains(&package.id));
        Ok(whole)
    }

    /// The version of the package `name`. Cargo gives 0.0.0 for a manifest that has none.
    pub(super) fn version_of(&self, name: &str) -> Option<Text> {
        let package = self.packages.iter().find(|own| own.name == name)?;
        (package.version != "0.0.0").then(|| Text::new(&package.version))
    }

    /// The name of each target, and of each library's doctests, as often as there are such targets.
    fn target_names(&self) -> impl Iterator<Item = Text> {
        self.packages.iter().flat_map(|package| {
            let targets = package.targets.iter().filter(|own| own.kind != ["custom-build"]);
            targets.flat_map(|target| {
                let doctests = target.doctest.then(|| doctests_name(&package.name, &target.name));
                [target_name(&package.name, &target.name)].into_iter().chain(doctests)
            })
        })
    }

    /// The targets that are not among those `listed`. A name that a library and a program share must
    /// be listed twice.
    pub(super) fn targets_besides(&self, mut listed: Vec<Text>) -> BTreeSet<Text> {
        let mut take = |name: &Text| {
            listed.iter().position(|own| own == name).map(|place| listed.swap_remove(place))
        };
        self.target_names().filter(|name| take(name).is_none()).collect()
    }
}
