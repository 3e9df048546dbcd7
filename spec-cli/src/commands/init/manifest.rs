//! Adds to the user's `Cargo.toml`, and keeps its layout.

use std::collections::BTreeSet;
use std::path::Path;

use toml_edit::{Array, ArrayOfTables, DocumentMut, InlineTable, Item, Table, TableLike, value};

use super::error::{InitError, Result};
use super::source;
use crate::system::files;

const PACKAGE: &str = "spec-runtime";

pub(super) struct Manifest {
    own: DocumentMut,
    /// The key of `spec-runtime` among the workspace's dependencies.
    shared_key: Option<String>,
}

fn parse(folder: &Path) -> Result<DocumentMut> {
    let path = folder.join("Cargo.toml");
    let text = files::read_text(&path)?.replace("\r\n", "\n");
    text.parse().map_err(|cause| InitError::InvalidManifest { path, cause: Box::new(cause) })
}

/// The key under which `dependencies` has `spec-runtime`, which may be renamed.
fn key_in(dependencies: Option<&Item>, shared_key: Option<&str>) -> Option<String> {
    let is_runtime = |(key, dependency): &(&str, &Item)| {
        Some(*key) == shared_key
            || dependency.get("package").and_then(Item::as_str).unwrap_or(key) == PACKAGE
    };
    dependencies?.as_table_like()?.iter().find(is_runtime).map(|(key, _)| key.to_owned())
}

impl Manifest {
    pub(super) fn read(package: &Path) -> Result<Self> {
        let own = parse(package)?;
        if !own.contains_key("package") {
            return Err(InitError::NoPackage);
        }
        let workspace = parse(spec_core::files::root::workspace(package))?;
        let shared = workspace.get("workspace").and_then(|workspace| workspace.get("dependencies"));
        Ok(Self { own, shared_key: key_in(shared, None) })
    }

    /// The name of the table of dev-dependencies. Cargo ignores the old spelling if both are there.
    fn dev_table(&self) -> &'static str {
        let [usual, old] = ["dev-dependencies", "dev_dependencies"];
        if self.own.contains_key(old) && !self.own.contains_key(usual) { old } else { usual }
    }

    fn key(&self) -> String {
        let shared = self.shared_key.as_deref();
        let own = [self.dev_table(), "dependencies"]
            .iter()
            .find_map(|table| key_in(self.own.get(table), shared));
        own.unwrap_or_else(|| shared.unwrap_or(PACKAGE).to_owned())
    }

    /// The name of `spec-runtime` in the crate's code.
    pub(super) fn runtime_name(&self) -> String {
        self.key().replace('-', "_")
    }

    /// The manifest's `build`, which names another script than `build.rs`, or forbids one.
    pub(super) fn build(&self) -> Option<&Item> {
        self.own["package"].get("build")
    }

    /// Makes `spec-runtime` a dev-dependency that has `features`.
    pub(super) fn require(&mut self, mut features: BTreeSet<&str>) -> Result {
        let key = self.key();
        // The features are for tests alone, even if the crate itself depends on spec-runtime.
        let first = match self.own.get("dependencies").and_then(|normal| normal.get(&key)) {
            Some(normal) => source_of(normal),
            None if self.shared_key.is_some() => InlineTable::from_iter([("workspace", true)]),
            None => source::of_runtime(),
        };
        let dev = self.dev_table();
        let malformed = || InitError::NotADependency { key: key.clone(), table: dev };
        let table = self.own.entry(dev).or_insert(toml_edit::table());
        let dependency =
            table.as_table_like_mut().ok_or_else(malformed)?.entry(&key).or_insert(value(first));
        let may_be_lean = ["workspace", "default-features", "default_features"]
            .iter()
            .any(|key| dependency.get(key).is_some());
        if !may_be_lean {
            features.remove("runners");
        }
        let listed = dependency.get("features").and_then(Item::as_array).into_iter().flatten();
        let listed: Vec<_> = listed.filter_map(|feature| feature.as_str()).collect();
        features.retain(|feature| !listed.contains(feature) && !listed.contains(&"full"));
        if features.is_empty() {
            Ok(())
        } else {
            add_features(dependency, features).ok_or_else(malformed)
        }
    }

    /// The `[[test]]` that is called `name`.
    fn test(&self, name: &str) -> Option<&dyn TableLike> {
        let tests = self.own.get("test")?;
        let mut tests = (0..).map_while(|index: usize| tests.get(index)?.as_table_like());
        tests.find(|test| test.get("name").and_then(Item::as_str) == Some(name))
    }

    /// Whether `cargo test` would run `tests/NAME/main.rs` as the test `name`, once that is listed.
    pub(super) fn allows_test(&self, name: &str) -> bool {
        let own_path = format!("tests/{name}/main.rs");
        let is_harmless = |(key, value): (&str, &Item)| {
            key == "name" || (key == "path" && value.as_str() == Some(&own_path))
        };
        self.test(name).is_none_or(|test| test.iter().all(is_harmless))
    }

    /// Lists the test `name`, if cargo is told not to look for tests.
    pub(super) fn list_test(&mut self, name: &str) {
        if self.own["package"].get("autotests").and_then(Item::as_bool) != Some(false)
            || self.test(name).is_some()
        {
            return;
        }
        let tests = self.own.entry("test").or_insert(ArrayOfTables::new().into());
        if let Some(inline) = tests.as_array_mut() {
            inline.push(InlineTable::from_iter([("name", name)]));
        } else if let Some(tables) = tests.as_array_of_tables_mut() {
            tables.push(Table::from_iter([("name", name)]));
        }
    }

    /// Keeps `path` out of `cargo package`. Gives false if the manifest leaves that to `include` or to
    /// the workspace, so that the user must see to it.
    pub(super) fn exclude(&mut self, path: &str) -> bool {
        let package = self.own["package"]
            .as_table_like_mut()
            .filter(|package| !package.contains_key("include"));
        let excluded = package.and_then(|package| {
            package.entry("exclude").or_insert(value(Array::new())).as_array_mut()
        });
        let Some(excluded) = excluded else { return false };
        let covers = |other: &str| Path::new(path).starts_with(other.trim_start_matches('/'));
        if !excluded.iter().filter_map(|other| other.as_str()).any(covers) {
            excluded.push(format!("/{path}"));
        }
        true
    }

    pub(super) fn text(&self) -> String {
        self.own.to_string()
    }
}

/// The keys of `dependency` that say where it comes from.
fn source_of(dependency: &Item) -> InlineTable {
    let mut source = match dependency.clone().into_value() {
        Ok(toml_edit::Value::InlineTable(table)) => table,
        _ => InlineTable::from_iter([("version", dependency.as_str().unwrap_or_default())]),
    };
    source.retain(|key, _| !matches!(key, "features" | "optional"));
    source.set_dotted(false);
    source.decor_mut().clear();
    source.fmt();
    source
}

fn add_features(dependency: &mut Item, features: BTreeSet<&str>) -> Option<()> {
    if let Some(version) = dependency.as_value().filter(|version| version.is_str()) {
        let mut table = source_of(dependency);
        *table.decor_mut() = version.decor().clone();
        *dependency = value(table);
    }
    if let Some(inline) =
        dependency.as_inline_table_mut().filter(|inline| !inline.contains_key("features"))
    {
        // The space before the brace would otherwise end up before the comma.
        inline.iter_mut().last().into_iter().for_each(|(_, last)| last.decor_mut().set_suffix(""));
    }
    let list = dependency.as_table_like_mut()?.entry("features").or_insert(value(Array::new()));
    list.as_array_mut()?.extend(features);
    Some(())
}
