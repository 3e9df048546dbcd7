//! Runs an operation on an entity, and holds it to its expectation.

use std::sync::Mutex;

use serde_json::Value;

use super::adapter::Wait;
use super::context::{Context, Lent, Loan};
use super::entities::{CursorEntity, Entity, SessionEntity};
use super::erased::{Cursor, Driver, Operation, Output, Session, Target};
use super::errors;
use super::read::{Call, Expectation, Step};
use crate::mongodb::driver::{Arguments, Error};
use crate::mongodb::fixture::{Checked, Field, Kind};
use crate::mongodb::matching::{Matcher, Policy, Root};
use crate::threads::lock;

/// The result or the error that the driver gave for an operation.
type Outcome = Result<Output, Error>;

/// Runs one step of a callback. Gives the error that it was allowed to raise, if it raised one.
pub(super) type RunStep<'a> = &'a dyn Fn(&Step, Loan<'_, '_>) -> Checked<Option<Error>>;

/// Runs `call` and checks it. Gives the error that it was allowed to raise, if it raised one.
pub(super) fn run(
    context: &Context,
    (step, call): (&Step, &Call),
    loan: Loan<'_, '_>,
    run_step: RunStep<'_>,
) -> Checked<Option<Error>> {
    let (entity, arguments) =
        (context.entities.get(&call.object)?, Arguments::of(call.arguments.as_ref())?);
    if call.has_name_first {
        arguments.mark_read("commandName");
    }
    let calling =
        Calling { context, step, call, entity: &entity, log_start: context.scope.log_length() };
    let judge = |outcome: Outcome| {
        let outcome = match outcome {
            Err(error) => Err(error.raised_by(&step.field)?),
            output => output,
        };
        arguments.check_all_read(step.name)?;
        calling.note_unpinning(&outcome)?;
        calling.judge(outcome)
    };
    let Some(steps) = call.callback.as_deref() else {
        return context.pending.operation(|| judge(calling.send(&arguments, loan)?));
    };
    // The callback's steps are the operations here, and each is settled in turn.
    let outcome = context.with_session(&call.object, loan, |session| {
        calling.transaction(session, &arguments, steps, run_step)
    })?;
    let raised = judge(outcome)?;
    context.pending.settle().map(|()| raised)
}

struct Calling<'a> {
    context: &'a Context,
    step: &'a Step,
    call: &'a Call,
    entity: &'a Entity,
    /// The length of the log before the call.
    log_start: usize,
}

