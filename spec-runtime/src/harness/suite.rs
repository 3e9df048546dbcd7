//! A suite, as the macro embeds it.

use std::env;
use std::path::{Path, PathBuf};
use std::time::Duration;

use spec_core::cell::{self, Cell};
use spec_core::protocol::outcomes::{
    RERUN_BUILD_VARIABLE, RERUN_SERVERLESS_VARIABLE, RERUN_VARIABLE,
};
use spec_core::table::{Entry, Table};

use super::premise::Premise;
use crate::failure::{Checked, Failure};
use crate::function::Strict;

/// All that the macro knew.
pub struct Suite {
    /// Where the attribute is.
    pub origin: Origin,
    /// The annotated item's name.
    pub item: &'static str,
    /// The folder that the pattern starts from, from the package's unless it is absolute.
    pub root: &'static str,
    /// The root, as messages show it.
    pub shown_root: &'static str,
    /// The pattern.
    pub pattern: &'static str,
    /// The patterns of `exclude`.
    pub excludes: &'static [&'static str],
    /// The syntax that `read` or `split` gives every file.
    pub read: Option<spec_core::files::find::Syntax>,
    /// The names and the templates of `beside`.
    pub beside: &'static [(&'static str, &'static str)],
    /// The bytes of each file in the table.
    pub sources: &'static [&'static [u8]],
    /// The tests.
    pub table: Table<'static>,
    /// Each case's timeout.
    pub timeout_ms: u64,
    /// Whether the item is a function.
    pub is_function: bool,
    /// Whether the item has `#[ignore]`.
    pub all_ignored: bool,
    /// If the function has `#[should_panic]`, the text that it expects, which may be empty.
    pub should_panic: Option<&'static str>,
    /// The attribute's `strict`.
    pub strict: Option<Strict>,
    /// The keys of the `name` template.
    pub template_keys: &'static [&'static str],
    /// The attribute's `known` file.
    pub known: Option<KnownFile>,
    /// The variables that shaped the suite.
    pub premises: &'static [Premise],
    /// Finds the cell, if the tests were built for any server and some of them depend on it.
    pub cell: Option<fn() -> &'static dyn Cell>,
    /// Under `strict(whole_file)`, the place in each file of the first text that `split` leaves out.
    pub uncovered: &'static [&'static str],
}

/// A suite's `known` file.
pub struct KnownFile {
    /// The file's path, from the package's folder unless it is absolute.
    pub path: &'static str,
    /// The file's path, as messages show it.
    pub shown: &'static str,
    /// The file's bytes when the tests were built.
    pub source: &'static [u8],
    /// The line and the `test` of each of the suite's entries that names no test, and the packed
    /// condition under which that is a mistake.
    pub stale: &'static [(usize, &'static str, &'static str)],
    /// The `when` predicates of the file that hold in this build.
    pub holding: &'static [&'static str],
}

/// Where a suite was compiled.
pub struct Origin {
    /// The suite's module, starting with its crate.
    pub module_path: &'static str,
    /// The source file.
    pub file: &'static str,
    /// The attribute's line there.
    pub line: u32,
    /// The package's name.
    pub package: &'static str,
    /// The package's folder when it was built.
    pub package_dir: &'static str,
    /// The flags that give the package the features that it was built with, each after a space.
    pub feature_flags: &'static str,
    /// The binary's name, if the crate is one.
    pub binary: Option<&'static str>,
    /// Whether the crate is an integration test.
    pub is_integration_test: bool,
}

/// The [`Origin`] of the module that this is used in.
#[doc(hidden)]
#[macro_export]
macro_rules! __spec_origin {
    ($package_dir:literal, $feature_flags:literal) => {
        $crate::__private::Origin {
            module_path: ::core::module_path!(),
            file: ::core::file!(),
            line: ::core::line!(),
            package: ::core::env!("CARGO_PKG_NAME"),
            package_dir: $package_dir,
            feature_flags: $feature_flags,
            binary: ::core::option_env!("CARGO_BIN_NAME"),
            is_integration_test: ::core::option_env!("CARGO_TARGET_TMPDIR").is_some(),
        }
    };
}

