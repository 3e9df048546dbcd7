//! The arguments that the user gave for cargo or nextest, sorted by what they decide.
//!
//! A listing and a rerun each need only some of them. An option that is not known here is passed to all.

use std::ffi::{OsStr, OsString};

use crate::system::secrets;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Runner {
    Libtest,
    Nextest,
}

/// What an argument decides.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Packages,
    /// Which of a package's test binaries are built.
    Targets,
    /// What is compiled into them.
    Build,
    /// Where the workspace is.
    Manifest,
    /// How cargo is configured.
    Configuration,
    /// Whether cargo may use the network, or change the lock file.
    Resolving,
    /// How cargo goes about the build.
    Building,
    /// Where nextest finds a build that was made earlier.
    Reuse,
    /// How the tests are run and shown. `nextest list` refuses these.
    Running,
    /// A filter, or anything else.
    Other,
}

pub(super) const ARCHIVE: &str = "--archive-file";

/// An option that takes a value ends in `=`.
type Table = &'static [(Role, &'static str)];

const OF_BOTH: Table = &[
    (Role::Packages, "-p= --package= --workspace --all --exclude="),
    (Role::Targets, "--lib --bin= --bins --example= --examples --test= --tests"),
    (Role::Targets, "--bench= --benches --all-targets"),
    (Role::Build, "-F= --features= --all-features --no-default-features"),
    (Role::Build, "-r --release --target= --target-dir="),
    (Role::Manifest, "--manifest-path="),
    (Role::Configuration, "--config="),
    (Role::Resolving, "--locked --offline --frozen -Z="),
    (Role::Building, "--ignore-rust-version --future-incompat-report --timings --unit-graph"),
    (Role::Running, "--no-run --no-fail-fast --message-format="),
    (Role::Other, "--color="),
];
const OF_CARGO_TEST: Table = &[(Role::Build, "--profile="), (Role::Building, "-j= --jobs=")];
const OF_NEXTEST: Table = &[
    (Role::Build, "--cargo-profile="),
    (Role::Building, "--build-jobs= --cargo-quiet --cargo-verbose --cargo-message-format="),
    (Role::Reuse, "--archive-file= --cargo-metadata= --binaries-metadata= --workspace-remap="),
    (Role::Reuse, "--archive-format= --target-dir-remap= --build-dir-remap="),
    (Role::Running, "--extract-to= --extract-overwrite --persist-extract-tempdir -R= --rerun="),
    (Role::Running, "-j= --jobs= --test-threads= --retries= --flaky-result= --no-tests="),
    (Role::Running, "--fail-fast --ff --nff --max-fail= --no-capture --nocapture"),
    (Role::Running, "--debugger= --tracer= --stress-count= --stress-duration="),
    (Role::Running, "--failure-output= --success-output= --status-level= --final-status-level="),
    (Role::Running, "--no-output-indent --show-progress= --hide-progress-bar --no-input-handler"),
    (Role::Running, "--max-progress-running= --message-format-version="),
    (Role::Other, "-E= --filterset= --filter-expr= --partition= --run-ignored= --platform-filter="),
    (Role::Other, "-P= --profile= --config-file= --user-config-file= --tool-config-file="),
];

/// One option with its value, or one positional argument.
#[derive(Clone)]
pub(super) struct Argument {
    /// The option's name, with its dashes. It is empty for a positional argument.
    pub(super) name: String,
    pub(super) value: Option<OsString>,
    pub(super) role: Role,
    /// The argument, spelt as the user spelt it.
    words: Vec<OsString>,
}

#[derive(Clone)]
pub(super) struct Arguments {
    pub(super) runner: Runner,
    /// The arguments before any `--`.
    pub(super) own: Vec<Argument>,
    /// The arguments after it, which are for the test binaries.
    pub(super) for_tests: Vec<OsString>,
}

impl Arguments {
    pub(super) fn new(runner: Runner, words: &[OsString]) -> Self {
        let mut halves = words.splitn(2, |word| word == "--");
        let mut words = halves.next().unwrap_or_default().iter();
        let mut own = Vec::new();
        while let Some(word) = words.next() {
            read(runner, word, &mut words, &mut own);
        }
        Self { runner, own, for_tests: halves.next().unwrap_or_default().to_vec() }
    }

