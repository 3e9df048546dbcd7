//! A user's crate, outside the repository, built by real cargo.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

use crate::paths::{MONGOD, repository};

/// The workspace's own target folder, so that dependencies are compiled once.
pub fn target_dir() -> PathBuf {
    env::var_os("CARGO_TARGET_DIR")
        .map_or_else(|| repository().join("target"), |folder| repository().join(folder))
}

/// `program`, with none of this test run's settings.
fn isolated(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new(program);
    for (name, _) in env::vars_os() {
        let prefixes = [
            "SPEC_",
            "MONGODB_",
            "SINGLE_MONGOS_",
            "MULTI_MONGOS_",
            "NEXTEST",
            "CARGO_PKG_",
            "CARGO_MANIFEST_",
            "RUST_BACKTRACE",
            "OUT_DIR",
        ];
        if prefixes.iter().any(|prefix| name.to_string_lossy().starts_with(prefix)) {
            command.env_remove(name);
        }
    }
    command.env("CARGO_TARGET_DIR", target_dir()).env("CARGO_TERM_COLOR", "never");
    command
}

/// `cargo spec`, freshly built.
pub fn cargo_spec() -> Command {
    static BINARY: LazyLock<PathBuf> = LazyLock::new(|| {
        run(isolated("cargo").args(["spec", "--version"]).current_dir(repository())).succeeded();
        // Under a name of its own, since a `cargo install` replaces the one that was built.
        let own = target_dir().join("debug/cargo-spec-under-test");
        let unfinished = own.with_extension(std::process::id().to_string());
        fs::hard_link(target_dir().join("debug/cargo-spec"), &unfinished).unwrap();
        fs::rename(&unfinished, &own).unwrap();
        // Renaming one link onto another to the same file leaves both.
        let _ = fs::remove_file(unfinished);
        own
    });
    isolated(&*BINARY)
}

/// A crate in a temporary folder.
pub struct Project {
    folder: tempfile::TempDir,
}

impl Project {
    /// The package `name`, with `spec-runtime` and then `more` as its dev-dependencies. In
    /// `more`, `$REPO` stands for the repository.
    pub fn new(name: &str, more: &str) -> Self {
        let project = Self::empty();
        project.package(
            "",
            name,
            "2024",
            &format!("spec-runtime.path = '$REPO/spec-runtime'\n{more}\n[workspace]\n"),
        );
        project
    }

    /// A folder with only the repository's lock file and build profile.
    pub fn empty() -> Self {
        let project = Self { folder: tempfile::tempdir().unwrap() };
        fs::copy(repository().join("Cargo.lock"), project.path("Cargo.lock")).unwrap();
        let profile = "[profile.dev]\ndebug = 'line-tables-only'\npackage.'*'.debug = false\n";
        project.write(".cargo/config.toml", profile);
        project
    }

    /// Adds an empty library in `folder`, which is empty or ends in `/`.
    pub fn package(&self, folder: &str, name: &str, edition: &str, dev_dependencies: &str) {
        let dev_dependencies = dev_dependencies.replace("$REPO", &repository().to_string_lossy());
        let manifest = format!(
            "[package]\nname = '{name}'\nedition = '{edition}'\n[lib]\ndoctest = false\n[dev-dependencies]\n{dev_dependencies}"
        );
        self.write(&format!("{folder}Cargo.toml"), manifest)
            .write(&format!("{folder}src/lib.rs"), "//! A user's crate.\n");
    }

    /// The path of `relative` within it.
    pub fn path(&self, relative: &str) -> PathBuf {
        self.folder.path().join(relative)
    }

