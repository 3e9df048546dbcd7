//! Pins a panic, on whichever thread, on the case that caused it.

use std::any::Any;
use std::cell::RefCell;
use std::panic::{self, Location, PanicHookInfo};
use std::sync::{Arc, Mutex, Once, Weak};
use std::{env, thread};

use super::libtest::LibtestArguments;
use super::scope::{Scope, Shared};
use crate::mongodb::fixture::Failure;
use crate::threads::{lock, payload_text};

/// Which case a thread works for.
#[derive(Clone)]
enum Owner {
    Unknown,
    /// The runner started it for this case.
    Runner(Weak<Shared>),
    /// The driver started it, and it has published events to this case alone.
    Driver(Weak<Shared>),
    /// The thread serves several cases, as the workers of a global runtime do.
    Several,
}

thread_local! {
    static OWNER: RefCell<Owner> = const { RefCell::new(Owner::Unknown) };
}

/// The cases that are running.
static RUNNING: Mutex<Vec<Scope>> = Mutex::new(Vec::new());

/// While this lives, panics can be pinned on a case.
pub(super) struct Watching(Scope);

pub(super) fn watch(scope: &Scope) -> Watching {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !blame(info) {
                previous(info);
            }
        }));
    });
    lock(&RUNNING).push(scope.clone());
    Watching(scope.clone())
}

impl Drop for Watching {
    fn drop(&mut self) {
        lock(&RUNNING).retain(|scope| !Arc::ptr_eq(&scope.0, &self.0.0));
    }
}

/// Fails the case that the panicking thread works for. Gives whether the panic is dealt with.
fn blame(info: &PanicHookInfo<'_>) -> bool {
    let owner = OWNER.try_with(|owner| owner.borrow().clone()).unwrap_or(Owner::Unknown);
    let running = lock(&RUNNING).clone();
    let culprit = match (&owner, running.as_slice()) {
        (Owner::Runner(case) | Owner::Driver(case), _) => {
            running.iter().find(|scope| case.as_ptr() == Arc::as_ptr(&scope.0))
        }
        (_, [only]) if tests_run_one_at_a_time() => Some(only),
        _ => None,
    };
    #[cfg(feature = "server")]
    if culprit
        .map_or(!matches!(owner, Owner::Runner(_)), |scope| scope.0.hand_written.get().is_some())
    {
        note_stray(info, culprit, &running);
        return false;
    }
    if let Some(scope) = culprit {
        let mut failure = failure(info.payload(), info.location());
        if env::var_os("RUST_BACKTRACE").is_some_and(|setting| setting == "full") {
            failure = failure.note(std::backtrace::Backtrace::force_capture().to_string());
        }
        scope.fail(failure);
    }
    // A thread that was given up on often panics when its runtime is shut down under it.
    culprit.is_some() || matches!(owner, Owner::Runner(_))
}

/// Notes a panic for the hand-written test that is the `culprit`, or else for each that is `running`.
/// Such a test is not ended at once, because it may be about to pass the panic on, and expect it.
#[cfg(feature = "server")]
fn note_stray(info: &PanicHookInfo<'_>, culprit: Option<&Scope>, running: &[Scope]) {
    use super::strays::{Clues, Stray};

    let suspects = culprit.map_or(running, std::slice::from_ref);
    let test_of = |scope: &Scope| scope.0.hand_written.get().cloned();
    for scope in suspects.iter().filter(|scope| test_of(scope).is_some()) {
        let clues = || Clues::of_this_thread(suspects.iter().filter_map(test_of).collect());
        let stray = Stray {
            failure: failure(info.payload(), info.location()),
            message: payload_text(info.payload()).to_owned(),
            clues: culprit.is_none().then(clues),
        };
        scope.state().strays.push(stray);
    }
}

fn tests_run_one_at_a_time() -> bool {
    env::var_os("NEXTEST_EXECUTION_MODE").is_some_and(|mode| mode == "process-per-test")
        || LibtestArguments::of_this_process().is_serial()
}

pub(super) fn failure(payload: &(dyn Any + Send), location: Option<&Location<'_>>) -> Failure {
    let thread = thread::current();
    let failure = Failure::new(format!(
        "thread `{}` panicked: {}",
        thread.name().unwrap_or("(unnamed)"),
        payload_text(payload)
    ));
    match location {
        Some(location) => failure.note(format!("the panic is at {location}")),
        None => failure,
    }
}

/// Marks this thread as one that the runner started for `case`.
pub(super) fn own_this_thread(case: Weak<Shared>) {
    OWNER.set(Owner::Runner(case));
}

/// Marks this thread, which is the driver's, as working for `scope`.
pub(super) fn adopt_this_thread(scope: &Scope) {
    // Events are published from destructors too, when the thread-local may be gone.
    let _ = OWNER.try_with(|owner| {
        let mut owner = owner.borrow_mut();
        match &*owner {
            Owner::Unknown => *owner = Owner::Driver(Arc::downgrade(&scope.0)),
            Owner::Driver(case) if case.as_ptr() != Arc::as_ptr(&scope.0) => {
                *owner = Owner::Several
            }
            _ => {}
        }
    });
}