    /// Adds the `more` arguments of a cell, but for those that are here already. The cell's archive
    /// takes the place of any other.
    pub(super) fn add(&mut self, mut more: Self) {
        self.own.retain(|own| own.name != ARCHIVE || !more.has(&[ARCHIVE]));
        more.own.retain(|new| self.own.iter().all(|own| own.words != new.words));
        // Libtest takes only one option of each of these groups.
        for group in [&["--exact"][..], &["--ignored", "--include-ignored"]] {
            let is_in_group = |word: &OsString| group.iter().any(|option| word == option);
            if self.for_tests.iter().any(is_in_group) {
                more.for_tests.retain(|word| !is_in_group(word));
            }
        }
        self.own.extend(more.own);
        self.for_tests.extend(more.for_tests);
    }

    /// Whether any of the options `names` is given.
    pub(super) fn has(&self, names: &[&str]) -> bool {
        self.own.iter().any(|argument| names.contains(&&*argument.name))
    }

    pub(super) fn has_role(&self, role: Role) -> bool {
        self.own.iter().any(|argument| argument.role == role)
    }

    /// The values of the options `names`, in order.
    pub(super) fn values<'a>(&'a self, names: &'a [&str]) -> impl Iterator<Item = &'a OsStr> {
        let named = self.own.iter().filter(|argument| names.contains(&&*argument.name));
        named.filter_map(|argument| argument.value.as_deref())
    }

    /// The words of each argument that is `wanted`.
    pub(super) fn words(&self, wanted: impl Fn(&Argument) -> bool) -> Vec<OsString> {
        self.own
            .iter()
            .filter(|argument| wanted(argument))
            .flat_map(|own| own.words.clone())
            .collect()
    }

    /// The words of the arguments that have one of `roles`, as cargo itself spells them.
    pub(super) fn for_cargo(&self, roles: &[Role]) -> Vec<OsString> {
        let words = |argument: &Argument| match (&*argument.name, &argument.value) {
            ("--cargo-profile", Some(profile)) => vec!["--profile".into(), profile.clone()],
            _ => argument.words.clone(),
        };
        self.own.iter().filter(|argument| roles.contains(&argument.role)).flat_map(words).collect()
    }

    /// The `--` and all that follows it, if anything does.
    pub(super) fn tail(&self) -> impl Iterator<Item = OsString> {
        let dashes = (!self.for_tests.is_empty()).then(|| "--".into());
        dashes.into_iter().chain(self.for_tests.iter().cloned())
    }

    /// The place among the arguments of nextest's command, such as `run`.
    pub(super) fn nextest_command(&self) -> Option<usize> {
        self.own.iter().position(|argument| argument.name.is_empty())
    }

    fn is_nextest_command(&self, names: &[&str]) -> bool {
        let command = self.nextest_command().and_then(|place| self.own[place].value.as_ref());
        self.runner == Runner::Nextest
            && command.is_some_and(|own| names.iter().any(|name| own == name))
    }

    /// Whether the command only lists the tests.
    pub(super) fn only_lists(&self) -> bool {
        self.is_nextest_command(&["list"]) || self.for_tests.iter().any(|word| word == "--list")
    }

    /// Whether the command runs tests, and does not only build them, list them or print its help.
    pub(super) fn runs_tests(&self) -> bool {
        (self.runner == Runner::Libtest || self.is_nextest_command(&["run", "r"]))
            && !self.has(&["--no-run", "--help", "-h"])
            && !self.for_tests.iter().any(|word| word == "--help" || word == "-h")
            && !self.only_lists()
    }

    /// Has the tests go on after a failure, unless the user has said whether they should.
    pub(super) fn keep_going(&mut self) {
        let choices = ["--no-fail-fast", "--nff", "--fail-fast", "--ff", "--max-fail"];
        if self.runs_tests() && !self.has(&choices) {
            read(self.runner, OsStr::new(choices[0]), &mut [].iter(), &mut self.own);
        }
    }

    /// Adds the option `name` with its `value`, after the user's own.
    pub(super) fn push(&mut self, name: &str, value: &str) {
        read(self.runner, OsStr::new(name), &mut [value.into()].iter(), &mut self.own);
    }

    /// The arguments, quoted for a shell, by which `cargo test` makes the same build. There are none
    /// if `-p PACKAGE` does that.
    pub(super) fn to_rebuild(&self) -> Option<String> {
        let deciding = [Role::Build, Role::Manifest, Role::Configuration];
        let words = self.for_cargo(&[&deciding[..], &[Role::Packages]].concat());
        let is_needed =
            deciding.iter().any(|role| self.has_role(*role)) && !self.has_role(Role::Reuse);
        let quoted =
            || shell_words::join(words.iter().map(|word| secrets::masked(&word.to_string_lossy())));
        is_needed.then(|| spec_core::one_line(&spec_core::without_secrets(&quoted())))
    }
}

