//! The entries of a case's event log.

use std::time::Duration;

use crate::mongodb::driver::Event;

/// An event in the log.
pub(crate) struct Logged {
    pub(crate) index: usize,
    pub(crate) event: Event,
    /// The time since the case began.
    pub(crate) at: Duration,
    pub(crate) thread: String,
    /// The client entity that published it.
    pub(crate) source: Option<&'static str>,
    pub(crate) visibility: Visibility,
}

impl Logged {
    pub(crate) fn is_checked(&self) -> bool {
        self.visibility == Visibility::Checked
    }
}

/// Who sees an event. The runner's own waits see them all.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Visibility {
    /// Expectations, and reports.
    Checked,
    /// Reports alone.
    Ignored,
    /// Neither: it is of a kind that the fixture has no interest in.
    Hidden,
}
