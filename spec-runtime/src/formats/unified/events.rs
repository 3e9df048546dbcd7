//! Which of a client's events are observed, and what is expected of them.

use std::sync::Arc;

use serde_json::Value;

use super::UnifiedDriver;
use super::runner::Runner;
use crate::Event;
use crate::cmap::EventType;
use crate::driver::CommandStage;
use crate::failure::Checked;
use crate::fixture::{Field, Object};
use crate::matching::operators::{self, Entities};
use crate::matching::{Matcher, Policy};
use crate::run::{Logged, Surplus, Visibility};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Command(CommandStage),
    Pool(EventType),
}

/// Each event that can be expected, with the keys that its expectation may have.
const KINDS: [(&str, (Kind, &[&str])); 14] = [
    ("commandStartedEvent", (Kind::Command(CommandStage::Started), &["command"])),
    ("commandSucceededEvent", (Kind::Command(CommandStage::Succeeded), &["reply"])),
    ("commandFailedEvent", (Kind::Command(CommandStage::Failed), &[])),
    ("poolCreatedEvent", (Kind::Pool(EventType::PoolCreated), &[])),
    ("poolReadyEvent", (Kind::Pool(EventType::PoolReady), &[])),
    (
        "poolClearedEvent",
        (Kind::Pool(EventType::PoolCleared), &["hasServiceId", "interruptInUseConnections"]),
    ),
    ("poolClosedEvent", (Kind::Pool(EventType::PoolClosed), &[])),
    ("connectionCreatedEvent", (Kind::Pool(EventType::ConnectionCreated), &[])),
    ("connectionReadyEvent", (Kind::Pool(EventType::ConnectionReady), &[])),
    ("connectionClosedEvent", (Kind::Pool(EventType::ConnectionClosed), &["reason"])),
    ("connectionCheckOutStartedEvent", (Kind::Pool(EventType::CheckOutStarted), &[])),
    ("connectionCheckOutFailedEvent", (Kind::Pool(EventType::CheckOutFailed), &["reason"])),
    ("connectionCheckedOutEvent", (Kind::Pool(EventType::CheckedOut), &[])),
    ("connectionCheckedInEvent", (Kind::Pool(EventType::CheckedIn), &[])),
];

/// The further keys of every command event's expectation.
const COMMAND_KEYS: [&str; 4] =
    ["commandName", "databaseName", "hasServiceId", "hasServerConnectionId"];

/// These may be observed, to no effect: a case that expects one is ignored.
#[rustfmt::skip]
const SDAM_EVENTS: [&str; 7] = [
    "serverDescriptionChangedEvent", "serverHeartbeatStartedEvent", "serverHeartbeatSucceededEvent",
    "serverHeartbeatFailedEvent", "topologyDescriptionChangedEvent", "topologyOpeningEvent", "topologyClosedEvent",
];

#[rustfmt::skip]
const SENSITIVE_COMMANDS: [&str; 9] = [
    "authenticate", "saslstart", "saslcontinue", "getnonce", "createuser", "updateuser",
    "copydbgetnonce", "copydbsaslstart", "copydb",
];

impl Kind {
    fn event_name(self) -> &'static str {
        match self {
            Self::Command(stage) => stage.event_name(),
            Self::Pool(event_type) => event_type.name(),
        }
    }
}

/// What a client entity observes.
#[derive(Clone)]
pub(super) struct Observation {
    kinds: Vec<Kind>,
    ignored_commands: Vec<&'static str>,
    sees_sensitive_commands: bool,
}

impl Observation {
    pub(super) fn read(client: &Object<'_>) -> Checked<Self> {
        let kind = |name: &Field| {
            if SDAM_EVENTS.contains(&name.text()?) {
                Ok(None)
            } else {
                name.choice(&KINDS).map(|(kind, _)| Some(kind))
            }
        };
        Ok(Self {
            kinds: client.list("observeEvents", kind)?.into_iter().flatten().collect(),
            ignored_commands: client.list("ignoreCommandMonitoringEvents", Field::text)?,
            sees_sensitive_commands: client
                .read("observeSensitiveCommands", Field::parse)?
                .unwrap_or(false),
        })
    }

    pub(super) fn visibility(&self, event: &Event) -> Visibility {
        let is_observed = self.kinds.iter().any(|kind| kind.event_name() == event.name);
        let Some((_, name)) = event.as_command() else {
            return if is_observed { Visibility::Checked } else { Visibility::Hidden };
        };
        let is_passed_over = name == "configureFailPoint"
            || self.ignored_commands.contains(&name)
            || (!self.sees_sensitive_commands && is_sensitive(name, event));
        if is_observed && !is_passed_over { Visibility::Checked } else { Visibility::Ignored }
    }
}

