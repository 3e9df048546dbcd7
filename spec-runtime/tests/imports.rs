//! In every crate, imports run one way: no file comes to import itself, nothing that serves any
//! suite imports what serves MongoDB, and the runtime keeps to its layers.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Each of the runtime's modules imports only from those before it.
#[rustfmt::skip]
const LAYERS: [&str; 16] = [
    "json", "libtest", "threads", "test_binary", "panic_site", "failure", "function", "harness",
    "mongodb::cell", "mongodb::matching", "mongodb::fixture", "mongodb::driver", "mongodb::run", "mongodb::server", "mongodb::formats", "mongodb::harness",
];

type Module = Vec<String>;

/// Each module under `folder`, with its code outside comments and tests.
fn modules(folder: &Path, own: Module, found: &mut BTreeMap<Module, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let module = if matches!(&*stem, "mod" | "lib" | "main") {
            own.clone()
        } else {
            [own.clone(), vec![stem]].concat()
        };
        if path.is_dir() {
            modules(&path, module, found);
        } else {
            let source = fs::read_to_string(&path).unwrap();
            let code = source
                .split("#[cfg(test)]")
                .next()
                .unwrap()
                .lines()
                .filter(|line| !line.trim_start().starts_with("//"));
            found.insert(module, code.collect::<Vec<_>>().join("\n"));
        }
    }
}

/// The paths that `code` in `module` names from `crate::` or `super::`, with one level of braces opened.
fn named_paths(module: &Module, code: &str) -> Vec<Module> {
    let mut paths = Vec::new();
    for (at, _) in code.match_indices("crate::").chain(code.match_indices("super::")) {
        let rest = &code[at..];
        let (path, tail) = rest.split_at(
            rest.find(|c: char| !c.is_alphanumeric() && !matches!(c, '_' | ':'))
                .unwrap_or(rest.len()),
        );
        let leaves = tail.strip_prefix('{').map_or("", |tail| tail.split('}').next().unwrap());
        for leaf in leaves.split(',').filter(|_| !code[..at].ends_with([':', '$'])) {
            let mut full = module.clone();
            for part in
                path.split("::").chain(leaf.trim().split("::")).filter(|part| !part.is_empty())
            {
                match part {
                    "crate" => full.clear(),
                    "super" => drop(full.pop()),
                    name => full.push(name.to_owned()),
                }
            }
            paths.push(full);
        }
    }
    paths
}

fn sources(package: &str) -> BTreeMap<Module, String> {
    let mut all = BTreeMap::new();
    modules(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(package).join("src"),
        Vec::new(),
        &mut all,
    );
    all
}

/// Which files each file imports from. A name that a `mod.rs` passes on counts as its own file's.
fn imports(package: &str) -> BTreeMap<Module, BTreeSet<Module>> {
    let all = sources(package);
    let file_of = |path: Module| {
        let length =
            (0..=path.len()).rev().find(|length| all.contains_key(&path[..*length])).unwrap();
        let (module, name) = (path[..length].to_vec(), path.get(length));
        let defines = |code: &String| {
            let kinds = ["struct", "enum", "trait", "type", "fn", "const", "static"];
            name.is_some_and(|name| {
                kinds.iter().any(|kind| {
                    [' ', '(', '<', ':', ';']
                        .iter()
                        .any(|end| code.contains(&format!(" {kind} {name}{end}")))
                })
            })
        };
        all.iter()
            .find(|(below, code)| below.starts_with(&module) && defines(code))
            .map_or(module.clone(), |(below, _)| below.clone())
    };
    let of = |(module, code): (&Module, &String)| {
        (
            module.clone(),
            named_paths(module, code)
                .into_iter()
                .map(file_of)
                // The root only passes names on.
                .filter(|other| other != module && !other.is_empty())
                .collect(),
        )
    };
    all.iter().map(of).collect()
}

#[test]
fn no_file_comes_to_import_itself() {
    for package in ["spec-core", "spec-planner", "spec-macros", "spec-runtime", "spec-cli"] {
        let mut left = imports(package);
        let is_needed = |left: &BTreeMap<Module, BTreeSet<Module>>, file: &Module| {
            left[file].iter().any(|other| left.contains_key(other))
                && left.values().any(|imported| imported.contains(file))
        };
        while let Some(file) = left.keys().find(|file| !is_needed(&left, file)).cloned() {
            left.remove(&file);
        }
        assert!(left.is_empty(), "in {package}, these form a cycle: {:?}", left.keys());
    }
}

#[test]
fn the_runtime_keeps_to_its_layers() {
    let layer = |module: &Module| {
        let path = module.join("::");
        LAYERS.iter().position(|layer| path.starts_with(layer)).expect(&path)
    };
    // These two only pass names on.
    let is_root = |file: &Module| file.is_empty() || *file == ["mongodb"];
    for (file, imported) in imports("spec-runtime").iter().filter(|(file, _)| !is_root(file)) {
        for other in imported.iter().filter(|other| !is_root(other)) {
            assert!(layer(other) <= layer(file), "{file:?} imports {other:?}");
            let is_reader = file.iter().any(|part| part == "read");
            assert!(
                !(is_reader
                    && other.len() > 3
                    && other.last().is_some_and(|last| last == "runner")),
                "{file:?} imports {other:?}"
            );
        }
    }
}

#[test]
fn the_general_wing_never_names_the_mongodb_one() {
    // The macro and `cargo spec` have no wings: they are where the two meet.
    for package in ["spec-core", "spec-planner", "spec-runtime"] {
        let mut general = sources(package);
        general.retain(|module, _| module.first().is_some_and(|top| top != "mongodb"));
        assert!(general.len() > 10, "{package}");
        for (module, code) in general {
            assert!(!code.contains("mongodb::"), "in {package}, {module:?} imports from `mongodb`");
        }
    }
}
