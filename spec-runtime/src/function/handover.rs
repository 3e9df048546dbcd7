//! Gets a case to a function that another attribute has left with no parameter.

use std::cell::RefCell;
use std::sync::Arc;
use std::time::Duration;

use super::case::{Case, FromCase};
use super::state::Progress;
use super::verdict::Verdict;
use crate::failure::Failure;
use crate::threads::Watched;

thread_local! {
    /// The case of this thread, for a function that is run on it, however often.
    static CURRENT: RefCell<Option<Case>> = const { RefCell::new(None) };
}

/// One function's next case. An attribute may run the function on a thread of its own, so cases
/// take turns here, from the call until the function begins.
#[derive(Default)]
pub struct Handover {
    offered: Watched<Option<Case>>,
}

impl Handover {
    /// A handover with no case on offer.
    pub const fn new() -> Self {
        Self { offered: Watched::new(None) }
    }

    /// Makes `call`, in which `case` can be taken, and judges what it returns.
    pub fn offer<R: Verdict>(&self, case: Case, call: fn() -> R) {
        /// Withdraws an offer that was never taken, however the call ends.
        struct Offer<'a>(&'a Handover, &'a Case);

        impl Drop for Offer<'_> {
            fn drop(&mut self) {
                self.0.withdraw(self.1);
            }
        }

        *self.offered.wait(Duration::MAX, Option::is_none).expect("it has no limit") =
            Some(case.clone());
        CURRENT.set(Some(case.clone()));
        let offer = Offer(self, &case);
        call().judge(&case);
        drop(offer);
        if case.shared.state.lock().progress != Progress::Free {
            case.shared.fail(Failure::inconclusive(
                "one of the function's attributes did not run it to its end",
            ));
        }
    }

    /// The argument, for a body that is written in the function that was called.
    pub fn argument<T: FromCase>(&self) -> T {
        T::from_case(self.take(Progress::Free))
    }

    /// The case, for a function that passes it on. [`finish`](Self::finish) must follow.
    pub fn begin(&self) -> Case {
        self.take(Progress::Begun)
    }

    /// Judges what the function that was given `case` returned.
    pub fn finish(returned: impl Verdict, case: &Case) {
        returned.judge(case);
        case.shared.advance(Progress::Free);
    }

    fn take(&self, progress: Progress) -> Case {
        let case = CURRENT.with_borrow(Clone::clone).or_else(|| self.offered.lock().clone());
        let case = case
            .expect("an attribute that moves the function to another thread can run it only once");
        self.withdraw(&case);
        case.shared.advance(progress);
        case
    }

    fn withdraw(&self, case: &Case) {
        self.offered
            .update(|offered| offered.take_if(|own| Arc::ptr_eq(&own.shared, &case.shared)));
    }
}
