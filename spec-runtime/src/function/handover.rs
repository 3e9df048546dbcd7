//! Gets a case to a function that another attribute has left with no parameter.

use std::cell::RefCell;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::case::{Case, FromCase};
use super::state::Progress;
use super::verdict::Verdict;
use crate::fixture::Failure;

thread_local! {
    /// The case of this thread, for a function that is run on it, however often.
    static CURRENT: RefCell<Option<Case>> = const { RefCell::new(None) };
}

/// One function's next case. An attribute may run the function on a thread of its own, so cases
/// take turns here, from the call until the function begins.
#[derive(Default)]
pub struct Handover {
    offered: Mutex<Option<Case>>,
    taken: Condvar,
}

impl Handover {
    /// One with no case.
    pub const fn new() -> Self {
        Self { offered: Mutex::new(None), taken: Condvar::new() }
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

        let free = self.taken.wait_while(self.offered(), |offered| offered.is_some());
        *free.unwrap_or_else(PoisonError::into_inner) = Some(case.clone());
        CURRENT.set(Some(case.clone()));
        let offer = Offer(self, &case);
        call().judge(&case);
        drop(offer);
        if case.shared.state().progress != Progress::Free {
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
        let case = CURRENT.with_borrow(Clone::clone).or_else(|| self.offered().clone());
        let case = case
            .expect("an attribute that moves the function to another thread can run it only once");
        self.withdraw(&case);
        case.shared.advance(progress);
        case
    }

    fn withdraw(&self, case: &Case) {
        if self.offered().take_if(|offered| Arc::ptr_eq(&offered.shared, &case.shared)).is_some() {
            self.taken.notify_one();
        }
    }

    fn offered(&self) -> MutexGuard<'_, Option<Case>> {
        self.offered.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
