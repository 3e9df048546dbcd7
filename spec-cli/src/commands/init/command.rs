//! Syncs the suites, and writes what is needed to run them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use spec_core::files::root;
use spec_core::variables::Location;

use super::changes::Changes;
use super::error::{InitError, Result};
use super::manifest::Manifest;
use super::modules::{self, Module};
use crate::args::{InitOptions, SyncOptions};
use crate::commands::sync::{self, Files, Folder};
use crate::system::output::print;
use crate::system::path::find_on_path;
use crate::system::{files, sources};

/// The names to try for the test. A file `tests/NAME.rs` takes a name.
const TEST_NAMES: [&str; 3] = ["spec", "conformance", "spec_suites"];
const TEST_HEADER: &str = "//! MongoDB's specification tests. Run them with `cargo spec test`.\n";

/// The user's crate, as it is being set up.
struct Setup {
    package: PathBuf,
    fixtures: PathBuf,
    changes: Changes,
    /// What the user is to do next.
    steps: Vec<String>,
}

pub(crate) fn run(InitOptions { from, revision, suites }: InitOptions) -> Result<ExitCode> {
    let here = files::current_folder()?;
    let package = files::package_around(&here).ok_or(InitError::NoManifest)?;
    let _turn = files::take_turn(package);
    // A fault in the manifest is reported before the fetch. Its text is read again after it.
    Manifest::read(package)?;
    let fixtures = here.join(Folder::nearest()?.0);
    if let Some(file) = (!fixtures.exists()).then(|| suite_in_crate_folder(package)).flatten() {
        return Err(InitError::RootWouldMove(root::relative(&file, &here).into()));
    }
    let mut setup = Setup {
        package: package.to_owned(),
        fixtures,
        changes: Changes::default(),
        steps: Vec::new(),
    };
    let options = SyncOptions { from, revision, suites, ..SyncOptions::default() };
    let made = setup.changes.make_folder(&setup.fixtures);
    if let Err(error) = made.and_then(|()| sync::run_with(&options, |suites| setup.write(&suites)))
    {
        setup.changes.undo();
        return Err(error);
    }
    let steps =
        setup.steps.iter().enumerate().map(|(index, step)| format!("  {}. {step}\n", index + 1));
    print(&format!("\n{}\nNext:\n{}", setup.changes.summary(&here), steps.collect::<String>()))?;
    Ok(ExitCode::SUCCESS)
}

/// A Rust file with a suite whose root is its crate's folder only because `package` has no `spec-files`.
fn suite_in_crate_folder(package: &Path) -> Option<PathBuf> {
    let names_no_root = |attribute: &str| {
        let arguments: String =
            attribute.split(")]").next().unwrap_or(attribute).split_whitespace().collect();
        arguments.starts_with('(') && !arguments.contains(",root=")
    };
    let would_move =
        |own: &Path| root::default(own) == own && package.starts_with(root::workspace(own));
    let mut sources = sources::with_suites(package);
    let found = sources.find(|(file, text)| {
        text.split("spec_tests").skip(1).any(names_no_root)
            && files::package_around(file).is_some_and(would_move)
    });
    found.map(|(file, _)| file)
}

