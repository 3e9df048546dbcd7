//! What the test runner's own output says. Only there can the tests that are not cases be seen.

use std::time::Instant;

#[derive(Default)]
pub(super) struct Transcript {
    /// When the first test binary started, and so the build had ended.
    pub(super) started: Option<Instant>,
    /// The names of the tests that failed.
    pub(super) failures: Vec<String>,
    /// How many runs of tests began and have not printed their result.
    unfinished: usize,
    /// The names under libtest's latest `failures:`.
    listed: Vec<String>,
    /// Once a binary has begun to print its failures, the value of `unfinished` then. The output of
    /// a failed test may hold a whole run of other tests, which is deeper.
    failing_depth: Option<usize>,
}

impl Transcript {
    pub(super) fn is_finished(&self) -> bool {
        self.unfinished == 0
    }

    pub(super) fn read_libtest(&mut self, line: &str) {
        let line = without_styles(line);
        let words = Vec::from_iter(line.split(' '));
        match words[..] {
            ["running", count, "test" | "tests"] if count.parse::<usize>().is_ok() => self.begin(),
            ["failures:"] => {
                self.failing_depth.get_or_insert(self.unfinished);
                self.listed.clear();
            }
            ["test", "result:", ..] => {
                if self.failing_depth.take_if(|depth| *depth == self.unfinished).is_some() {
                    self.failures.append(&mut self.listed);
                }
                self.unfinished = self.unfinished.saturating_sub(1);
            }
            _ if self.failing_depth.is_some() => {
                self.listed.extend(line.strip_prefix("    ").map(str::to_owned))
            }
            _ => {}
        }
    }

    pub(super) fn read_nextest(&mut self, line: &str) {
        let line = without_styles(line);
        let Some((status, rest)) = line.split_once(" [") else {
            if line.starts_with("    Starting ") && self.started.is_none() {
                self.begin();
            }
            return;
        };
        // Nextest aligns its statuses to this column, which tells them from a test's own output.
        const STATUS_WIDTH: usize = 12;
        let is_failure = |word: &str| {
            ["FAIL", "TIMEOUT", "ABORT", "SIG", "LEAK-FAIL", "TMT"]
                .iter()
                .any(|start| word.starts_with(start))
        };
        match status.split(' ').next_back().filter(|_| status.len() == STATUS_WIDTH) {
            Some("Summary") => self.unfinished = 0,
            // After the summary it lists the tests that failed on their last try.
            Some(word) if is_failure(word) && self.is_finished() => {
                self.failures.extend(rest.split(' ').next_back().map(str::to_owned))
            }
            _ => {}
        }
    }

    fn begin(&mut self) {
        self.started.get_or_insert_with(Instant::now);
        self.unfinished += 1;
    }
}

/// What a terminal would show of `line`, without its colours.
fn without_styles(line: &str) -> String {
    let line = line.trim_end().rsplit('\r').next().unwrap_or_default();
    strip_ansi_escapes::strip_str(line)
}

#[cfg(test)]
mod tests {
    use super::Transcript;

    fn read(output: &str, read_line: fn(&mut Transcript, &str)) -> (Vec<String>, bool) {
        let mut transcript = Transcript::default();
        output.lines().for_each(|line| read_line(&mut transcript, line));
        (transcript.failures.clone(), transcript.is_finished())
    }

    #[test]
    fn only_the_outermost_failures_count_and_a_missing_result_is_noticed() {
        let inner = "running 1 test\nfailures:\n    inner\ntest result: FAILED. 0 passed";
        let outer = format!(
            "running 2 tests\nfailures:\n---- a::b stdout ----\n{inner}\nfailures:\n    a::b\n\ntest result: \x1b[31mFAILED\x1b[0m.\r"
        );
        assert_eq!(read(&outer, Transcript::read_libtest), (vec!["a::b".to_owned()], true));
        assert_eq!(
            read("running 2 tests\nrunning 0 tests\ntest result: ok.", Transcript::read_libtest),
            (vec![], false)
        );
    }

    #[test]
    fn a_test_that_nextest_retried_until_it_passed_is_no_failure() {
        let output = "    Starting 2 tests across 1 binary\n  TRY 1 FAIL [   0.1s] p flaky\n     Summary [   0.2s] 2 tests run\n        \
                      FAIL [   0.1s] (2/2) p::spec a::b";
        assert_eq!(read(output, Transcript::read_nextest), (vec!["a::b".to_owned()], true));
    }
}