/// A `hello` is sensitive only if it authenticates, which shows in the driver's having emptied it.
fn is_sensitive(name: &str, event: &Event) -> bool {
    let name = name.to_lowercase();
    let document =
        event.fields.get("command").or(event.fields.get("reply")).and_then(Value::as_object);
    let is_redacted = document.is_some_and(|document| {
        document.is_empty() || document.contains_key("speculativeAuthenticate")
    });
    SENSITIVE_COMMANDS.contains(&name.as_str())
        || (matches!(name.as_str(), "hello" | "ismaster") && is_redacted)
}

/// An expectation such as `{ commandStartedEvent: {…} }`.
pub(super) struct ExpectedEvent {
    field: Field,
    kind: Kind,
}

impl ExpectedEvent {
    pub(super) fn read(field: &Field) -> Checked<Self> {
        let (name, field) = field.only_entry()?;
        let (kind, keys) = field.key_choice(name, &KINDS)?;
        field.object(|fields| {
            fields.accept(keys);
            fields.accept(if matches!(kind, Kind::Command(_)) { &COMMAND_KEYS } else { &[] });
            Ok(())
        })?;
        Ok(Self { field: operators::validated(&field)?, kind })
    }

    pub(super) fn check(&self, entities: &Arc<dyn Entities>, event: &Event) -> Checked {
        if event.name != self.kind.event_name() {
            return Err(self.field.differs(
                format!("was expected, but the event is {}", event.name),
                event.to_value(),
            ));
        }
        let field = |name: &str| event.fields.get(name).filter(|value| !value.is_null());
        for (key, expected) in self.field.entries()? {
            let actual = match key {
                "hasServiceId" => Some(field("serviceId").is_some().into()),
                "hasServerConnectionId" => Some(
                    field("serverConnectionId")
                        .and_then(Value::as_i64)
                        .is_some_and(|id| id > 0)
                        .into(),
                ),
                _ => field(key).cloned(),
            };
            let actual =
                actual.ok_or_else(|| expected.differs("is not in the driver's event", None))?;
            let is_document = matches!(key, "command" | "reply");
            expected.check(
                &mut if is_document {
                    Matcher::with_entities(entities)
                } else {
                    Matcher::new(Policy::Exact)
                },
                &actual,
            )?;
        }
        Ok(())
    }
}

/// One element of `expectEvents`.
pub(super) struct ClientEvents {
    client: Field,
    of_commands: bool,
    events: Field,
    surplus: Surplus,
}

impl ClientEvents {
    pub(super) fn read(field: &Field) -> Checked<Self> {
        field.object(|expected| {
            let of_commands = expected
                .read("eventType", |kind| kind.choice(&[("command", true), ("cmap", false)]))?
                .unwrap_or(true);
            let events = expected.required("events")?;
            let is_stray =
                |event: &ExpectedEvent| matches!(event.kind, Kind::Command(_)) != of_commands;
            if let Some(stray) = events.each(ExpectedEvent::read)?.into_iter().find(is_stray) {
                return Err(stray.field.fail("is not of this list's `eventType`"));
            }
            let allows_extra = expected.read("ignoreExtraEvents", Field::parse)?.unwrap_or(false);
            let surplus = if allows_extra { Surplus::Allowed } else { Surplus::Forbidden };
            Ok(Self { client: expected.required("client")?, of_commands, events, surplus })
        })
    }
}

impl<D: UnifiedDriver> Runner<D> {
    /// A filter for the events of the client entity `name`, observed or not.
    pub(super) fn events_of(&self, name: &Field) -> Checked<impl Fn(&Logged) -> bool + use<D>> {
        let (id, first_event) = (name.text()?, self.entities.get(name)?.as_client(name)?.1);
        Ok(move |logged: &Logged| logged.source == Some(id) && logged.index >= first_event)
    }

    pub(super) fn check_events(
        &self,
        ClientEvents { client, of_commands, events, surplus }: &ClientEvents,
    ) -> Checked {
        let is_from_client = self.events_of(client)?;
        let select = |logged: &Logged| {
            is_from_client(logged) && logged.event.as_command().is_some() == *of_commands
        };
        self.scope.expect_events(events, select, *surplus, |expected, event| {
            ExpectedEvent::read(expected)?.check(&self.lookup(), event)
        })
    }
}
