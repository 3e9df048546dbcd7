//! Expectations that were met because the adapter reported nothing.
//!
//! A silent adapter would meet them all. So each counts only if the adapter is known to report
//! that thing, from this case or from a [trial](super::trial).

use std::sync::Mutex;

use super::adapter::{SessionState, TransactionState};
use super::read::{EventClass, EventKind};
use crate::mongodb::driver::{Error, Event, EventType};
use crate::mongodb::fixture::{Failure, Field};
use crate::threads::lock;

/// Something that an adapter may leave unreported.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Report {
    ServerErrors,
    Labels,
    LogMessages,
    Event(EventKind),
    /// Any event of a class.
    Events(EventClass),
    DirtySessions,
    PinnedSessions,
    TransactionStates,
}

impl Report {
    /// The kinds of report that `error` proves the adapter to make.
    pub(super) fn in_error(error: &Error) -> impl Iterator<Item = Self> {
        let has = |field| error.0.fields.contains_key(field);
        let tells_origin = !error.0.server_errors.is_empty() || has("isClientError");
        [tells_origin.then_some(Self::ServerErrors), has("errorLabels").then_some(Self::Labels)]
            .into_iter()
            .flatten()
    }

    /// The kinds of report that a session's `state` proves the adapter to make.
    pub(super) fn in_session(state: &SessionState) -> impl Iterator<Item = Self> + use<> {
        [
            state.is_dirty.then_some(Self::DirtySessions),
            state.pinned_address.is_some().then_some(Self::PinnedSessions),
            (state.transaction != TransactionState::None).then_some(Self::TransactionStates),
        ]
        .into_iter()
        .flatten()
    }

    pub(super) fn is_of_sessions(self) -> bool {
        matches!(self, Self::DirtySessions | Self::PinnedSessions | Self::TransactionStates)
    }

    /// The kinds of report that `event` proves the adapter to make.
    pub(super) fn in_event(event: &Event) -> Vec<Self> {
        match EventKind::of(event) {
            Some(kind) => vec![Self::Event(kind), Self::Events(kind.class())],
            None => Vec::from_iter(event.as_log_message().map(|_| Self::LogMessages)),
        }
    }

    /// The report that the adapter must be known to make before the lack of an event of `kind` counts.
    /// If no trial can cause such an event, another event of its class will do.
    pub(super) fn for_kind(kind: EventKind) -> Self {
        use EventType::{CheckOutFailed, ConnectionClosed, PoolClosed};
        match kind {
            EventKind::Sdam(_)
            | EventKind::Pool(CheckOutFailed | ConnectionClosed | PoolClosed) => {
                Self::Events(kind.class())
            }
            _ => Self::Event(kind),
        }
    }

    /// The failure of `expected`, which was met only by the lack of this.
    pub(super) fn is_lacking(self, expected: &Field) -> Failure {
        let (what, remedy) = match self {
            Self::ServerErrors => (
                "which errors come from a server".to_owned(),
                "give such an error `Error::with_server_error`, or any error the field `isClientError`",
            ),
            Self::Labels => {
                ("an error's labels".to_owned(), "give every error `Error::with_labels`")
            }
            Self::LogMessages => {
                ("log messages".to_owned(), "record each one as `Event::log_message`")
            }
            Self::Event(kind) => (format!("the event {}", kind.event_name()), RECORD),
            Self::Events(EventClass::Command) => ("command events".to_owned(), RECORD),
            Self::Events(EventClass::Pool) => ("pool events".to_owned(), RECORD),
            Self::Events(EventClass::Sdam) => ("SDAM events".to_owned(), RECORD),
            Self::DirtySessions => {
                ("that a session is dirty".to_owned(), "set `is_dirty` in `session_state`")
            }
            Self::PinnedSessions => {
                ("that a session is pinned".to_owned(), "set `pinned_address` in `session_state`")
            }
            Self::TransactionStates => {
                ("a transaction's state".to_owned(), "set `transaction` in `session_state`")
            }
        };
        let problem = format!("cannot be checked: the adapter is not known to report {what}");
        expected.unsupported(self.name(), problem).note(remedy)
    }

    /// Known files hold these names.
    fn name(self) -> &'static str {
        match self {
            Self::ServerErrors => "isClientError",
            Self::Labels => "errorLabels",
            Self::LogMessages => "logMessages",
            Self::Event(kind) => kind.event_name(),
            Self::Events(EventClass::Command) => "commandEvents",
            Self::Events(EventClass::Pool) => "cmapEvents",
            Self::Events(EventClass::Sdam) => "sdamEvents",
            Self::DirtySessions => "is_dirty",
            Self::PinnedSessions => "pinned_address",
            Self::TransactionStates => "transaction",
        }
    }
}

const RECORD: &str = "in `connect`, pass each of the driver's events to `setup.events.record`";

#[derive(Default)]
pub(super) struct Absences {
    relied_on: Mutex<Vec<(Report, Field)>>,
    /// The kinds of report that this case's errors and sessions have proved.
    shown: Mutex<Vec<Report>>,
}

impl Absences {
    /// Notes that `expected` holds only if the adapter would have given `report`.
    pub(super) fn rely_on(&self, report: Report, expected: &Field) {
        lock(&self.relied_on).push((report, expected.clone()));
    }

    pub(super) fn note_error(&self, error: &Error) {
        lock(&self.shown).extend(Report::in_error(error));
    }

    pub(super) fn note_session(&self, state: &SessionState) {
        lock(&self.shown).extend(Report::in_session(state));
    }

    /// The expectations of absence for which neither the case's errors and sessions nor its `events`
    /// prove a report.
    pub(super) fn in_doubt<'a>(
        &self,
        events: impl Iterator<Item = &'a Event>,
    ) -> Vec<(Report, Field)> {
        let mut doubtful = std::mem::take(&mut *lock(&self.relied_on));
        for shown in lock(&self.shown).iter().copied().chain(events.flat_map(Report::in_event)) {
            doubtful.retain(|(report, _)| *report != shown);
            if doubtful.is_empty() {
                break;
            }
        }
        doubtful
    }
}
