//! Runs some of a cell's tests again, without cargo.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::{Command, Stdio};

use spec_core::protocol::{observation, outcomes};

use super::error::Result;
use crate::system::error::cannot;
use crate::system::{children, files};

/// How many bytes of names one command line may have.
const MAX_NAME_BYTES: usize = if cfg!(windows) { 24_000 } else { 400_000 };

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
    /// Runs `tests`, which are named as a known file names them. They write their lines for `bless` to `file`.
    pub(super) fn run_again(&self, tests: &BTreeSet<String>, file: &Path) -> Result {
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
            let longest = names.iter().map(|name| name.len() + 1).max().unwrap_or(1);
            for names in names.chunks((MAX_NAME_BYTES / longest).max(1)) {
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
