//! Which of a client's events are observed, and what is expected of them.

use super::operand::expected_document;
use crate::driver::{CommandStage, EventType};
use crate::fixture::{Checked, Field, Object};
use crate::run::Surplus;

/// An `eventType`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum EventClass {
    Command,
    Pool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum EventKind {
    Command(CommandStage),
    Pool(EventType),
}

impl EventKind {
    /// The name that its events have in the log.
    pub(crate) fn event_name(self) -> &'static str {
        match self {
            Self::Command(stage) => stage.event_name(),
            Self::Pool(event_type) => event_type.name(),
        }
    }

    pub(crate) fn class(self) -> EventClass {
        match self {
            Self::Command(_) => EventClass::Command,
            Self::Pool(_) => EventClass::Pool,
        }
    }
}

/// Each event that can be expected, with the keys that its expectation may have.
const KINDS: [(&str, (EventKind, &[&str])); 14] = {
    use EventKind::{Command, Pool};
    [
        ("commandStartedEvent", (Command(CommandStage::Started), &["command"])),
        ("commandSucceededEvent", (Command(CommandStage::Succeeded), &["reply"])),
        ("commandFailedEvent", (Command(CommandStage::Failed), &[])),
        ("poolCreatedEvent", (Pool(EventType::PoolCreated), &[])),
        ("poolReadyEvent", (Pool(EventType::PoolReady), &[])),
        (
            "poolClearedEvent",
            (Pool(EventType::PoolCleared), &["hasServiceId", "interruptInUseConnections"]),
        ),
        ("poolClosedEvent", (Pool(EventType::PoolClosed), &[])),
        ("connectionCreatedEvent", (Pool(EventType::ConnectionCreated), &[])),
        ("connectionReadyEvent", (Pool(EventType::ConnectionReady), &[])),
        ("connectionClosedEvent", (Pool(EventType::ConnectionClosed), &["reason"])),
        ("connectionCheckOutStartedEvent", (Pool(EventType::CheckOutStarted), &[])),
        ("connectionCheckOutFailedEvent", (Pool(EventType::CheckOutFailed), &["reason"])),
        ("connectionCheckedOutEvent", (Pool(EventType::CheckedOut), &[])),
        ("connectionCheckedInEvent", (Pool(EventType::CheckedIn), &[])),
    ]
};

/// The further keys of every command event's expectation.
const COMMAND_KEYS: [&str; 4] =
    ["commandName", "databaseName", "hasServiceId", "hasServerConnectionId"];

/// These may be observed, to no effect: a case that expects one is ignored.
#[rustfmt::skip]
const SDAM_EVENTS: [&str; 7] = [
    "serverDescriptionChangedEvent", "serverHeartbeatStartedEvent", "serverHeartbeatSucceededEvent",
    "serverHeartbeatFailedEvent", "topologyDescriptionChangedEvent", "topologyOpeningEvent", "topologyClosedEvent",
];

const LOG_COMPONENTS: [&str; 4] = ["command", "topology", "serverSelection", "connection"];
const LOG_LEVELS: [&str; 9] =
    ["emergency", "alert", "critical", "error", "warning", "notice", "info", "debug", "trace"];

/// What a client entity observes.
#[derive(Clone)]
pub(crate) struct Observation {
    pub(crate) kinds: Vec<EventKind>,
    pub(crate) ignored_commands: Vec<&'static str>,
    pub(crate) sees_sensitive_commands: bool,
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
        // These only say what to collect. A case that expects any of it is ignored.
        client.read("observeLogMessages", |levels| {
            if levels.map()?.is_empty() {
                return Err(levels.fail("names no component; add one, or remove it"));
            }
            levels.object(|levels| {
                let level = |level: &Field| level.choice(&LOG_LEVELS.map(|name| (name, ())));
                LOG_COMPONENTS
                    .iter()
                    .try_for_each(|component| levels.read(component, level).map(drop))
            })
        })?;
        client.read("observeTracingMessages", |options| {
            options.object(|options| options.read("enableCommandPayload", Field::flag))
        })?;
        Ok(Self {
            kinds: client.one_or_more("observeEvents", kind)?.into_iter().flatten().collect(),
            ignored_commands: client.one_or_more("ignoreCommandMonitoringEvents", Field::text)?,
            sees_sensitive_commands: client
                .read("observeSensitiveCommands", Field::flag)?
                .unwrap_or(false),
        })
    }

    pub(crate) fn includes(&self, class: EventClass) -> bool {
        self.kinds.iter().any(|kind| kind.class() == class)
    }
}

/// An expectation such as `{ commandStartedEvent: {…} }`.
pub(crate) struct ExpectedEvent {
    /// The fixture's name for its kind.
    pub(crate) name: &'static str,
    pub(crate) kind: EventKind,
    /// The object under that name.
    pub(crate) field: Field,
}

impl ExpectedEvent {
    pub(crate) fn read(field: &Field) -> Checked<Self> {
        let (name, field) = field.only_entry()?;
        let (kind, keys) = field.key_choice(name, &KINDS)?;
        let shared: &[&str] = if kind.class() == EventClass::Command { &COMMAND_KEYS } else { &[] };
        field.object(|fields| {
            keys.iter().chain(shared).try_for_each(|&key| {
                let read = |value: &Field| match key {
                    "command" | "reply" => expected_document(value).map(drop),
                    "commandName" | "databaseName" | "reason" => value.text().map(drop),
                    _ => value.flag().map(drop),
                };
                fields.read(key, read).map(drop)
            })
        })?;
        Ok(Self { name, kind, field })
    }
}

/// One element of `expectEvents`.
pub(crate) struct ClientEvents {
    pub(crate) client: Field,
    pub(crate) class: EventClass,
    pub(crate) events: Field,
    pub(crate) surplus: Surplus,
}

impl ClientEvents {
    pub(super) fn read(field: &Field) -> Checked<Self> {
        let classes = [("command", EventClass::Command), ("cmap", EventClass::Pool)];
        field.object(|expected| {
            let class = expected
                .read("eventType", |class| class.choice(&classes))?
                .unwrap_or(EventClass::Command);
            let events = expected.required("events")?;
            let listed = events.each(ExpectedEvent::read)?;
            if let Some(stray) = listed.iter().find(|event| event.kind.class() != class) {
                return Err(stray.field.fail("is not of this list's `eventType`"));
            }
            let surplus = match expected.read("ignoreExtraEvents", Field::flag)? {
                Some(true) if listed.is_empty() => {
                    return Err(
                        events.fail("is empty and extra events are ignored, so it checks nothing")
                    );
                }
                Some(true) => Surplus::Allowed,
                Some(false) | None => Surplus::Forbidden,
            };
            Ok(Self { client: expected.required("client")?.name()?, class, events, surplus })
        })
    }
}
