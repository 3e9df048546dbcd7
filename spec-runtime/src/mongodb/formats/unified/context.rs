//! What every step of a unified case works with.

use std::sync::Arc;

use serde_json::Value;
use spec_core::mongodb::Observes;

use super::absence::Absences;
use super::adapter::SessionState;
use super::entities::{EntityMap, SessionSlot};
use super::erased::{Driver, Session};
use crate::mongodb::fixture::{Checked, Failure, Field};
use crate::mongodb::matching::operators::{Entities, Operator};
use crate::mongodb::matching::{Matcher, Root};
use crate::mongodb::run::{PendingWork, Scope, Workers};
use crate::mongodb::server::Server;
use crate::threads::lock;

pub(super) struct Context {
    pub(super) driver: &'static dyn Driver,
    pub(super) scope: Scope,
    pub(super) server: Server,
    pub(super) workers: Workers,
    pub(super) pending: PendingWork,
    pub(super) entities: Arc<EntityMap>,
    /// The clients of which anything is expected.
    pub(super) watched_clients: Vec<&'static str>,
    pub(super) absences: Absences,
    pub(super) observes: Observes,
    /// The cluster time to which each new session is advanced.
    pub(super) cluster_time: Option<Value>,
}

/// A session that `withTransaction` holds, lent back to the operations of its callback.
pub(super) struct Lent<'a> {
    pub(super) name: &'static str,
    pub(super) session: &'a mut Session,
}

pub(super) type Loan<'a, 'b> = Option<&'a mut Lent<'b>>;

impl Context {
    /// Matches a value that may be absent, and in which `root` says which documents are root-level.
    pub(super) fn check(&self, expected: &Field, actual: Option<&Value>, root: Root) -> Checked {
        self.check_references(expected)?;
        let entities: Arc<dyn Entities> = self.entities.clone();
        let verdict = Matcher::with_entities(&entities).value(expected.value, actual, root);
        verdict.map_err(|mismatch| Failure::of_mismatch(&expected.path, mismatch))
    }

    /// Fails if `expected` names an entity wrongly, even where matching would not reach it.
    pub(super) fn check_references(&self, expected: &Field) -> Checked {
        expected.walk(&mut |part| {
            let Some((name, operand)) = Operator::split(part.value) else { return Ok(()) };
            let found = match Operator::parse(name, operand) {
                Ok(Operator::MatchesEntity(entity)) => self.entities.value(entity),
                Ok(Operator::SessionLsid(entity)) => self.entities.session_id(entity),
                _ => return Ok(()),
            };
            found.map(drop).map_err(|problem| {
                self.entities.refusal(
                    &part.path.key(name),
                    operand.as_str().unwrap_or_default(),
                    problem,
                )
            })
        })
    }

    /// Uses the session that `name` names, which may be on loan.
    pub(super) fn with_session<T>(
        &self,
        name: &Field,
        loan: Loan<'_, '_>,
        action: impl FnOnce(&mut Session) -> Checked<T>,
    ) -> Checked<T> {
        if let Some(lent) = loan.filter(|lent| name.value == lent.name) {
            return action(lent.session);
        }
        match &mut *lock(&self.entities.get(name)?.as_session(name)?.slot) {
            SessionSlot::Open(session) => action(session.as_mut()),
            SessionSlot::Ended(_) => Err(name.invalid("names a session that has ended")),
        }
    }

    pub(super) fn with_any_session<T>(
        &self,
        name: Option<&Field>,
        loan: Loan<'_, '_>,
        action: impl FnOnce(Option<&mut Session>) -> T,
    ) -> Checked<T> {
        match name {
            Some(name) => self.with_session(name, loan, |session| Ok(action(Some(session)))),
            None => Ok(action(None)),
        }
    }

    pub(super) fn session_state(
        &self,
        step: &Field,
        name: &Field,
        loan: Loan<'_, '_>,
    ) -> Checked<SessionState> {
        // A session that is on loan is open, and locked by the lender.
        if loan.as_ref().is_none_or(|lent| name.value != lent.name) {
            if let SessionSlot::Ended(state) =
                &*lock(&self.entities.get(name)?.as_session(name)?.slot)
            {
                return state.as_ref().cloned().map_err(|error| error.unexpected(step));
            }
        }
        self.with_session(name, loan, |session| {
            self.driver.session_state(session).map_err(|error| error.unexpected(step))
        })
    }
}
