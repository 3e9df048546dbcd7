//! Judges the panics that a hand-written test may have caused, and that did not end it.
//!
//! A thread does not say which test started it. Its name and its backtrace often tell, and a panic
//! that is not shown to be another test's counts against every hand-written test that is running.

use std::backtrace::Backtrace;

use crate::mongodb::fixture::{Cause, Checked, Failure};
use crate::panic_site::passes_on_a_panic;
use crate::test_binary;
use crate::threads::payload_text;

/// How a symbol goes on after a test's path, for the body that `#[server_test]` puts in the test.
const IN_BODY: &str = "::__spec_body";
/// The same, for a closure or an async block of any other test.
const IN_CLOSURE: &str = "::{";
/// What is in the symbols of the code that runs a spawned task, in tokio and in `async-task`.
const IN_TASK: &str = "task::raw::";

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
    pub(super) thread: Option<String>,
    pub(super) backtrace: Backtrace,
    pub(super) owner: Owner,
}

/// Whose thread it was that panicked.
#[derive(Clone)]
pub(super) enum Owner {
    TheTest,
    /// It is not known. These hand-written tests were running.
    InDoubt(Vec<TestPath>),
}

impl Stray {
    /// The panic as a failure of `test`, unless the test caught it or the thread is another test's.
    fn pin(self, test: &TestPath) -> Option<Failure> {
        let Self { failure, thread, backtrace, owner, .. } = self;
        let backtrace = backtrace.to_string();
        let has_frame =
            |path: &str, part| backtrace.contains(&format!("{}::{path}{part}", test.crate_name));
        let is_in_body = has_frame(&test.name, IN_BODY);
        if thread.as_ref() == Some(&test.name) && is_in_body && !backtrace.contains(IN_TASK) {
            return None;
        }
        let suspects = match owner {
            Owner::InDoubt(suspects) if !is_in_body => suspects,
            _ => return Some(failure),
        };
        let tests = test_binary::all_tests().as_slice();
        // The tests of a suite on a function are in a module that has the function's name.
        let has_closure = |name: &String| {
            let mut paths = name.match_indices("::").map(|(end, _)| &name[..end]).chain([&**name]);
            paths.any(|path| has_frame(path, IN_CLOSURE))
        };
        let doubt = match tests.iter().find(|name| has_frame(name, IN_BODY)) {
            _ if thread.is_some_and(|thread| tests.contains(&thread)) => return None,
            Some(other) if suspects.iter().any(|suspect| suspect.name == *other) => return None,
            Some(other) => format!("the thread was started by `{other}`, which had ended by then"),
            None if tests.iter().any(has_closure) => return None,
            None => "the thread may be that of another test which ran meanwhile; \
                     to tell, run with nextest"
                .to_owned(),
        };
        Some(failure.note(doubt).because(Cause::Inconclusive))
    }
}

/// The verdict of `test`, whose own function ended with `verdict`.
pub(super) fn judge(test: &TestPath, verdict: Checked, mut strays: Vec<Stray>) -> Checked {
    let mut has_joined = false;
    if let Err(Cause::Panic(payload)) = verdict.as_ref().map_err(|failure| &failure.cause) {
        let own = payload_text(&**payload);
        has_joined = passes_on_a_panic(own);
        if let Some(index) = strays.iter().rposition(|stray| stray.message == own) {
            strays.remove(index);
        }
    }
    // A join passes on one panic, and so accounts for only one.
    let lost = strays.into_iter().rev().filter_map(|stray| stray.pin(test)).nth(has_joined.into());
    match (verdict, lost) {
        (verdict, None) => verdict,
        (Ok(()), Some(lost)) => Err(lost),
        // `#[should_panic]` must not accept this.
        (Err(own), Some(lost)) => Err(own.note(lost.headline.clone()).because(Cause::Inconclusive)),
    }
}
