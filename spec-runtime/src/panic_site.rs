//! Where a thread last panicked. A caught panic has only its message, and reports also give its line.

use std::cell::Cell;
use std::panic;
use std::sync::Once;

use spec_core::Position;

use crate::threads::payload_text;

/// The place in Rust source at which a panic began.
pub(crate) struct PanicSite {
    pub(crate) file: String,
    pub(crate) position: Position,
}

thread_local! {
    /// The message and the site of this thread's last panic.
    static LAST: Cell<Option<(String, PanicSite)>> = const { Cell::new(None) };
}

/// From now on, notes the site of each panic. The hook that was set before still runs.
pub(crate) fn watch() {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if let Some(at) = info.location() {
                let position = Position { line: at.line() as usize, column: at.column() as usize };
                let site = PanicSite { file: spec_core::one_line(at.file()), position };
                // A destructor may panic when the thread-local is gone.
                let _ = LAST
                    .try_with(|last| last.set(Some((payload_text(info.payload()).into(), site))));
            }
            previous(info);
        }));
    });
}

/// The site of this thread's last panic, if that had this `message`. A panic that was resumed from
/// another thread has none.
pub(crate) fn take(message: &str) -> Option<PanicSite> {
    LAST.take().filter(|(last, _)| last == message).map(|(_, site)| site)
}