impl Setup {
    fn write(&mut self, suites: &[(String, Files)]) -> Result {
        let mut all = Vec::new();
        for (suite, files) in suites {
            let (modules, left_out) = modules::of(suite, files)?;
            if left_out > 0 {
                eprintln!(
                    "note: {left_out} files of {suite} are in no format that has a runner, and are left out"
                );
            }
            all.extend(modules);
        }
        let mut manifest = Manifest::read(&self.package)?;
        let is_free = |name: &&str| {
            !self.package.join(format!("tests/{name}.rs")).exists() && manifest.allows_test(name)
        };
        let test = TEST_NAMES.into_iter().find(is_free).ok_or(InitError::NoFreeTestName)?;
        let (folder, runtime) = (format!("tests/{test}"), manifest.runtime_name());
        all.iter().try_for_each(|module| self.write_module(&folder, module, &runtime))?;
        self.write_build_script(&manifest)?;

        let needs_server = all.iter().any(|module| module.needs_server);
        let mut features: BTreeSet<_> = all.iter().map(|module| module.adapter.feature).collect();
        features.extend((needs_server && !features.contains("unified")).then_some("server"));
        manifest.require(features)?;
        manifest.list_test(test);
        let is_in_package = self.fixtures_from_package() == root::DEFAULT_FOLDER;
        for (suite, _) in suites.iter().filter(|_| is_in_package) {
            let path = format!("{}/{suite}", root::DEFAULT_FOLDER);
            if !manifest.exclude(&path) {
                self.steps.push(format!(
                    "Keep {path} out of `cargo package`, since its licence is not your crate's."
                ));
            }
        }
        self.changes.edit(&self.package.join("Cargo.toml"), |_| Ok(manifest.text()))?;

        let adapters: BTreeSet<_> =
            all.iter().map(|module| format!("{folder}/{}.rs", module.adapter.module())).collect();
        let lacks_mongod =
            needs_server && find_on_path("mongod").is_none() && Location::all().is_empty();
        let flag = if lacks_mongod { " --mongodb 8.0" } else { "" };
        let server = if lacks_mongod { " The first run installs that release." } else { "" };
        self.steps.extend([
            format!("Run `cargo spec test{flag}`, in which every case fails as expected.{server}"),
            format!(
                "Fill in {}. The report ends with what most cases lack.",
                Vec::from_iter(adapters).join(" and ")
            ),
            format!("Run `cargo spec bless{flag}` to record what passes, and why the rest fails."),
        ]);
        Ok(())
    }

    fn write_module(&mut self, folder: &str, module: &Module, runtime: &str) -> Result {
        let (adapter, known) =
            (module.adapter.module(), format!("{folder}/known/{}.yml", module.name));
        let main = self.package.join(folder).join("main.rs");
        self.changes.create(&main, TEST_HEADER)?;
        if declares(&files::read_text(&main)?, &module.name) {
            eprintln!(
                "note: {folder}/main.rs has `mod {}` already, so that is left as it is",
                module.name
            );
            return Ok(());
        }
        let source = module.adapter.source.replace("spec_runtime", runtime);
        self.changes.create(&main.with_file_name(format!("{adapter}.rs")), &source)?;
        self.changes.create(&self.package.join(&known), &module.known_file())?;
        self.changes.edit(&main, |old| {
            let declaration =
                if declares(old, &adapter) { String::new() } else { format!("\nmod {adapter};\n") };
            Ok(format!(
                "{old}{declaration}\n{}",
                module.source(&known).replacen("spec_runtime", runtime, 1)
            ))
        })
    }

    fn fixtures_from_package(&self) -> String {
        let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
        root::relative(&real(&self.fixtures), &real(&self.package))
    }

    /// The build script is what makes cargo notice a fixture that is added.
    fn write_build_script(&mut self, manifest: &Manifest) -> Result {
        // With two colons, cargo refuses a crate whose `rust-version` is below 1.77.
        let line = format!(
            "println!({:?});",
            format!("cargo:rerun-if-changed={}", self.fixtures_from_package())
        );
        let named = manifest.build();
        let script = self.package.join(named.and_then(|name| name.as_str()).unwrap_or("build.rs"));
        if named.is_none() {
            let source = format!(
                "//! Rebuilds the tests when a fixture is added.\n\nfn main() {{\n    {line}\n}}\n"
            );
            self.changes.create(&script, &source)?;
        }
        if !files::read_text(&script).is_ok_and(|script| script.contains(root::DEFAULT_FOLDER)) {
            self.steps.push(format!(
                "Add this to your build script, so that cargo notices new fixtures: {line}"
            ));
        }
        Ok(())
    }
}

fn declares(source: &str, module: &str) -> bool {
    let words: Vec<_> = source
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty())
        .collect();
    words.windows(2).any(|pair| pair == ["mod", module])
}
