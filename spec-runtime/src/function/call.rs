//! Calls the function on a thread of its own, so that it can be given up on.

use std::panic;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use spec_core::files::pointer;

use super::case::Case;
use super::state::{Progress, Shared, Source};
use super::{earlier_panics, strict};
use crate::failure::{Cause, Checked, Failure, Kind};
use crate::json::packed::Json;
use crate::panic_site::PanicLog;
use crate::threads;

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
    check_is_usable(&source)?;
    let log = source.pins_earlier_panics.then(PanicLog::begin);
    let shared =
        Arc::new(Shared::new(source, progress, (progress != Progress::Waiting).then(Instant::now)));
    let own = Arc::clone(&shared);
    let run = move || {
        if let Err(payload) = panic::catch_unwind(|| function(Case::new(Arc::clone(&own)))) {
            own.fail(Failure::of_panic(payload));
        }
        own.state.update(|state| state.has_ended = true);
    };
    // The thread has the test's name, as it would in any test: snapshot libraries rely on it.
    let thread = threads::spawn(shared.source.name.clone(), Box::new(run));
    let time_left = || {
        timeout
            .saturating_sub(shared.state.lock().started.map_or(Duration::ZERO, |at| at.elapsed()))
    };
    let watch = || {
        if HAS_HUNG.load(Ordering::SeqCst) {
            shared.state.lock().started.get_or_insert_with(Instant::now);
        }
    };
    if !shared.state.supervise(|state| state.has_ended, time_left, watch) {
        HAS_HUNG.store(true, Ordering::SeqCst);
        return Err(Failure::timeout(timeout));
    }
    let own_thread = thread.thread().id();
    // This lets the destructors of its thread-locals run to their end.
    thread.join().expect("its panics are caught");
    let mut last = shared.state.lock().failure.take();
    if let Some(log) = log {
        last = last.map(|last| earlier_panics::attach(&shared.source, &log, own_thread, last));
    }
    let mut state = shared.state.lock();
    let last = last.or_else(|| strict::check(&shared.source, &state).err());
    let mut failures = std::mem::take(&mut state.mismatches).into_iter().chain(last);
    let Some(mut first) = failures.next() else { return Ok(()) };
    first.later = failures.collect();
    let is_inconclusive =
        first.later.iter().any(|later| matches!(later.cause, Cause::Inconclusive));
    Err(if is_inconclusive { first.because(Cause::Inconclusive) } else { first })
}

/// Fails a case that the function must not be given.
fn check_is_usable(source: &Source) -> Checked {
    let beside = (0..source.beside.len()).filter_map(|index| source.entry.beside(index));
    if let Some(index) = source
        .entry
        .fixture
        .into_iter()
        .chain(beside)
        .find(|index| pointer::is_pointer(source.sources[*index]))
    {
        let file = source.table.file(index);
        return Err(source
            .failure_in(Kind::Fixture, &file, Json(file.file_json), pointer::PROBLEM)
            .because(Cause::Inconclusive));
    }
    // A file that is one case may be read as text, so its flaws wait until they are read as data.
    let flaw = source.entry.case_index.and_then(|_| source.case().first_flaw());
    flaw.map_or(Ok(()), |flaw| Err(source.flaw_in(&source.entry, flaw)))
}
