//! The operations of the `testRunner` object.

use std::sync::Arc;
use std::time::Duration;

use serde_json::{Value, json};

use super::create::Declaration;
use super::entities::SessionSlot;
use super::events::ExpectedEvent;
use super::execute::Loan;
use super::expect::equals;
use super::read::{self, Step};
use super::runner::Runner;
use super::{SessionState, TransactionState, UnifiedDriver};
use crate::cmap::EventType;
use crate::failure::Checked;
use crate::fixture::{Field, Object};
use crate::matching::{Matcher, Policy};
use crate::run::lock;

pub(super) enum Special {
    FailPoint { client: Field, command: Field },
    TargetedFailPoint { session: Field, command: Field },
    CreateEntities(Vec<Declaration>),
    RunOnThread { thread: Field, step: Arc<Step> },
    WaitForThread(Field),
    Wait(Duration),
    WaitForEvent(EventCount),
    AssertEventCount(EventCount),
    AssertCheckedOut { client: Field, connections: Option<Field> },
    AssertLastTwoLsids { client: Field, same: bool },
    AssertSession { session: Field, assertion: SessionAssertion },
    AssertExists { database: &'static str, listing: Value, name: Field, exists: bool },
}

pub(super) struct EventCount {
    client: Field,
    event: ExpectedEvent,
    count: Field,
}

pub(super) enum SessionAssertion {
    Transaction(Field),
    Dirty(bool),
    Pinned(bool),
}

const TRANSACTION_STATES: [(&str, TransactionState); 5] = [
    ("none", TransactionState::None),
    ("starting", TransactionState::Starting),
    ("in_progress", TransactionState::InProgress),
    ("committed", TransactionState::Committed),
    ("aborted", TransactionState::Aborted),
];

type Reader = fn(&Object<'_>) -> Checked<Special>;

const READERS: [(&str, Reader); 20] = [
    ("failPoint", |args| {
        Ok(Special::FailPoint {
            client: args.required("client")?,
            command: args.required("failPoint")?,
        })
    }),
    ("targetedFailPoint", |args| {
        Ok(Special::TargetedFailPoint {
            session: args.required("session")?,
            command: args.required("failPoint")?,
        })
    }),
    ("createEntities", |args| {
        args.required("entities")?.each(Declaration::read).map(Special::CreateEntities)
    }),
    ("runOnThread", |args| {
        Ok(Special::RunOnThread {
            thread: args.required("thread")?,
            step: Arc::new(read::step(&args.required("operation")?)?),
        })
    }),
    ("waitForThread", |args| args.required("thread").map(Special::WaitForThread)),
    ("wait", |args| args.required("ms")?.millis().map(Special::Wait)),
    ("waitForEvent", |args| event_count(args).map(Special::WaitForEvent)),
    ("assertEventCount", |args| event_count(args).map(Special::AssertEventCount)),
    ("assertNumberConnectionsCheckedOut", |args| {
        Ok(Special::AssertCheckedOut {
            client: args.required("client")?,
            connections: args.optional("connections"),
        })
    }),
    ("assertSameLsidOnLastTwoCommands", |args| {
        Ok(Special::AssertLastTwoLsids { client: args.required("client")?, same: true })
    }),
    ("assertDifferentLsidOnLastTwoCommands", |args| {
        Ok(Special::AssertLastTwoLsids { client: args.required("client")?, same: false })
    }),
    ("assertSessionTransactionState", |args| {
        session(args, SessionAssertion::Transaction(args.required("state")?))
    }),
    ("assertSessionDirty", |args| session(args, SessionAssertion::Dirty(true))),
    ("assertSessionNotDirty", |args| session(args, SessionAssertion::Dirty(false))),
    ("assertSessionPinned", |args| session(args, SessionAssertion::Pinned(true))),
    ("assertSessionUnpinned", |args| session(args, SessionAssertion::Pinned(false))),
    ("assertCollectionExists", |args| collection(args, true)),
    ("assertCollectionNotExists", |args| collection(args, false)),
    ("assertIndexExists", |args| index(args, true)),
    ("assertIndexNotExists", |args| index(args, false)),
];

impl Special {
    pub(super) fn read(name: &Field, arguments: &Field) -> Checked<Self> {
        arguments.object(name.choice(&READERS)?)
    }
}

fn event_count(args: &Object<'_>) -> Checked<EventCount> {
    Ok(EventCount {
        client: args.required("client")?,
        event: ExpectedEvent::read(&args.required("event")?)?,
        count: args.required("count")?,
    })
}

fn session(args: &Object<'_>, assertion: SessionAssertion) -> Checked<Special> {
    Ok(Special::AssertSession { session: args.required("session")?, assertion })
}

fn collection(args: &Object<'_>, exists: bool) -> Checked<Special> {
    let (database, listing) =
        (args.required("databaseName")?.text()?, json!({ "listCollections": 1, "nameOnly": true }));
    Ok(Special::AssertExists { database, listing, name: args.required("collectionName")?, exists })
}

fn index(args: &Object<'_>, exists: bool) -> Checked<Special> {
    let (database, listing) = (
        args.required("databaseName")?.text()?,
        json!({ "listIndexes": args.required("collectionName")?.text()? }),
    );
    Ok(Special::AssertExists { database, listing, name: args.required("indexName")?, exists })
}

impl<D: UnifiedDriver> Runner<D> {
    pub(super) fn special(
        self: &Arc<Self>,
        step: &Field,
        special: &Special,
        loan: Loan<'_, '_, D>,
    ) -> Checked {
        match special {
            // It is set from the runner's own client, so that it can always be switched off again.
            Special::FailPoint { client, command } => {
                self.entities.get(client)?.as_client(client)?;
                self.server.enable_fail_point(command)
            }
            Special::TargetedFailPoint { session, command } => {
                let address = self.session_state(step, session, loan)?.pinned_address;
                self.server.enable_fail_point_at(
                    &address.ok_or_else(|| session.fail("names a session that is not pinned"))?,
                    command,
                )
            }
            Special::CreateEntities(declarations) => {
                declarations.iter().try_for_each(|declaration| self.create(declaration))
            }
            Special::RunOnThread { thread, step } => {
                let (runner, step) = (Arc::clone(self), Arc::clone(step));
                self.workers.submit(thread, move || runner.execute(&step, None).map(|_| Ok(())))
            }
            Special::WaitForThread(thread) => self.workers.join(thread).map(drop),
            Special::Wait(duration) => self.scope.pause(*duration),
            Special::WaitForEvent(wanted) => {
                let count: usize = wanted.count.parse()?;
                if self
                    .scope
                    .wait_until(self.scope.patience(), || Ok(self.count(wanted)? >= count))?
                {
                    return Ok(());
                }
                Err(wanted.count.differs(
                    format!("was not reached within {:.1?}", self.scope.patience()),
                    Value::from(self.count(wanted)?),
                ))
            }
            Special::AssertEventCount(wanted) => equals(&wanted.count, self.count(wanted)?),
            Special::AssertCheckedOut { client, connections } => {
                self.assert_checked_out(step, client, connections.as_ref())
            }
            Special::AssertLastTwoLsids { client, same } => {
                self.assert_last_two_lsids(step, client, *same)
            }
            Special::AssertSession { session, assertion } => {
                assert_session(step, &self.session_state(step, session, loan)?, assertion)
            }
            Special::AssertExists { database, listing, name, exists } => {
                let listed = self.server.documents(step, database, listing.clone())?;
                let names: Vec<Value> = listed.iter().map(|entry| entry["name"].clone()).collect();
                if names.contains(&name.text()?.into()) == *exists {
                    return Ok(());
                }
                Err(name
                    .differs(if *exists { "does not exist" } else { "exists" }, Value::from(names)))
            }
        }
    }

    fn count(&self, EventCount { client, event, .. }: &EventCount) -> Checked<usize> {
        let observed = self.scope.events(self.events_of(client)?);
        Ok(observed
            .iter()
            .filter(|logged| {
                logged.is_checked() && event.check(&self.lookup(), &logged.event).is_ok()
            })
            .count())
    }

    fn assert_checked_out(
        &self,
        step: &Field,
        client: &Field,
        expected: Option<&Field>,
    ) -> Checked {
        let is_from_client = self.events_of(client)?;
        let expected = expected.ok_or_else(|| step.fail("needs the argument `connections`"))?;
        let wanted: i64 = expected.parse()?;
        let count = |event: EventType| {
            self.scope
                .count_events(|logged| is_from_client(logged) && logged.event.name == event.name())
                as i64
        };
        let checked_out = || count(EventType::CheckedOut) - count(EventType::CheckedIn);
        // A check-in may be published after the operation has returned.
        self.scope.wait_until(self.scope.patience(), || Ok(checked_out() <= wanted))?;
        equals(expected, checked_out())
    }

    fn assert_last_two_lsids(&self, step: &Field, client: &Field, same: bool) -> Checked {
        let observed = self.scope.events(self.events_of(client)?);
        let commands = observed
            .iter()
            .filter(|logged| logged.is_checked())
            .filter_map(|logged| logged.event.fields.get("command"));
        match commands.map(|command| command.get("lsid")).collect::<Vec<_>>()[..] {
            [.., Some(first), Some(second)]
                if Matcher::new(Policy::Exact).check(first, second).is_ok() == same =>
            {
                Ok(())
            }
            [.., Some(first), Some(second)] => {
                Err(step.fail("does not hold").note(format!("the lsids are {first} and {second}")))
            }
            _ => Err(step.fail("needs the last two commands observed, each with an lsid")),
        }
    }

    fn session_state(
        &self,
        step: &Field,
        name: &Field,
        loan: Loan<'_, '_, D>,
    ) -> Checked<SessionState> {
        // A session that is on loan is open, and locked by the lender.
        if loan.is_none()
            && let SessionSlot::Ended(Some(state)) =
                &*lock(&self.entities.get(name)?.as_session(name)?.slot)
        {
            return Ok(state.clone());
        }
        self.with_session(name, loan, |session| {
            D::session_state(session).map_err(|error| error.unexpected(step))
        })
    }
}

fn assert_session(step: &Field, state: &SessionState, assertion: &SessionAssertion) -> Checked {
    let holds = match assertion {
        SessionAssertion::Transaction(expected) => {
            expected.choice(&TRANSACTION_STATES)?;
            return equals(expected, TRANSACTION_STATES[state.transaction as usize].0);
        }
        SessionAssertion::Dirty(wanted) => state.is_dirty == *wanted,
        SessionAssertion::Pinned(wanted) => state.pinned_address.is_some() == *wanted,
    };
    if holds {
        Ok(())
    } else {
        Err(step.fail("does not hold").note(format!("the session: {state:?}")))
    }
}
