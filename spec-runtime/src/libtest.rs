//! What the test binary was asked to run.

use std::sync::LazyLock;
use std::{env, fs, thread};

/// The options of libtest, besides those read here, that take a value.
const TAKE_A_VALUE: [&str; 5] = ["--format", "--color", "--logfile", "--shuffle-seed", "-Z"];

/// This process's arguments, without the program's name.
pub(crate) fn words() -> Vec<String> {
    let mut words = Vec::from_iter(env::args_os().map(|word| word.to_string_lossy().into_owned()));
    // With musl, the standard library has no arguments before `main`.
    if words.is_empty() {
        let line = fs::read_to_string("/proc/self/cmdline").unwrap_or_default();
        words.extend(line.split_terminator('\0').map(str::to_owned));
    }
    words.split_off(words.len().min(1))
}

#[derive(Default)]
pub(crate) struct LibtestArguments {
    filters: Vec<String>,
    skips: Vec<String>,
    is_exact: bool,
    /// Whether the tests are listed, and not run.
    pub(crate) only_lists: bool,
    /// Whether `--ignored` or `--include-ignored` is given.
    pub(crate) takes_ignored: bool,
    /// Whether `--ignored` is given.
    pub(crate) takes_only_ignored: bool,
    threads: Option<String>,
}

impl LibtestArguments {
    pub(crate) fn of_this_process() -> &'static Self {
        static ARGUMENTS: LazyLock<LibtestArguments> = LazyLock::new(|| {
            let cores = || Some(thread::available_parallelism().ok()?.to_string());
            let threads = env::var("RUST_TEST_THREADS").ok().or_else(cores);
            LibtestArguments::parse(words().into_iter(), threads)
        });
        &ARGUMENTS
    }

    fn parse(mut arguments: impl Iterator<Item = String>, threads: Option<String>) -> Self {
        let mut parsed = Self { threads, ..Self::default() };
        while let Some(argument) = arguments.next() {
            let (option, attached) = argument
                .split_once('=')
                .map_or((&*argument, None), |(option, value)| (option, Some(value)));
            let mut value = || attached.map(str::to_owned).or_else(|| arguments.next());
            match option {
                "--exact" => parsed.is_exact = true,
                "--list" => parsed.only_lists = true,
                "--include-ignored" => parsed.takes_ignored = true,
                "--ignored" => (parsed.takes_ignored, parsed.takes_only_ignored) = (true, true),
                "--test-threads" => parsed.threads = value(),
                "--skip" => parsed.skips.extend(value()),
                _ if TAKE_A_VALUE.contains(&option) => drop(value()),
                _ if option.starts_with('-') => {}
                _ => parsed.filters.push(argument),
            }
        }
        parsed
    }

    /// Whether there is one thread, or one test.
    #[cfg(any(feature = "runners", test))]
    pub(crate) fn is_serial(&self) -> bool {
        (self.is_exact && self.filters.len() == 1)
            || self.threads.as_ref().is_some_and(|threads| threads.parse() == Ok(1))
    }

    /// Whether `--exact` is given with the test `name`.
    pub(crate) fn names_exactly(&self, name: &str) -> bool {
        self.is_exact && self.filters.iter().any(|filter| filter == name)
    }

    /// Whether the filters leave the test `name` in.
    #[cfg(feature = "server")]
    pub(crate) fn selects(&self, name: &str) -> bool {
        let matches =
            |filter: &String| if self.is_exact { name == filter } else { name.contains(filter) };
        (self.filters.is_empty() || self.filters.iter().any(matches))
            && !self.skips.iter().any(matches)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_way_to_ask_for_one_test_at_a_time_is_understood() {
        for (arguments, default, expected) in [
            ("--test-threads=1", "8", true),
            ("--test-threads 1 pool", "8", true),
            ("pool", "1", true),
            ("--test-threads 4", "1", false),
            ("--exact a --skip b --color never", "8", true),
            ("--exact --skip b", "8", false),
            ("--exact --test-threads 4", "8", false),
            ("--exact a b", "8", false),
        ] {
            let words = arguments.split(' ').map(str::to_owned);
            assert_eq!(
                super::LibtestArguments::parse(words, Some(default.into())).is_serial(),
                expected,
                "{arguments}"
            );
        }
    }
}
