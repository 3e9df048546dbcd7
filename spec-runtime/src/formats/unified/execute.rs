//! Runs an operation on an entity, and holds it to its expectation.

use std::sync::{Arc, Mutex};

use serde_json::Value;

use super::entities::{ClientId, CursorEntity, Entity, SessionEntity, SessionSlot};
use super::expect::{Expectation, check_value};
use super::read::{Action, Call, Step};
use super::runner::Runner;
use super::{Operation, Output, Target, UnifiedDriver, Wait};
use crate::driver::CommandStage;
use crate::failure::Checked;
use crate::fixture::Field;
use crate::matching::extended::Number;
use crate::matching::{Matcher, Policy, Root};
use crate::run::{Logged, lock};
use crate::{Arguments, Error};

/// A session that `withTransaction` holds, lent back to the operations of its callback.
pub(super) struct Lent<'a, D: UnifiedDriver> {
    name: &'static str,
    session: &'a mut D::Session,
}

pub(super) type Loan<'a, 'b, D> = Option<&'a mut Lent<'b, D>>;

/// What the driver made of an operation.
type Outcome<D> = Result<Output<D>, Error>;

impl<D: UnifiedDriver> Runner<D> {
    /// Runs `step` and checks it. Gives the error that it was allowed to raise, if it raised one.
    pub(super) fn execute(
        self: &Arc<Self>,
        step: &Step,
        loan: Loan<'_, '_, D>,
    ) -> Checked<Option<Error>> {
        self.scope.during(step.name, &step.field, || match &step.action {
            Action::Special(special) => self.special(&step.field, special, loan).map(|()| None),
            Action::Call(call) => {
                let (entity, arguments) =
                    (self.entities.get(&call.object)?, Arguments::of(call.arguments.as_ref())?);
                let log_start = self.scope.count_events(|_| true);
                let outcome = match self.call(step, call, &entity, &arguments, loan)? {
                    Err(error) => Err(error.raised_by(&step.field)?),
                    output => output,
                };
                arguments.check_all_read()?;
                self.judge(step, call, &entity, outcome, log_start)
            }
        })
    }

    fn call(
        self: &Arc<Self>,
        step: &Step,
        call: &Call,
        entity: &Entity<D>,
        arguments: &Arguments,
        loan: Loan<'_, '_, D>,
    ) -> Checked<Outcome<D>> {
        let name = step.name;
        let target = match entity {
            Entity::Client(client, _) => Target::Client(client),
            Entity::Database(database, _) => Target::Database(database),
            Entity::Collection(collection, _) => Target::Collection(collection),
            Entity::Bucket(bucket, _) => Target::Bucket(bucket),
            Entity::Cursor(cursor) => return self.cursor_operation(step, cursor, loan),
            Entity::Session(session) if name == "endSession" => {
                return self.end_session(session).map(|()| Ok(Output::Nothing));
            }
            Entity::Session(_) => {
                return self.with_session(&call.object, loan, |session| match &call.callback {
                    Some(steps) => self.transaction(call.object.text()?, session, arguments, steps),
                    None => Ok(D::run(
                        Target::Session(session),
                        Operation { name, arguments, session: None },
                    )),
                });
            }
            Entity::Thread | Entity::Value(_) => {
                return Err(call
                    .object
                    .fail(format!("names {}, which has no operations", entity.kind())));
            }
        };
        self.with_any_session(session_argument(call)?.as_ref(), loan, |session| {
            D::run(target, Operation { name, arguments, session })
        })
    }

    /// Uses the session that `name` names, which may be on loan.
    pub(super) fn with_session<T>(
        &self,
        name: &Field,
        loan: Loan<'_, '_, D>,
        action: impl FnOnce(&mut D::Session) -> Checked<T>,
    ) -> Checked<T> {
        if let Some(lent) = loan.filter(|lent| name.value == lent.name) {
            return action(lent.session);
        }
        match &mut *lock(&self.entities.get(name)?.as_session(name)?.slot) {
            SessionSlot::Open(session) => action(session),
            SessionSlot::Ended(_) => Err(name.fail("names a session that has ended")),
        }
    }

    fn with_any_session<T>(
        &self,
        name: Option<&Field>,
        loan: Loan<'_, '_, D>,
        action: impl FnOnce(Option<&mut D::Session>) -> T,
    ) -> Checked<T> {
        match name {
            Some(name) => self.with_session(name, loan, |session| Ok(action(Some(session)))),
            None => Ok(action(None)),
        }
    }

    /// Every error in the callback reaches the driver, whether or not the fixture expected it.
    fn transaction(
        self: &Arc<Self>,
        name: &'static str,
        session: &mut D::Session,
        options: &Arguments,
        steps: &[Step],
    ) -> Checked<Outcome<D>> {
        options.field("callback");
        let mut verdict = Ok(());
        let outcome = D::with_transaction(session, options, &mut |session| {
            let mut lent = Lent { name, session };
            for step in steps {
                match self.execute(step, Some(&mut lent)) {
                    Ok(None) => {}
                    Ok(Some(error)) => return Err(error),
                    Err(failure) => {
                        verdict = std::mem::replace(&mut verdict, Ok(())).and(Err(failure));
                        return Err(Error::new(
                            "an operation of the callback did not do as expected",
                        ));
                    }
                }
            }
            Ok(())
        });
        verdict.map(|()| outcome.map(|()| Output::Nothing))
    }