impl Calling<'_> {
    fn send(&self, arguments: &Arguments, loan: Loan<'_, '_>) -> Checked<Outcome> {
        let Self { context, step: Step { name, .. }, call, .. } = *self;
        let is_set_up = self.is_set_up();
        let target = match self.entity {
            Entity::Client(client) => Target::Client(&client.client),
            Entity::Database(database, _) => Target::Database(database),
            Entity::Collection(collection, _) => Target::Collection(collection),
            Entity::Bucket(bucket, _) => Target::Bucket(bucket),
            Entity::Cursor(cursor) => return self.on_cursor(cursor, loan),
            Entity::Session(session) if *name == "endSession" => {
                if loan.is_some_and(|lent| call.object.value == lent.name) {
                    return Err(call
                        .object
                        .invalid("names the session whose transaction this is in"));
                }
                self.end_session(session);
                return Ok(Ok(Output::Nothing));
            }
            Entity::Session(_) => {
                let operation = Operation { name, arguments, session: None, is_set_up };
                return context.with_session(&call.object, loan, |session| {
                    Ok(context.driver.run(Target::Session(session), operation))
                });
            }
            other => {
                return Err(call
                    .object
                    .fail(
                        Kind::Fixture,
                        format!("names a {}, which has no operations", other.kind()),
                    )
                    .got_text(other.kind()));
            }
        };
        let send = || {
            context.with_any_session(call.session.as_ref(), loan, |mut session| {
                let operation =
                    Operation { name, arguments, session: session.as_deref_mut(), is_set_up };
                match context.driver.run(target, operation)? {
                    Output::Cursor(cursor) if !self.keeps_cursor() => {
                        read_to_end(context.driver, cursor, session)
                    }
                    output => Ok(output),
                }
            })
        };
        let outcome = match &call.fail_point {
            Some(fail_point) => context.server.set_fail_point_by(fail_point, send)?,
            None => send()?,
        };
        // A cursor in a raw reply is not the driver's to kill.
        if *name == "runCommand" {
            context.pending.keep_cursor(self.log_start);
        }
        Ok(outcome)
    }

    /// Behind a load balancer, a session gives up its connection when it ends, when it starts
    /// another transaction, and after a transient error. No event shows those.
    fn note_unpinning(&self, outcome: &Outcome) -> Checked {
        let is_unpinning = match outcome {
            Ok(_) => matches!(self.step.name, "endSession" | "startTransaction"),
            Err(error) => ["TransientTransactionError", "UnknownTransactionCommitResult"]
                .into_iter()
                .any(|label| error.has_label(label)),
        };
        let name = self.call.session.as_ref().unwrap_or(&self.call.object);
        if let (true, Entity::Session(session)) = (is_unpinning, &*self.context.entities.get(name)?)
        {
            self.context.pending.unpin(&session.id);
        }
        Ok(())
    }

    /// Whether the cursor is the operation's result, and not only the way to its documents.
    fn keeps_cursor(&self) -> bool {
        self.step.name.starts_with("create")
    }

    /// Whether nothing is expected of the call itself, but that it works.
    fn is_set_up(&self) -> bool {
        self.entity.client_id().is_some_and(|id| !self.context.watched_clients.contains(&id))
            && matches!(self.call.expectation, Expectation::Success { result: None, save_as: None })
    }

    /// Every error in the callback reaches the driver, whether or not the fixture expected it.
    fn transaction(
        &self,
        session: &mut Session,
        options: &Arguments,
        steps: &[Step],
        run_step: RunStep<'_>,
    ) -> Checked<Outcome> {
        let name = self.call.object.text()?;
        options.mark_read("callback");
        let (mut was_called, mut failure) = (false, None);
        let outcome = self.context.driver.with_transaction(session, options, &mut |session| {
            was_called = true;
            let mut lent = Lent { name, session };
            steps.iter().try_for_each(|step| match run_step(step, Some(&mut lent)) {
                Ok(raised) => raised.map_or(Ok(()), Err),
                Err(first) => {
                    failure.get_or_insert(first);
                    Err(Error::new("an operation of the callback did not do as expected"))
                }
            })
        });
        match failure {
            Some(failure) => Err(failure),
            None if outcome.is_ok() && !was_called => {
                Err(self.step.field.fail(Kind::Unchecked, "succeeded without running its callback"))
            }
            None => match steps.iter().find(|step| !was_called && step.expects_something()) {
                Some(step) if !outcome.as_ref().is_err_and(|error| error.0.is_unsupported) => {
                    Err(step.field.fail(
                        Kind::Unchecked,
                        "was never checked, since the driver did not run the callback",
                    ))
                }
                _ => Ok(outcome.map(|()| Output::Nothing)),
            },
        }
    }

    fn on_cursor(&self, entity: &CursorEntity, loan: Loan<'_, '_>) -> Checked<Outcome> {
        let Self { context, step, .. } = *self;
        let hold = |id| {
            let released = std::mem::replace(&mut *lock(&entity.server_id), id);
            released.into_iter().for_each(|id| context.pending.release_cursor(id));
        };
        let wait = match step.name {
            "iterateUntilDocumentOrError" => Wait::ForDocument,
            "iterateOnce" => Wait::Once,
            "close" => {
                hold(None);
                entity.close(context.driver);
                return Ok(Ok(Output::Nothing));
            }
            _ => {
                let choices = "`iterateUntilDocumentOrError`, `iterateOnce`, `close`";
                return Err(step
                    .field
                    .invalid(format!("is not an operation of a cursor; choose from {choices}")));
            }
        };
        let mut cursor = lock(&entity.cursor);
        let cursor = cursor
            .as_mut()
            .ok_or_else(|| step.field.invalid("iterates a cursor that is closed"))?;
        let next = context.with_any_session(entity.session.as_ref(), loan, |session| {
            context.driver.next(cursor, session, wait)
        })?;
        // A change stream that resumed has a new cursor.
        if let Some(resumed) = context.pending.keep_cursor(self.log_start) {
            hold(Some(resumed));
        }
        match next {
            Ok(None) if wait == Wait::ForDocument => Err(step
                .field
                .fail(Kind::Missing, "came to the cursor's end with no document and no error")),
            next => Ok(next.map(|document| document.map_or(Output::Nothing, Output::Value))),
        }
    }

    fn end_session(&self, session: &SessionEntity) {
        let is_own = |command: &&Value| {
            Matcher::new(Policy::Exact).check(&session.id, &command["lsid"]).is_ok()
        };
        let log = self.context.scope.events_from(0);
        let last_command =
            log.iter().rev().find_map(|logged| logged.event.fields.get("command").filter(is_own));
        let in_transaction = last_command.is_some_and(|command| {
            command["autocommit"] == false
                && command["commitTransaction"].is_null()
                && command["abortTransaction"].is_null()
        });
        if in_transaction {
            self.context.pending.expect_abort();
        }
        session.end(self.context.driver);
    }

    fn judge(&self, outcome: Outcome) -> Checked<Option<Error>> {
        let Self { context, step, .. } = *self;
        let (output, result, save_as) = match (&self.call.expectation, outcome) {
            (Expectation::Anything, outcome) => return Ok(outcome.err()),
            (Expectation::Error(expected), Err(error)) => {
                return errors::check(context, expected, step.name, &error).map(|()| Some(error));
            }
            (Expectation::Error(expected), Ok(output)) => {
                let problem = "was expected, but the operation succeeded";
                return Err(expected.field.unmet(
                    Kind::NoError,
                    problem,
                    value_of(&output).cloned(),
                ));
            }
            (Expectation::Success { .. }, Err(error)) => return Err(error.unexpected(&step.field)),
            (Expectation::Success { result, save_as }, Ok(output)) => (output, result, save_as),
        };
        if let Some(expected) = result {
            if matches!(output, Output::Cursor(_) | Output::Collection(_)) {
                let problem = "cannot be checked: the operation gives an entity, not a value";
                let got = if matches!(output, Output::Cursor(_)) { "cursor" } else { "collection" };
                return Err(expected.fail(Kind::Incomparable, problem).got_text(got));
            }
            // The elements of an array are root documents, but for the values that `distinct` gives.
            let root = if step.name == "distinct" { Root::No } else { Root::Elements };
            context.check(expected, value_of(&output), root)?;
        }
        save_as.as_ref().map_or(Ok(()), |name| self.save(name, output)).map(|()| None)
    }

    fn save(&self, name: &Field, output: Output) -> Checked {
        let entity = match output {
            Output::Collection(collection) => {
                Entity::Collection(collection, self.entity.client_id().unwrap_or_default())
            }
            Output::Value(value) => Entity::Value(value),
            Output::Nothing => {
                return Err(
                    name.fail(Kind::Missing, "has nothing to save: the operation gave no result")
                );
            }
            Output::Cursor(cursor) => Entity::Cursor(CursorEntity {
                session: self.call.session.clone(),
                cursor: Mutex::new(Some(cursor)),
                server_id: Mutex::new(self.context.pending.keep_cursor(self.log_start)),
            }),
        };
        self.context.entities.insert(name, entity)
    }
}

fn read_to_end(
    driver: &dyn Driver,
    mut cursor: Cursor,
    mut session: Option<&mut Session>,
) -> Outcome {
    let next = || driver.next(&mut cursor, session.as_deref_mut(), Wait::ForDocument).transpose();
    let documents = std::iter::from_fn(next).collect::<Result<_, _>>();
    driver.close_cursor(cursor);
    documents.map(Output::Value)
}

fn value_of(output: &Output) -> Option<&Value> {
    if let Output::Value(value) = output { Some(value) } else { None }
}
