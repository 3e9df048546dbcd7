//! Judges the panics that a hand-written test may have caused, and that did not end it.
//!
//! A thread does not say which test started it. Its name and its backtrace often tell, and a panic
//! that is not shown to be another test's counts against every hand-written test that is running.

use std::backtrace::Backtrace;
use std::thread;

use super::libtest;
use crate::mongodb::fixture::{Cause, Checked, Failure};
use crate::threads::payload_text;

/// What the message of a panic has if it passes on the panic of a thread or a task that was joined.
const SIGNS_OF_JOINING: [&str; 3] = ["Any { .. }", "JoinError::Panic", "a scoped thread panicked"];
/// How a symbol goes on after a test's path, for the body that `#[server_test]` puts in the test.
const IN_BODY: &str = "::__spec_body";
/// The same, for a closure or an async block of a plain test.
const IN_CLOSURE: &str = "::{";

/// A hand-written test.
#[derive(Clone, PartialEq)]
pub(crate) struct TestPath {
    pub(crate) crate_name: &'static str,
    /// Its name as cargo lists it.
    pub(crate) name: String,
}

pub(super) struct Stray {
    pub(super) failure: Failure,
    pub(super) message: String,
    /// `None` if the thread is known to work for the test.
    pub(super) clues: Option<Clues>,
}

/// What may tell whose thread it was that panicked.
pub(super) struct Clues {
    thread: Option<String>,
    backtrace: Backtrace,
    /// The hand-written tests that were running.
    suspects: Vec<TestPath>,
}

impl Clues {
    pub(super) fn of_this_thread(suspects: Vec<TestPath>) -> Self {
        let thread = thread::current().name().map(str::to_owned);
        Self { thread, backtrace: Backtrace::force_capture(), suspects }
    }

    /// The `failure` of the thread, as that of `test`, unless the thread is shown to be another's.
    fn pin(self, failure: Failure, test: &TestPath) -> Option<Failure> {
        let tests = libtest::all_tests();
        if self.thread.is_some_and(|thread| tests.contains(&thread) && thread != test.name) {
            return None;
        }
        let backtrace = self.backtrace.to_string();
        let has_frame =
            |name: &str, part| backtrace.contains(&format!("{}::{name}{part}", test.crate_name));
        if has_frame(&test.name, IN_BODY) {
            return Some(failure);
        }
        let doubt = match tests.iter().find(|name| has_frame(name, IN_BODY)) {
            Some(owner) if self.suspects.iter().any(|suspect| suspect.name == *owner) => {
                return None;
            }
            Some(owner) => format!("the thread was started by `{owner}`, which had ended by then"),
            None if tests.iter().any(|name| has_frame(name, IN_CLOSURE)) => return None,
            None => "the thread may be that of another test which ran meanwhile; \
                     to tell, run with nextest or `--test-threads=1`"
                .to_owned(),
        };
        Some(failure.note(doubt).because(Cause::Inconclusive))
    }
}

/// The verdict of `test`, whose own function ended with `verdict`.
pub(super) fn judge(test: &TestPath, verdict: Checked, strays: Vec<Stray>) -> Checked {
    let own_panic = match verdict.as_ref().map_err(|failure| &failure.cause) {
        Err(Cause::Panic(payload)) => Some(payload_text(&**payload)),
        _ => None,
    };
    let is_passed_on = |stray: &Stray| {
        let mut signs = SIGNS_OF_JOINING.into_iter().chain([&*stray.message]);
        own_panic.is_some_and(|own| signs.any(|sign| own.contains(sign)))
    };
    let pin = |Stray { failure, clues, .. }| match clues {
        Some(clues) => clues.pin(failure, test),
        None => Some(failure),
    };
    let lost = strays.into_iter().filter(|stray| !is_passed_on(stray)).find_map(pin);
    match (verdict, lost) {
        (verdict, None) => verdict,
        (Ok(()), Some(lost)) => Err(lost),
        // `#[should_panic]` must not accept this.
        (Err(own), Some(lost)) => Err(own.note(lost.headline.clone()).because(Cause::Inconclusive)),
    }
}
