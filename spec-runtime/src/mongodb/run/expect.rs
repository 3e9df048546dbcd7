//! Checks the log against a list of expected events.

use std::time::{Duration, Instant};

use super::log::Logged;
use super::scope::Scope;
use crate::mongodb::driver::Event;
use crate::mongodb::fixture::{Checked, Field, Kind};

/// The time that a driver has, once an operation has returned, to publish what it led to.
///
/// It is the same in every format and under every timeout, since it decides verdicts: a later
/// event is not the operation's.
#[derive(Clone, Copy)]
pub(crate) struct EventDeadline(Instant);

impl EventDeadline {
    const LENGTH: Duration = Duration::from_secs(1);

    pub(crate) fn from_now() -> Self {
        Self(Instant::now())
    }

    pub(crate) fn left(self) -> Duration {
        Self::LENGTH.saturating_sub(self.0.elapsed())
    }

    /// The failure of an `expected` event that did not come.
    pub(crate) fn missed(expected: &Field) -> crate::mongodb::fixture::Failure {
        let problem = format!("did not arrive within {:?} of the last operation", Self::LENGTH);
        expected.differs(problem, None)
    }
}

/// How to judge the events that come after the last expected event.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Surplus {
    Allowed,
    Forbidden,
}

/// Checks, in order, the events that `select` accepts against the array `expected`. One that is
/// not there yet is waited for until `deadline`.
pub(crate) fn expect_events(
    scope: &Scope,
    (expected, surplus): (&Field, Surplus),
    deadline: EventDeadline,
    select: impl Fn(&Logged) -> bool,
    mut check: impl FnMut(&Field, &Event) -> Checked,
) -> Checked {
    let select = |logged: &Logged| logged.is_checked() && select(logged);
    let wanted = expected.items()?;
    for (index, field) in wanted.iter().enumerate() {
        let has_arrived =
            || scope.wait_until(deadline.left(), || Ok(scope.count_events(select) > index));
        if !scope.during("waiting for this event", field, has_arrived)? {
            return Err(EventDeadline::missed(field));
        }
        let logged = &scope.events(select)[index];
        check(field, &logged.event).map_err(|failure| failure.on_event(logged.index))?;
    }
    match scope.events(select).get(wanted.len()).filter(|_| surplus == Surplus::Forbidden) {
        None => Ok(()),
        Some(extra) => Err(expected
            .fail(Kind::Extra, format!("lists {} events, but there were more", wanted.len()))
            .comparing("no further event".into(), Some(extra.event.to_value()))
            .on_event(extra.index)),
    }
}
