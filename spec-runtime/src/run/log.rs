//! The case's events, and checking them against a list of expected ones.

use std::sync::Arc;
use std::thread;
use std::time::Duration;

use super::Scope;
use crate::Event;
use crate::failure::Checked;
use crate::fixture::Field;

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

/// What to make of events after the last expected one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Surplus {
    Allowed,
    Forbidden,
}

impl Scope {
    pub(crate) fn record(
        &self,
        event: Event,
        source: Option<&'static str>,
        visibility: Visibility,
    ) {
        let thread = thread::current().name().unwrap_or("(unnamed)").to_owned();
        self.update(|state| {
            let logged = Logged {
                index: state.log.len(),
                event,
                at: self.0.started.elapsed(),
                thread,
                source,
                visibility,
            };
            state.log.push(Arc::new(logged));
        });
    }

    /// The events so far that `select` accepts.
    pub(crate) fn events(&self, select: impl Fn(&Logged) -> bool) -> Vec<Arc<Logged>> {
        self.state().log.iter().filter(|logged| select(logged)).cloned().collect()
    }

    pub(crate) fn count_events(&self, select: impl Fn(&Logged) -> bool) -> usize {
        self.state().log.iter().filter(|logged| select(logged)).count()
    }

    /// Checks, in order, the events that `select` accepts against the array `expected`.
    ///
    /// An event may come from another thread after the call that caused it has returned, so each
    /// one is waited for.
    pub(crate) fn expect_events(
        &self,
        expected: &Field,
        select: impl Fn(&Logged) -> bool,
        surplus: Surplus,
        mut check: impl FnMut(&Field, &Event) -> Checked,
    ) -> Checked {
        let select = |logged: &Logged| logged.is_checked() && select(logged);
        let wanted = expected.items()?;
        for (index, field) in wanted.iter().enumerate() {
            let has_arrived =
                || self.wait_until(self.patience(), || Ok(self.count_events(select) > index));
            if !self.during("waiting for this event", field, has_arrived)? {
                return Err(
                    field.differs(format!("did not arrive within {:.1?}", self.patience()), None)
                );
            }
            let logged = &self.events(select)[index];
            check(field, &logged.event).map_err(|failure| failure.on_event(logged.index))?;
        }
        match self.events(select).get(wanted.len()).filter(|_| surplus == Surplus::Forbidden) {
            None => Ok(()),
            Some(extra) => Err(expected
                .fail(format!("lists {} events, but there were more", wanted.len()))
                .comparing("no further event".into(), Some(extra.event.to_value()))
                .on_event(extra.index)),
        }
    }
}
