//! The few of cargo's settings that a run must know, from wherever cargo reads them.
//!
//! Each file is read only as TOML, so a key that is new or unknown here does no harm. A file that
//! cannot be read is passed over, and cargo will say what is wrong with it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs};

use toml_edit::{DocumentMut, Item};

use super::arguments::Arguments;

/// A chain of `include`s that is longer than this is a cycle, which cargo refuses.
const MAX_INCLUDE_DEPTH: usize = 16;

/// The sources of settings, with the one that outranks all others first.
pub(super) struct Settings(Vec<Source>);

struct Source {
    toml: DocumentMut,
    /// The folder from which its relative paths start.
    base: PathBuf,
    /// Whether it is from `--config`, and so outranks the variables too.
    is_argument: bool,
}

/// A program that cargo is to call, with its arguments.
pub(super) struct Program {
    pub(super) words: Vec<OsString>,
    /// Whether it is written as an array. Cargo lets only a setting of the same form replace it.
    pub(super) is_array: bool,
    pub(super) is_argument: bool,
}

impl Settings {
    pub(super) fn load(arguments: &Arguments) -> Self {
        let (mut settings, here) = (Self(Vec::new()), env::current_dir().unwrap_or_default());
        for value in Vec::from_iter(arguments.values(&["--config"])).into_iter().rev() {
            match value.to_str().and_then(|text| text.parse().ok()) {
                Some(toml) => {
                    settings.0.push(Source { toml, base: here.clone(), is_argument: true })
                }
                None => settings.add_file(&here.join(value), true, 0),
            }
        }
        let home = env::var_os("CARGO_HOME").map(|home| here.join(home));
        let home = home.or_else(|| Some(dirs::home_dir()?.join(".cargo")));
        for folder in here.ancestors().map(|folder| folder.join(".cargo")).chain(home) {
            let files = ["config", "config.toml"].map(|name| folder.join(name));
            if let Some(file) = files.iter().find(|file| file.is_file()) {
                settings.add_file(file, false, 0);
            }
        }
        settings
    }

    fn add_file(&mut self, file: &Path, is_argument: bool, depth: usize) {
        let toml = fs::read_to_string(file).ok().and_then(|text| text.parse::<DocumentMut>().ok());
        let Some((toml, folder)) = toml.zip(file.parent()) else { return };
        let entries = (0..).map_while(|index| toml.get("include")?.get(index));
        let paths = entries.filter_map(|entry| entry.get("path").unwrap_or(entry).as_str());
        let included = Vec::from_iter(paths.map(|path| folder.join(path)));
        self.0.push(Source { toml, base: folder.parent().unwrap_or(folder).into(), is_argument });
        for file in included.iter().rev().filter(|_| depth < MAX_INCLUDE_DEPTH) {
            self.add_file(file, is_argument, depth + 1);
        }
    }

    fn find(&self, keys: &[&str]) -> Option<(&Source, &Item)> {
        self.0.iter().find_map(|source| {
            Some((source, keys.iter().try_fold(source.toml.as_item(), |item, key| item.get(key))?))
        })
    }

    /// Whether cargo builds for a target that a setting names.
    pub(super) fn has_target(&self) -> bool {
        env::var_os("CARGO_BUILD_TARGET").is_some() || self.find(&["build", "target"]).is_some()
    }

    pub(super) fn rustdoc(&self) -> OsString {
        let variable = |name| Some(resolved(&env::var(name).ok()?, &env::current_dir().ok()?));
        let found = self.find(&["build", "rustdoc"]);
        let setting = |is_argument: bool| {
            let (source, path) = found.filter(|(source, _)| source.is_argument == is_argument)?;
            Some(resolved(path.as_str()?, &source.base))
        };
        (variable("RUSTDOC").or_else(|| setting(true)))
            .or_else(|| variable("CARGO_BUILD_RUSTDOC").or_else(|| setting(false)))
            .unwrap_or("rustdoc".into())
    }

    /// Each `[target]` table that has a runner, by its key: a target's name, or a `cfg(…)`.
    pub(super) fn runners(&self) -> Vec<(&str, Program)> {
        let tables = self.0.iter().filter_map(|source| source.toml.get("target")?.as_table_like());
        let mut keys = Vec::from_iter(tables.flat_map(|table| table.iter().map(|(key, _)| key)));
        keys.sort_unstable();
        keys.dedup();
        let runner = |key| {
            let (Source { base, is_argument, .. }, value) =
                self.find(&["target", key, "runner"])?;
            let listed = value.as_array().into_iter().flatten().filter_map(|word| word.as_str());
            let words = value.as_str().into_iter().flat_map(str::split_whitespace).chain(listed);
            let (words, is_array) = (command(words, base), value.is_array());
            Some((key, Program { words, is_array, is_argument: *is_argument }))
        };
        keys.into_iter().filter_map(runner).collect()
    }
}

/// `words` as a command, whose program may be named from the folder `base`.
pub(super) fn command<'a>(mut words: impl Iterator<Item = &'a str>, base: &Path) -> Vec<OsString> {
    words
        .next()
        .map(|program| resolved(program, base))
        .into_iter()
        .chain(words.map(Into::into))
        .collect()
}

/// A `program` with no slash in it is left to be found on `PATH`.
fn resolved(program: &str, base: &Path) -> OsString {
    if program.contains(std::path::is_separator) {
        base.join(program).into()
    } else {
        program.into()
    }
}