impl Suite {
    /// A suite that no `#[spec_tests]` describes, such as that of one hand-written test.
    #[cfg(any(feature = "server", test))]
    pub const fn without_options(
        origin: Origin,
        table: Table<'static>,
        timeout_ms: u64,
        all_ignored: bool,
        should_panic: Option<&'static str>,
    ) -> Self {
        Self {
            origin,
            item: "",
            root: "",
            shown_root: "",
            pattern: "",
            excludes: &[],
            read: None,
            beside: &[],
            sources: &[],
            table,
            timeout_ms,
            is_function: false,
            all_ignored,
            should_panic,
            strict: None,
            template_keys: &[],
            known: None,
            premises: &[],
            cell: None,
            uncovered: &[],
        }
    }

    /// The entry of test number `index`, in this cell.
    pub(crate) fn entry(&self, index: usize) -> Entry<'static> {
        let built = self.table.entry(index);
        self.cell.map_or(built, |cell| built.in_cell(cell()))
    }

    /// Every test's entry, in this cell.
    pub(crate) fn entries(&self) -> impl Iterator<Item = Entry<'static>> {
        (0..self.table.test_count()).map(|index| self.entry(index))
    }

    /// The line and the `test` of each entry of the known file that should name a test here, and does not.
    pub(super) fn stale_entries(&self) -> Vec<(usize, &'static str)> {
        let all = self.known.iter().flat_map(|known| known.stale);
        all.filter(|(.., condition)| self.cell.is_none_or(|own| cell::holds(condition, own())))
            .map(|(line, test, _)| (*line, *test))
            .collect()
    }

    pub(crate) fn timeout(&self) -> Checked<Duration> {
        let overriding = spec_core::variables::timeout::from_variable()
            .map_err(|cause| Failure::inconclusive(cause.to_string()))?;
        Ok(overriding.unwrap_or(Duration::from_millis(self.timeout_ms)))
    }

    /// The package's folder now. The checkout may have moved, and kept its `target`.
    pub(crate) fn package_dir(&self) -> PathBuf {
        let is_own = env::var_os("CARGO_PKG_NAME").is_some_and(|name| name == self.origin.package);
        let current = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
        current
            .filter(|folder| is_own && folder.is_absolute())
            .unwrap_or_else(|| self.origin.package_dir.into())
    }

    /// Where the suite's root or `known` file is now.
    pub(crate) fn on_disk(&self, path: &str) -> PathBuf {
        self.package_dir().join(path)
    }

    /// `file:line` for the entry of the `known` file that declares a test.
    pub(crate) fn known_place(&self, entry: &Entry<'_>) -> Option<String> {
        Some(format!("{}:{}", self.known.as_ref()?.shown, entry.known?.line))
    }

    /// The crate's name, and the suite's path within it.
    pub(crate) fn crate_and_path(&self) -> (&'static str, &'static str) {
        self.origin.module_path.split_once("::").unwrap_or((self.origin.module_path, ""))
    }

    /// A test's name as cargo lists it.
    pub(crate) fn test_name(&self, entry: &Entry<'_>) -> String {
        match self.crate_and_path() {
            (_, "") => entry.name.to_owned(),
            (_, module) => format!("{module}::{}", entry.name),
        }
    }

    /// The command that runs one test again. No word in it comes from a fixture's text.
    pub(crate) fn rerun_command(&self, entry: &Entry<'_>) -> String {
        let Origin { package, feature_flags, binary, is_integration_test, file, .. } = self.origin;
        let (crate_name, _) = self.crate_and_path();
        let target = match binary {
            Some(binary) => format!("--bin {binary}"),
            None if is_integration_test => {
                // A target keeps the hyphens of its file or folder, which the crate's name has lost.
                let mut stems =
                    Path::new(file).ancestors().filter_map(|path| path.file_stem()?.to_str());
                format!(
                    "--test {}",
                    stems.find(|stem| stem.replace('-', "_") == crate_name).unwrap_or(crate_name)
                )
            }
            None => "--lib".to_owned(),
        };
        let cargo = (env::var(RERUN_VARIABLE).ok().filter(|_| entry.requirements.is_some()))
            .or_else(|| env::var(RERUN_SERVERLESS_VARIABLE).ok())
            .unwrap_or_else(|| "cargo test".to_owned());
        let ignored =
            if self.all_ignored || entry.ignored.is_some() { " --include-ignored" } else { "" };
        let build = env::var(RERUN_BUILD_VARIABLE)
            .unwrap_or_else(|_| format!("-p {package}{feature_flags}"));
        format!("{cargo} {build} {target} --{ignored} --exact {}", self.test_name(entry))
    }
}
