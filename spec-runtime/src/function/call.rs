//! Calls the function on a thread of its own, so that it can be given up on.

use std::panic;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::case::Case;
use super::state::{Progress, Shared, Source};
use super::strict;
use crate::fixture::{Cause, Checked, Failure};
use crate::threads::{payload_text, stack_bytes};

/// How often a case that another attribute keeps waiting looks at [`HAS_HUNG`].
const WAITING_INTERVAL: Duration = Duration::from_millis(250);

/// Whether any case was given up on. It may hold for ever the lock that others wait for, so from
/// then on their waiting counts as their time.
static HAS_HUNG: AtomicBool = AtomicBool::new(false);

/// Runs `function` on the case from `source`. If that is `Waiting`, its time counts once it begins.
pub(crate) fn call(
    source: Source,
    progress: Progress,
    timeout: Duration,
    function: fn(Case),
) -> Checked {
    if let Some(flaw) = source.case().first_flaw() {
        return Err(source.failure(flaw.0, flaw.problem()));
    }
    // The thread has the test's name, as it would in any test: snapshot libraries rely on it.
    let builder = thread::Builder::new().name(source.name.clone()).stack_size(stack_bytes());
    let shared =
        Arc::new(Shared::new(source, progress, (progress != Progress::Waiting).then(Instant::now)));
    let own = Arc::clone(&shared);
    let run = move || {
        if let Err(payload) = panic::catch_unwind(|| function(Case::new(Arc::clone(&own)))) {
            let text = payload_text(&*payload).to_owned();
            let (first, rest) = text.split_once('\n').unwrap_or((&text, ""));
            let mut failure =
                Failure::new(format!("the test panicked: {first}")).because(Cause::Panic(payload));
            rest.clone_into(&mut failure.rest_of_panic);
            own.fail(failure);
        }
        own.state().has_ended = true;
        own.changed.notify_all();
    };
    let thread = builder.spawn(run).expect("a thread starts");
    if !wait(&shared, timeout) {
        HAS_HUNG.store(true, Ordering::SeqCst);
        return Err(Failure::timeout(timeout));
    }
    // This lets the destructors of its thread-locals run to their end.
    thread.join().expect("its panics are caught");
    let mut state = shared.state();
    state.failure.take().map_or_else(|| strict::check(&shared.source, &state.read), Err)
}

/// Gives whether the case ended in time.
fn wait(shared: &Shared, timeout: Duration) -> bool {
    let mut state = shared.state();
    while !state.has_ended {
        if HAS_HUNG.load(Ordering::SeqCst) {
            state.started.get_or_insert_with(Instant::now);
        }
        let left = state
            .started
            .map_or(WAITING_INTERVAL, |started| timeout.saturating_sub(started.elapsed()));
        if left.is_zero() {
            return false;
        }
        state = shared.changed.wait_timeout(state, left).unwrap_or_else(PoisonError::into_inner).0;
    }
    true
}
