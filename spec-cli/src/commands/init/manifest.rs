//! Adds to the user's `Cargo.toml`, and keeps its layout.

use std::collections::BTreeSet;
use std::path::Path;

use toml_edit::{Array, ArrayOfTables, DocumentMut, InlineTable, Item, Table, value};

use super::{changes, source};
use crate::system::output::Result;

const PACKAGE: &str = "spec-runtime";
const DEV: &str = "dev-dependencies";

pub(super) struct Manifest {
    own: DocumentMut,
    /// The key of `spec-runtime` among the workspace's dependencies.
    shared_key: Option<String>,
}

fn parse(folder: &Path) -> Result<DocumentMut> {
    let path = folder.join("Cargo.toml");
    let text = changes::read(&path)?.replace("\r\n", "\n");
    text.parse()
        .map_err(|error| format!("{} is not valid; correct it first:\n{error}", path.display()))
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
            return Err("this is a workspace with no package of its own; run this in the folder of your driver's crate".to_owned());
        }
        let workspace = parse(spec_core::files::root::workspace(package))?;
        let shared = workspace.get("workspace").and_then(|workspace| workspace.get("dependencies"));
        Ok(Self { own, shared_key: key_in(shared, None) })
    }

    fn key(&self) -> String {
        let shared = self.shared_key.as_deref();
        let own =
            [DEV, "dependencies"].iter().find_map(|table| key_in(self.own.get(table), shared));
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
        let malformed =
            || format!("`{key}` under [{DEV}] is not a dependency; correct Cargo.toml first");
        let table = self.own.entry(DEV).or_insert(toml_edit::table());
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

    /// Lists the test `name`, if cargo is told not to look for tests.
    pub(super) fn list_test(&mut self, name: &str) {
        if self.own["package"].get("autotests").and_then(Item::as_bool) != Some(false) {
            return;
        }
        let tests =
            self.own.entry("test").or_insert(ArrayOfTables::new().into()).as_array_of_tables_mut();
        let is_it = |test: &Table| test.get("name").and_then(Item::as_str) == Some(name);
        if let Some(tests) = tests.filter(|tests| !tests.iter().any(is_it)) {
            tests.push(Table::from_iter([("name", name)]));
        }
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
