//! Runs some of a cell's tests again, without cargo.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, UNIX_EPOCH};

use spec_core::protocol::{observation, outcomes};

use super::error::Result;
use super::names;
use crate::system::error::cannot;
use crate::system::{children, files, signals};

/// From the lines that the tests wrote for `bless` in each run so far, to the tests that are to run
/// again. Those are named as a known file names them.
pub(crate) type Repeats = fn(&[String]) -> BTreeSet<String>;

/// The test binaries that a cell ran.
#[derive(Default)]
pub(super) struct Binaries(pub(super) Vec<Binary>);

pub(super) struct Binary {
    /// Gives the command that cargo ran, without the arguments that choose tests.
    pub(super) command: Box<dyn Fn() -> Command>,
    /// The tests that were chosen, as libtest names them.
    pub(super) tests: Vec<String>,
}

impl Binaries {
    /// The lines in `file`, and then those of each further run that `repeats` asks for.
    pub(super) fn repeat(&self, repeats: Repeats, file: &Path) -> Result<Vec<String>> {
        let mut runs = Vec::new();
        loop {
            runs.push(String::from_utf8_lossy(&files::read(file)?).into_owned());
            let tests = repeats(&runs);
            if tests.is_empty() || signals::received().is_some() {
                return Ok(runs);
            }
            if runs.len() == 1 {
                eprintln!(
                    "{:>12} {} new failures, to see which parts of them vary",
                    "Repeating",
                    tests.len()
                );
            }
            // Two runs within one second would agree on the time.
            if runs.len() == 1 && tells_the_time(&runs[0]) {
                thread::sleep(Duration::from_secs(1));
            }
            files::write(file, b"")?;
            self.run_again(&tests, file)?;
        }
    }

    /// Runs `tests`, which are named as a known file names them. They write their lines for `bless` to `file`.
    fn run_again(&self, tests: &BTreeSet<String>, file: &Path) -> Result {
        // The tests act as they did in the run itself, but their outcomes are no part of its report.
        let unread = file.with_extension("outcomes");
        files::write(&unread, b"")?;
        let is_wanted = |name: &&String| {
            let in_modules = name.match_indices("::").map(|(at, _)| &name[at + 2..]);
            in_modules
                .chain([name.as_str()])
                .any(|own| tests.contains(own.trim_start_matches("r#")))
        };
        for binary in &self.0 {
            let names = Vec::from_iter(binary.tests.iter().filter(is_wanted));
            for names in names::batches(&names, (binary.command)().get_program()) {
                let mut command = (binary.command)();
                command.arg("--exact").args(names);
                command.env(observation::FILE_VARIABLE, file).env(outcomes::FILE_VARIABLE, &unread);
                command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
                let ended = children::run_to_end(&mut command, &mut || {});
                if ended.map_err(cannot("run the tests again"))?.is_err() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}

/// Whether `text` has a time of day, or a number that starts as the seconds since 1970 now do.
fn tells_the_time(text: &str) -> bool {
    let now = UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
    let is_time = |bytes: &[u8]| {
        matches!(bytes, [b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9', b':', b'0'..=b'5'])
    };
    text.contains(&(now / 10_000).to_string()) || text.as_bytes().windows(6).any(is_time)
}