/// Adds to `arguments` those that start at `word`. A value may come from the `rest` of the words.
fn read(
    runner: Runner,
    word: &OsStr,
    rest: &mut std::slice::Iter<'_, OsString>,
    arguments: &mut Vec<Argument>,
) {
    let text = word.to_string_lossy();
    let (name, attached) = match text.char_indices().nth(2) {
        _ if !text.starts_with('-') => ("", Some(&*text)),
        _ if text.starts_with("--") => {
            text.split_once('=').map_or((&*text, None), |(name, value)| (name, Some(value)))
        }
        Some((end, _)) => (&text[..end], Some(text[end..].trim_start_matches('='))),
        None => (&*text, None),
    };
    let (role, takes_value) = look_up(runner, name);
    let mut argument = Argument {
        name: name.into(),
        value: attached.map(Into::into),
        role,
        words: vec![word.into()],
    };
    match attached {
        None if takes_value => {
            argument.value = rest.next().cloned();
            argument.words.extend(argument.value.clone());
        }
        // Short options may be joined, as in `-rq`.
        Some(others) if name.len() == 2 && !takes_value && !others.is_empty() => {
            arguments.push(Argument { value: None, words: vec![name.into()], ..argument });
            return read(runner, OsStr::new(&format!("-{others}")), rest, arguments);
        }
        _ => {}
    }
    arguments.push(argument);
}

/// The role of the option `name`, and whether it takes a value.
fn look_up(runner: Runner, name: &str) -> (Role, bool) {
    let own = if runner == Runner::Libtest { OF_CARGO_TEST } else { OF_NEXTEST };
    let mut options = (own.iter().chain(OF_BOTH))
        .flat_map(|(role, options)| options.split(' ').map(move |option| (*role, option)));
    let found = options.find(|(_, option)| option.trim_end_matches('=') == name);
    found.map_or((Role::Other, false), |(role, option)| (role, option.ends_with('=')))
}

#[cfg(test)]
mod tests {
    use super::{Arguments, Role, Runner};

    fn parse(runner: Runner, line: &str) -> Arguments {
        Arguments::new(runner, &Vec::from_iter(line.split(' ').map(Into::into)))
    }

    #[test]
    fn an_options_value_is_never_taken_for_a_filter_or_a_command() {
        let line = "-P run run -rj4 --retries 2 -Fa --cargo-profile=fast pool --partition hash:1/2 -- --skip x";
        let arguments = parse(Runner::Nextest, line);
        assert_eq!(arguments.nextest_command(), Some(1));
        assert_eq!(
            arguments.words(|argument| argument.role != Role::Running).join(" ".as_ref()),
            "-P run run -r -Fa --cargo-profile=fast pool --partition hash:1/2"
        );
        assert_eq!(arguments.to_rebuild().unwrap(), "-r -Fa --profile fast");
        assert_eq!(arguments.for_tests, ["--skip", "x"]);
    }

    #[test]
    fn a_cell_adds_no_option_that_cargo_or_libtest_would_refuse_twice() {
        let mut both = parse(Runner::Libtest, "--release -p a -- --include-ignored --exact x");
        both.add(parse(Runner::Libtest, "-p b --release -- --ignored --skip y --exact"));
        let words = Vec::from_iter(both.words(|_| true).into_iter().chain(both.tail()));
        assert_eq!(
            words.join(" ".as_ref()),
            "--release -p a -p b -- --include-ignored --exact x --skip y"
        );
    }

    #[test]
    fn a_command_that_runs_no_test_gets_no_flag_of_ours() {
        for (runner, line, runs) in [
            (Runner::Libtest, "--test run", true),
            (Runner::Libtest, "--no-run", false),
            (Runner::Libtest, "-- --list", false),
            (Runner::Nextest, "r", true),
            (Runner::Nextest, "run --no-run", false),
            (Runner::Nextest, "list run", false),
        ] {
            let mut arguments = parse(runner, line);
            arguments.keep_going();
            assert_eq!(arguments.has(&["--no-fail-fast"]), runs, "{line}");
        }
    }
}
