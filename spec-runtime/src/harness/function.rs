//! Runs a case on the user's own function.

use std::cell::RefCell;
use std::fmt::Debug;
use std::panic::{self, AssertUnwindSafe};

use serde_core::de::DeserializeOwned;
use serde_path_to_error::Segment;
use spec_core::Step;

use super::case::Case;
use super::conclude::conclude;
use super::suite::{Suite, case_path};
use crate::fixture::{Cause, Checked, Failure};
use crate::run::{Scope, Subject, payload_text};

/// What a test function may take.
#[diagnostic::on_unimplemented(
    message = "a fixture cannot be read as `{Self}`",
    note = "take `spec_runtime::Case`, or a type that derives `serde::Deserialize` and borrows nothing"
)]
pub trait FromCase: Sized {
    fn from_case(case: Case) -> Result<Self, Failure>;
}

impl FromCase for Case {
    fn from_case(case: Case) -> Checked<Self> {
        Ok(case)
    }
}

#[diagnostic::do_not_recommend]
impl<T: DeserializeOwned> FromCase for T {
    fn from_case(case: Case) -> Checked<Self> {
        serde_path_to_error::deserialize(case.value())
            .map_err(|error| type_mismatch(&case, &error, std::any::type_name::<T>()))
    }
}

fn type_mismatch(
    case: &Case,
    error: &serde_path_to_error::Error<serde_json::Error>,
    type_name: &str,
) -> Failure {
    let step = |segment: &Segment| match segment {
        Segment::Seq { index } => Some(Step::Index(*index)),
        Segment::Map { key } | Segment::Enum { variant: key } => Some(Step::Key(key.clone())),
        Segment::Unknown => None,
    };
    let steps: Vec<_> = error.path().iter().map_while(step).collect();
    Failure::of_value(
        &case_path(case.entry()).join(&steps),
        format!("does not fit `{type_name}`: {}", error.inner()),
    )
}

/// What a test function may return.
#[diagnostic::on_unimplemented(
    message = "a test function cannot return `{Self}`",
    note = "return nothing, or `Result<(), E>` where `E` is `Debug`"
)]
pub trait Verdict {
    fn into_verdict(self) -> Result<(), Failure>;
}

impl Verdict for () {
    fn into_verdict(self) -> Checked {
        Ok(())
    }
}

impl<T: Verdict, E: Debug> Verdict for Result<T, E> {
    fn into_verdict(self) -> Checked {
        self.map_err(|error| Failure::new(format!("the test returned an error: {error:?}")))?
            .into_verdict()
    }
}

/// Runs test number `index` on `function`.
pub fn run_function<T: FromCase + 'static, R: Verdict + 'static>(
    suite: &'static Suite,
    index: usize,
    function: fn(T) -> R,
) {
    run(suite, index, Box::new(move |case| function(T::from_case(case)?).into_verdict()));
}

/// A function under an attribute such as `#[tokio::test]` can take and return nothing of ours, so
/// the case and the verdict pass through here.
enum Handover {
    Nothing,
    Case(Box<Case>),
    Verdict(Checked),
}

thread_local! {
    static HANDOVER: RefCell<Handover> = const { RefCell::new(Handover::Nothing) };
}

/// Runs test number `index` on `harness`, which calls [`take_case`] and [`hand_back`].
pub fn run_in_harness(suite: &'static Suite, index: usize, harness: fn()) {
    let body = move |case| {
        HANDOVER.set(Handover::Case(Box::new(case)));
        let outcome = panic::catch_unwind(harness);
        match (HANDOVER.replace(Handover::Nothing), outcome) {
            (Handover::Verdict(Err(failure)), _) => Err(failure),
            (_, Err(payload)) => panic::resume_unwind(payload),
            (Handover::Verdict(Ok(())), Ok(())) => Ok(()),
            (_, Ok(())) => Err(Failure::inconclusive(
                "the function's test attribute did not run it to its end",
            )),
        }
    };
    run(suite, index, Box::new(body));
}

/// The case that [`run_in_harness`] is running.
pub fn take_case<T: FromCase>() -> T {
    let Handover::Case(case) = HANDOVER.replace(Handover::Nothing) else {
        panic!("the function's test attribute must run it once, on the thread that calls it");
    };
    T::from_case(*case).unwrap_or_else(|failure| {
        HANDOVER.set(Handover::Verdict(Err(failure)));
        panic::resume_unwind(Box::new(()))
    })
}

/// Gives [`run_in_harness`] what the function returned.
pub fn hand_back(returned: impl Verdict) {
    HANDOVER.set(Handover::Verdict(returned.into_verdict()));
}

fn run(suite: &'static Suite, index: usize, function: Box<dyn FnOnce(Case) -> Checked + Send>) {
    let entry = suite.table.entry(index);
    let body = move || {
        panic::catch_unwind(AssertUnwindSafe(|| function(Case::new(entry)))).unwrap_or_else(
            |payload| {
                let first_line = payload_text(&*payload).lines().next().unwrap_or_default();
                Err(Failure::new(format!("the test panicked: {first_line}"))
                    .because(Cause::Panic(payload)))
            },
        )
    };
    // The thread has the test's name, as it would in any test: snapshot libraries rely on it.
    let name = suite.test_name(&entry);
    conclude(suite, &entry, || {
        Scope::new(suite.timeout()).supervise(Subject::Function, &name, Box::new(body), &())
    });
}
