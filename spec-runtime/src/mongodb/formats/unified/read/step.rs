//! A case's `operations`.

use std::sync::Arc;
use std::time::Duration;

use serde_json::{Value, json};

use super::entity::Declaration;
use super::event::ExpectedEvent;
use super::expectation::Expectation;
use super::operand::without_placeholders;
use crate::mongodb::fixture::{Checked, Field, Object};
use crate::mongodb::formats::selection::names::TOPOLOGY_TYPES;
use crate::mongodb::formats::unified::adapter::TransactionState;
use crate::mongodb::server::FailPoint;

/// The specification's limit on its waits.
pub(crate) const WAIT_LIMIT: Duration = Duration::from_secs(10);

pub(crate) struct Step {
    pub(crate) field: Field,
    pub(crate) name: &'static str,
    pub(crate) action: Action,
}

pub(crate) enum Action {
    /// An operation of the `testRunner`.
    Special(Special),
    Call(Call),
}

/// An operation on an entity.
pub(crate) struct Call {
    pub(crate) object: Field,
    /// A transaction's callback may run twice, so these are read afresh each time.
    pub(crate) arguments: Option<Field>,
    /// Whether its `command` starts with its `commandName`, which then tells an adapter nothing more.
    pub(crate) has_name_first: bool,
    /// The argument that names a session.
    pub(crate) session: Option<Field>,
    pub(crate) callback: Option<Vec<Step>>,
    /// The fail point that the operation sets, if it is a `runCommand` of `configureFailPoint`.
    pub(crate) fail_point: Option<FailPoint>,
    pub(crate) expectation: Expectation,
}

pub(crate) enum Special {
    FailPoint { client: Field, fail_point: FailPoint },
    TargetedFailPoint { session: Field, fail_point: FailPoint },
    CreateEntities(Vec<Declaration>),
    RunOnThread { thread: Field, step: Arc<Step> },
    WaitForThread(Field),
    Wait(Duration),
    Assert(Assertion),
    Topology(TopologyStep),
}

pub(crate) enum TopologyStep {
    Record { client: Field, id: Field },
    AssertType { description: Field, expected: Field },
    WaitForPrimaryChange { client: Field, prior: Field, limit: Duration },
}

pub(crate) enum Assertion {
    EventsCome(EventCount),
    EventsCame(EventCount),
    CheckedOut { client: Field, connections: Option<Field> },
    LastTwoLsids { client: Field, same: bool },
    Session { session: Field, assertion: SessionAssertion },
    Exists { database: &'static str, listing: Value, name: Field, exists: bool },
}

pub(crate) struct EventCount {
    pub(crate) client: Field,
    pub(crate) event: ExpectedEvent,
    pub(crate) count: Field,
}

pub(crate) enum SessionAssertion {
    Transaction(Field),
    Dirty(bool),
    Pinned(bool),
}

pub(crate) const TRANSACTION_STATES: [(&str, TransactionState); 5] = [
    ("none", TransactionState::None),
    ("starting", TransactionState::Starting),
    ("in_progress", TransactionState::InProgress),
    ("committed", TransactionState::Committed),
    ("aborted", TransactionState::Aborted),
];

impl Step {
    pub(super) fn read(field: &Field) -> Checked<Self> {
        field.object(|operation| {
            let (name, object) = (operation.required("name")?, operation.required("object")?);
            let arguments = operation.optional("arguments");
            let action = if object.text()? == "testRunner" {
                let arguments = arguments.unwrap_or_else(|| field.empty_object("arguments"));
                Action::Special(arguments.object(name.choice(&SPECIALS)?)?)
            } else {
                let expectation = Expectation::read(operation)?;
                Action::Call(Call::read(name.text()?, object, arguments, expectation)?)
            };
            Ok(Self { field: field.clone(), name: name.text()?, action })
        })
    }

    /// This step, and those in its callback or on its thread.
    pub(crate) fn with_nested(&self) -> Vec<&Self> {
        let nested = match &self.action {
            Action::Call(Call { callback: Some(steps), .. }) => &steps[..],
            Action::Special(Special::RunOnThread { step, .. }) => std::slice::from_ref(&**step),
            _ => &[],
        };
        [self].into_iter().chain(nested.iter().flat_map(Self::with_nested)).collect()
    }

    /// Whether the step asserts anything besides that it succeeds.
    pub(crate) fn expects_something(&self) -> bool {
        match &self.action {
            Action::Call(Call { expectation, .. }) => {
                matches!(
                    expectation,
                    Expectation::Error(_) | Expectation::Success { result: Some(_), .. }
                )
            }
            Action::Special(special) => matches!(special, Special::Assert(_)),
        }
    }

    pub(super) fn sets_fail_point(&self) -> bool {
        matches!(
            self.action,
            Action::Call(Call { fail_point: Some(_), .. })
                | Action::Special(Special::FailPoint { .. } | Special::TargetedFailPoint { .. })
        )
    }

