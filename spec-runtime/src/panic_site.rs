//! What the panic hook sees. A caught panic has only its message, but reports also give its line, and
//! pins give the panics that led to it.

use std::any::Any;
use std::cell::Cell;
use std::panic;
use std::sync::{Arc, Mutex, Once};
use std::thread::{self, Thread};

use spec_core::Position;

use crate::threads::{lock, payload_text, text_of};

/// What the message of a panic has if it passes on the panic of a thread or a task that was joined.
const SIGNS_OF_JOINING: [&str; 3] = ["Any { .. }", "JoinError::Panic", "a scoped thread panicked"];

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
            for log in lock(&LOGS).iter() {
                lock(log)
                    .push(Panicked { thread: thread::current(), message: message(info.payload()) });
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

/// The whole message of a panic, as a pin holds it.
pub(crate) fn message(payload: &(dyn Any + Send)) -> String {
    text_of(payload).unwrap_or(NOT_TEXT).to_owned()
}

/// Stands for a payload that is not text.
pub(crate) const NOT_TEXT: &str = "Box<dyn Any>";

/// Whether `message` says no more than that a thread or a task which was joined had panicked.
pub(crate) fn passes_on_a_panic(message: &str) -> bool {
    SIGNS_OF_JOINING.iter().any(|sign| message.contains(sign))
}

#[derive(Clone)]
pub(crate) struct Panicked {
    pub(crate) thread: Thread,
    pub(crate) message: String,
}

type Panics = Arc<Mutex<Vec<Panicked>>>;

static LOGS: Mutex<Vec<Panics>> = Mutex::new(Vec::new());

/// Every panic in the process, on whichever thread, for as long as this lives.
pub(crate) struct PanicLog(Panics);

impl PanicLog {
    pub(crate) fn begin() -> Self {
        watch();
        let panics = Panics::default();
        lock(&LOGS).push(Arc::clone(&panics));
        Self(panics)
    }

    pub(crate) fn all(&self) -> Vec<Panicked> {
        lock(&self.0).clone()
    }
}

impl Drop for PanicLog {
    fn drop(&mut self) {
        lock(&LOGS).retain(|log| !Arc::ptr_eq(log, &self.0));
    }
}