    /// Writes a file, and any folder that it needs.
    pub fn write(&self, relative: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(relative).parent().unwrap()).unwrap();
        fs::write(self.path(relative), content).unwrap();
        self
    }

    /// Copies the folder `from` to `relative`, without history or build output.
    pub fn copy(&self, from: &Path, relative: &str) -> &Self {
        let is_source = |entry: &fs::DirEntry| {
            !matches!(entry.file_name().to_str(), Some(".git" | "target"))
                && entry.path() != target_dir()
        };
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap).filter(is_source) {
            let to = format!("{relative}/{}", entry.file_name().to_string_lossy());
            if entry.path().is_dir() {
                self.copy(&entry.path(), &to)
            } else {
                self.write(&to, fs::read(entry.path()).unwrap())
            };
        }
        self
    }

    /// The text of a file.
    pub fn read(&self, relative: &str) -> String {
        fs::read_to_string(self.path(relative)).unwrap()
    }

    /// Makes `folder` a git repository, with all that is in it.
    pub fn commit(&self, folder: &str) {
        let author = "-c user.name=test -c user.email=test@example.invalid";
        for git in ["init --quiet", "add .", &format!("{author} commit --quiet --message all")] {
            self.run(&format!("git -C {folder} {git}")).succeeded();
        }
    }

    /// Replaces `old`, which must be there, in a file.
    pub fn edit(&self, relative: &str, old: &str, new: &str) {
        let text = self.read(relative);
        assert!(text.contains(old), "{relative} has no {old:?}");
        self.write(relative, text.replacen(old, new, 1));
    }

    /// A command line to run in its folder. No word of it may hold a space.
    pub fn command(&self, line: &str) -> Command {
        let (mut command, arguments) =
            match (line.strip_prefix("cargo spec "), line.split_once(' ')) {
                (Some(arguments), _) => (cargo_spec(), arguments),
                (None, Some((program, arguments))) => (isolated(program), arguments),
                (None, None) => (isolated(line), ""),
            };
        command.args(arguments.split_whitespace()).current_dir(self.folder.path());
        command
    }

    /// Runs a command line in its folder.
    pub fn run(&self, line: &str) -> Output {
        run(&mut self.command(line))
    }

    /// Runs a command line that looks for `mongod` on the `PATH`.
    pub fn run_with_mongod(&self, line: &str) -> Output {
        let path = format!("{}:{}", MONGOD.parent().unwrap().display(), env::var("PATH").unwrap());
        run(self.command(line).env("PATH", path))
    }
}

/// What a command did.
#[derive(Debug)]
pub struct Output {
    /// Its exit code, unless a signal ended it.
    pub code: Option<i32>,
    /// Its standard output, then its standard error.
    pub text: String,
}

/// Runs `command` to its end.
pub fn run(command: &mut Command) -> Output {
    command.output().unwrap_or_else(|error| panic!("{command:?}: {error}")).into()
}

impl From<std::process::Output> for Output {
    fn from(output: std::process::Output) -> Self {
        Self {
            code: output.status.code(),
            text: String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned(),
        }
    }
}

impl Output {
    /// Asserts that the command succeeded.
    #[track_caller]
    pub fn succeeded(&self) -> &Self {
        assert_eq!(self.code, Some(0), "{}", self.text);
        self
    }

    /// Asserts that it failed.
    #[track_caller]
    pub fn failed(&self) -> &Self {
        assert_ne!(self.code, Some(0), "{}", self.text);
        self
    }

    /// Asserts that it printed `text`.
    #[track_caller]
    pub fn says(&self, text: &str) -> &Self {
        assert!(self.text.contains(text), "no {text:?} in:\n{}", self.text);
        self
    }

    /// Asserts that it did not print `text`.
    #[track_caller]
    pub fn omits(&self, text: &str) -> &Self {
        assert!(!self.text.contains(text), "{text:?} in:\n{}", self.text);
        self
    }

    /// The last test binary that `cargo test --no-run` built.
    pub fn executable(&self) -> &str {
        self.succeeded().text.rsplit_once('(').unwrap().1.trim_end().trim_end_matches(')')
    }

    /// What libtest printed for each test, such as `ok` or `ignored, why`.
    pub fn results(&self) -> BTreeMap<&str, &str> {
        self.text
            .lines()
            .filter_map(|line| line.strip_prefix("test ")?.split_once(" ... "))
            .collect()
    }

    /// Asserts that these tests, and no others but `suite_is_current`, had these results.
    #[track_caller]
    pub fn shows(&self, expected: &[(&str, &str)]) -> &Self {
        let mut results = self.results();
        results.retain(|name, result| !(name.ends_with("::suite_is_current") && *result == "ok"));
        assert_eq!(results, expected.iter().copied().collect(), "{}", self.text);
        self
    }
}