    /// The client whose events it asserts something of.
    pub(super) fn watched_client(&self) -> Option<&Field> {
        let Action::Special(Special::Assert(assertion)) = &self.action else { return None };
        match assertion {
            Assertion::EventsCome(count) | Assertion::EventsCame(count) => Some(&count.client),
            Assertion::CheckedOut { client, .. } | Assertion::LastTwoLsids { client, .. } => {
                Some(client)
            }
            Assertion::Session { .. } | Assertion::Exists { .. } => None,
        }
    }
}

impl Call {
    fn read(
        name: &str,
        object: Field,
        arguments: Option<Field>,
        expectation: Expectation,
    ) -> Checked<Self> {
        let (mut session, mut callback, mut fail_point) = (None, None, None);
        for (key, value) in arguments.as_ref().map(Field::entries).transpose()?.unwrap_or_default()
        {
            without_placeholders(&value)?;
            match (name, key) {
                (_, "session") => session = Some(value.name()?),
                ("withTransaction", "callback") => callback = Some(value.each(Step::read)?),
                ("runCommand", "command") if value.value["configureFailPoint"].is_string() => {
                    fail_point = Some(FailPoint::read(&value)?);
                }
                _ => {}
            }
        }
        let ordered = arguments.as_ref().and_then(with_name_first);
        let (has_name_first, arguments) = (ordered.is_some(), ordered.or(arguments));
        Ok(Self { object, arguments, has_name_first, session, callback, fail_point, expectation })
    }
}

/// `arguments`, with the key that their `commandName` names moved to the front of their `command`.
fn with_name_first(arguments: &Field) -> Option<Field> {
    let mut ordered = arguments.value.clone();
    let (name, command) =
        (arguments.value["commandName"].as_str()?, ordered.get_mut("command")?.as_object_mut()?);
    let value = command.shift_remove(name)?;
    command.shift_insert(0, name.to_owned(), value);
    Some(Field::root(ordered, arguments.path.clone()))
}

type Reader = fn(&Object<'_>) -> Checked<Special>;

const SPECIALS: [(&str, Reader); 23] = [
    ("failPoint", |args| {
        // The specification has no such argument, but two of upstream's files give it.
        args.read("session", Field::name)?;
        Ok(Special::FailPoint { client: client(args)?, fail_point: fail_point(args)? })
    }),
    ("targetedFailPoint", |args| {
        let session = args.required("session")?.name()?;
        Ok(Special::TargetedFailPoint { session, fail_point: fail_point(args)? })
    }),
    ("createEntities", |args| {
        args.required("entities")?.one_or_more(Declaration::read).map(Special::CreateEntities)
    }),
    ("runOnThread", |args| {
        Ok(Special::RunOnThread {
            thread: args.required("thread")?.name()?,
            step: Arc::new(Step::read(&args.required("operation")?)?),
        })
    }),
    ("waitForThread", |args| args.required("thread")?.name().map(Special::WaitForThread)),
    ("wait", |args| args.required("ms")?.millis().map(Special::Wait)),
    ("waitForEvent", |args| {
        args.required("count")?.times()?;
        event_count(args).map(Assertion::EventsCome).map(Special::Assert)
    }),
    ("recordTopologyDescription", |args| {
        Ok(Special::Topology(TopologyStep::Record {
            client: client(args)?,
            id: args.required("id")?.name()?,
        }))
    }),
    ("assertTopologyType", |args| {
        Ok(Special::Topology(TopologyStep::AssertType {
            description: args.required("topologyDescription")?.name()?,
            expected: args.required("topologyType")?.one_of(&TOPOLOGY_TYPES)?,
        }))
    }),
    ("waitForPrimaryChange", |args| {
        Ok(Special::Topology(TopologyStep::WaitForPrimaryChange {
            client: client(args)?,
            prior: args.required("priorTopologyDescription")?.name()?,
            limit: args.read("timeoutMS", Field::millis)?.unwrap_or(WAIT_LIMIT),
        }))
    }),
    ("assertEventCount", |args| event_count(args).map(Assertion::EventsCame).map(Special::Assert)),
    ("assertNumberConnectionsCheckedOut", |args| {
        let connections = args.optional("connections");
        Ok(Special::Assert(Assertion::CheckedOut { client: client(args)?, connections }))
    }),
    ("assertSameLsidOnLastTwoCommands", |args| last_two_lsids(args, true)),
    ("assertDifferentLsidOnLastTwoCommands", |args| last_two_lsids(args, false)),
    ("assertSessionTransactionState", |args| {
        let state = args.required("state")?;
        state.choice(&TRANSACTION_STATES)?;
        session(args, SessionAssertion::Transaction(state))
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

fn client(args: &Object<'_>) -> Checked<Field> {
    args.required("client")?.name()
}

fn fail_point(args: &Object<'_>) -> Checked<FailPoint> {
    FailPoint::read(&without_placeholders(&args.required("failPoint")?)?)
}

fn event_count(args: &Object<'_>) -> Checked<EventCount> {
    let (event, count) = (ExpectedEvent::read(&args.required("event")?)?, args.required("count")?);
    count.parse::<usize>()?;
    Ok(EventCount { client: client(args)?, event, count })
}

fn last_two_lsids(args: &Object<'_>, same: bool) -> Checked<Special> {
    Ok(Special::Assert(Assertion::LastTwoLsids { client: client(args)?, same }))
}

fn session(args: &Object<'_>, assertion: SessionAssertion) -> Checked<Special> {
    Ok(Special::Assert(Assertion::Session {
        session: args.required("session")?.name()?,
        assertion,
    }))
}

fn collection(args: &Object<'_>, exists: bool) -> Checked<Special> {
    listed(args, json!({ "listCollections": 1, "nameOnly": true }), "collectionName", exists)
}

fn index(args: &Object<'_>, exists: bool) -> Checked<Special> {
    listed(
        args,
        json!({ "listIndexes": args.required("collectionName")?.text()? }),
        "indexName",
        exists,
    )
}

/// The assertion that the argument `key` is, or is not, among the names that `listing` gives.
fn listed(args: &Object<'_>, listing: Value, key: &'static str, exists: bool) -> Checked<Special> {
    let (database, name) = (args.required("databaseName")?.text()?, args.required(key)?.name()?);
    Ok(Special::Assert(Assertion::Exists { database, listing, name, exists }))
}
