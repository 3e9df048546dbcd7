//! Pins a panic, on whichever thread, on the case that caused it.

use std::any::Any;
use std::cell::RefCell;
use std::panic::{self, Location, PanicHookInfo};
use std::sync::{Arc, Mutex, Weak};
use std::{env, thread};

use super::scope::{Scope, Shared};
#[cfg(feature = "server")]
use super::strays::{self, Stray};
use crate::libtest::LibtestArguments;
use crate::mongodb::fixture::{Failure, Kind};
use crate::panic_site;
use crate::threads::{has_own_process, lock, payload_text};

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
    Hook::install();
    lock(&RUNNING).push(scope.clone());
    Watching(scope.clone())
}

impl Drop for Watching {
    fn drop(&mut self) {
        lock(&RUNNING).retain(|scope| !Arc::ptr_eq(&scope.0, &self.0.0));
    }
}

/// Lives in the panic hook. A test that sets its own hook drops this one, which then wraps the new one.
struct Hook;

static IS_HOOKED: Mutex<bool> = Mutex::new(false);

impl Hook {
    fn install() {
        let mut is_hooked = lock(&IS_HOOKED);
        if !std::mem::replace(&mut *is_hooked, true) {
            let (previous, own) = (panic::take_hook(), Self);
            panic::set_hook(Box::new(move |info| {
                let _captured = &own;
                if !blame(info) {
                    previous(info);
                }
            }));
        }
    }
}

impl Drop for Hook {
    fn drop(&mut self) {
        *lock(&IS_HOOKED) = false;
        // A thread that is panicking cannot set a hook, so then the next test does.
        if !thread::panicking() {
            Self::install();
        }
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
    let is_runners = matches!(owner, Owner::Runner(_));
    #[cfg(feature = "server")]
    match culprit {
        Some(test) if test.0.hand_written.get().is_some() => {
            note_stray(info, test, strays::Owner::TheTest);
            return false;
        }
        None if !is_runners => {
            let tests = running.iter().filter(|scope| scope.0.hand_written.get().is_some());
            let suspects = tests.clone().filter_map(|test| test.0.hand_written.get().cloned());
            let owner = strays::Owner::InDoubt(suspects.collect());
            tests.for_each(|test| note_stray(info, test, owner.clone()));
        }
        _ => {}
    }
    if let Some(scope) = culprit {
        let mut failure = failure(info.payload(), info.location());
        if env::var_os("RUST_BACKTRACE").is_some_and(|setting| setting == "full") {
            failure = failure.note(std::backtrace::Backtrace::force_capture().to_string());
        }
        scope.fail(failure);
    }
    // A thread that was given up on often panics when its runtime is shut down under it.
    culprit.is_some() || is_runners
}

/// A hand-written `test` is not ended at once, because it may be about to catch the panic or expect it.
#[cfg(feature = "server")]
fn note_stray(info: &PanicHookInfo<'_>, test: &Scope, owner: strays::Owner) {
    let stray = Stray {
        failure: failure(info.payload(), info.location()),
        message: payload_text(info.payload()).to_owned(),
        thread: thread::current().name().map(str::to_owned),
        backtrace: std::backtrace::Backtrace::force_capture(),
        owner,
    };
    test.state().strays.push(stray);
}

fn tests_run_one_at_a_time() -> bool {
    has_own_process() || LibtestArguments::of_this_process().is_serial()
}

pub(super) fn failure(payload: &(dyn Any + Send), location: Option<&Location<'_>>) -> Failure {
    let thread = thread::current();
    let message = panic_site::message(payload);
    // The names of the runner's own threads are ours, and all others are the driver's.
    let is_runners = OWNER.try_with(|owner| matches!(*owner.borrow(), Owner::Runner(_)));
    let got = match thread.name().filter(|_| is_runners != Ok(true)) {
        Some(name) => format!("{name}: {message}"),
        None => message,
    };
    let failure = Failure::new(
        Kind::Panic,
        format!(
            "thread `{}` panicked: {}",
            thread.name().unwrap_or("(unnamed)"),
            payload_text(payload)
        ),
    )
    .got_text(got);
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
