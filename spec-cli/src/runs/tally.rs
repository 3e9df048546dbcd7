//! Counts a cell's tests as they end, from the files that they write. No result depends on this count.

use std::collections::HashMap;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use spec_core::protocol::outcomes::{Event, Record};

use super::arguments::Runner;
use super::events::Verdict;
use super::libtest;

/// The name, in a session's folder, of the file in which cases report.
pub(super) const OUTCOMES: &str = "outcomes";

pub(super) struct Tally {
    runner: Runner,
    /// The session's folder.
    folder: PathBuf,
    /// How much of each file has been counted.
    offsets: HashMap<PathBuf, u64>,
    /// Whether each test that has ended failed, by a text that tells it from the others.
    ended: HashMap<String, bool>,
}

impl Tally {
    pub(super) fn new(runner: Runner, folder: &Path) -> Self {
        Self { runner, folder: folder.to_owned(), offsets: HashMap::new(), ended: HashMap::new() }
    }

    /// How many tests have ended, and how many of those failed. Nextest tells a program nothing until
    /// it ends, so under it only cases are counted.
    pub(super) fn count(&mut self) -> (usize, usize) {
        if self.runner == Runner::Nextest {
            for record in Record::all_in(&self.new_lines(self.folder.join(OUTCOMES))) {
                let has_failed = !matches!(record.event, Event::Passed | Event::FailedAsExpected);
                if !matches!(record.event, Event::Began | Event::Ignored) {
                    let Record { package, suite, test, .. } = record;
                    self.ended.insert(format!("{package} {suite} {test}"), has_failed);
                }
            }
        }
        for log in libtest::logs_in(&self.folder) {
            for line in self.new_lines(log.clone()).lines() {
                if let Some(verdict) =
                    libtest::verdict_of(line).filter(|own| *own != Verdict::Ignored)
                {
                    self.ended
                        .insert(format!("{} {line}", log.display()), verdict == Verdict::Failed);
                }
            }
        }
        (self.ended.len(), self.ended.values().filter(|has_failed| **has_failed).count())
    }

    /// The whole lines that were added to `file` since the last call.
    fn new_lines(&mut self, file: PathBuf) -> String {
        let (opened, mut bytes) = (File::open(&file), Vec::new());
        let offset = self.offsets.entry(file).or_default();
        // What cannot be read now is counted later, or not at all.
        let _ = opened.and_then(|mut own| {
            own.seek(SeekFrom::Start(*offset)).and(own.read_to_end(&mut bytes))
        });
        bytes.truncate(bytes.iter().rposition(|byte| *byte == b'\n').map_or(0, |last| last + 1));
        *offset += bytes.len() as u64;
        String::from_utf8_lossy(&bytes).into_owned()
    }
}