    fn cursor_operation(
        &self,
        step: &Step,
        entity: &CursorEntity<D>,
        loan: Loan<'_, '_, D>,
    ) -> Checked<Outcome<D>> {
        let log_start = self.scope.count_events(|_| true);
        let wait = match step.name {
            "iterateUntilDocumentOrError" => Wait::ForDocument,
            "iterateOnce" => Wait::Once,
            "close" => {
                entity.close();
                if std::mem::take(&mut *lock(&entity.is_alive)) {
                    self.await_command(entity.client, "killCursors", log_start)?;
                }
                return Ok(Ok(Output::Nothing));
            }
            _ => return Err(step.field.fail("is not an operation of a cursor; choose from `iterateUntilDocumentOrError`, `iterateOnce`, `close`")),
        };
        let mut cursor = lock(&entity.cursor);
        let cursor =
            cursor.as_mut().ok_or_else(|| step.field.fail("iterates a cursor that is closed"))?;
        let next = self.with_any_session(entity.session.as_ref(), loan, |session| {
            D::next(cursor, session, wait)
        })?;
        if let Some(is_alive) = self.cursor_is_alive(entity.client, log_start) {
            *lock(&entity.is_alive) = is_alive;
        }
        match next {
            Ok(None) if wait == Wait::ForDocument => {
                Err(step.field.fail("came to the cursor's end with no document and no error"))
            }
            next => Ok(next.map(|document| document.map_or(Output::Nothing, Output::Value))),
        }
    }

    /// What the last command to end since `log_start` says of its cursor, if one did.
    fn cursor_is_alive(&self, client: ClientId, log_start: usize) -> Option<bool> {
        let ended = self.scope.events(|logged| has_ended(logged, client, log_start).is_some());
        let id = ended
            .last()?
            .event
            .fields
            .get("reply")
            .and_then(|reply| Number::of(&reply["cursor"]["id"]));
        Some(id.is_some_and(|id| id != Number::Integer(0)))
    }

    fn end_session(&self, session: &SessionEntity<D>) -> Checked {
        let is_own = |command: &&Value| {
            Matcher::new(Policy::Exact).check(&session.id, &command["lsid"]).is_ok()
        };
        let log = self.scope.events(|_| true);
        let last_command =
            log.iter().rev().find_map(|logged| logged.event.fields.get("command").filter(is_own));
        let in_transaction = last_command.is_some_and(|command| {
            command["autocommit"] == false
                && command["commitTransaction"].is_null()
                && command["abortTransaction"].is_null()
        });
        session.end();
        if in_transaction {
            self.await_command(session.client, "abortTransaction", log.len())
        } else {
            Ok(())
        }
    }

    /// Waits for a command that a driver may send in the background, from `Drop`. If none comes,
    /// that is for the fixture's expectations to judge.
    fn await_command(&self, client: ClientId, name: &str, log_start: usize) -> Checked {
        let has_come = || {
            Ok(self.scope.count_events(|logged| has_ended(logged, client, log_start) == Some(name))
                > 0)
        };
        self.scope.wait_until(self.scope.patience() / 4, has_come).map(drop)
    }

    fn judge(
        &self,
        step: &Step,
        call: &Call,
        target: &Entity<D>,
        outcome: Outcome<D>,
        log_start: usize,
    ) -> Checked<Option<Error>> {
        let (output, result, save_as) = match (&call.expectation, outcome) {
            (Expectation::Anything, outcome) => return Ok(outcome.err()),
            (Expectation::Error(expected), Err(error)) => {
                return expected.check(&self.lookup(), &error).map(|()| Some(error));
            }
            (Expectation::Error(expected), Ok(output)) => {
                return Err(expected.field.differs(
                    "was expected, but the operation succeeded",
                    value_of(&output).cloned(),
                ));
            }
            (Expectation::Success { .. }, Err(error)) => return Err(error.unexpected(&step.field)),
            (Expectation::Success { result, save_as }, Ok(output)) => (output, result, save_as),
        };
        if let Some(expected) = result {
            if matches!(output, Output::Cursor(_) | Output::Collection(_)) {
                return Err(
                    expected.fail("cannot be checked: the operation gives an entity, not a value")
                );
            }
            // The elements of an array are root documents, but for the values that `distinct` gives.
            let root = if step.name == "distinct" { Root::No } else { Root::Elements };
            check_value(&self.lookup(), expected, value_of(&output), root)?;
        }
        let Some(name) = save_as else { return Ok(None) };
        let client = match target {
            Entity::Database(_, client)
            | Entity::Collection(_, client)
            | Entity::Bucket(_, client) => client,
            _ => call.object.text()?,
        };
        let entity = match output {
            Output::Collection(collection) => Entity::Collection(collection, client),
            Output::Value(value) => Entity::Value(value),
            Output::Nothing => {
                return Err(name.fail("has nothing to save: the operation gave no result"));
            }
            Output::Cursor(cursor) => {
                let is_alive = Mutex::new(self.cursor_is_alive(client, log_start).unwrap_or(false));
                Entity::Cursor(CursorEntity {
                    client,
                    session: session_argument(call)?,
                    cursor: Mutex::new(Some(cursor)),
                    is_alive,
                })
            }
        };
        self.entities.insert(name, entity).map(|()| None)
    }
}

fn session_argument(call: &Call) -> Checked<Option<Field>> {
    let entries = call.arguments.as_ref().map(Field::entries).transpose()?.unwrap_or_default();
    Ok(entries.into_iter().find(|(key, _)| *key == "session").map(|(_, name)| name))
}

fn value_of<D: UnifiedDriver>(output: &Output<D>) -> Option<&Value> {
    if let Output::Value(value) = output { Some(value) } else { None }
}

/// The name of the command, if `logged` is the end of one of `client`'s from `log_start` on.
fn has_ended(logged: &Logged, client: ClientId, log_start: usize) -> Option<&str> {
    let (stage, name) = logged.event.as_command()?;
    (stage != CommandStage::Started && logged.source == Some(client) && logged.index >= log_start)
        .then_some(name)
}
