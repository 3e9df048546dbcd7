//! Which of a client's events are observed, and what is expected of them.

use super::operand::expected_document;
use super::telemetry::surplus;
use crate::mongodb::driver::{
    CommandStage, Event, EventType, LogComponent, LogLevel, TopologyEventType,
};
use crate::mongodb::fixture::{Checked, Field, Object};
use crate::mongodb::formats::client::Telemetry;
use crate::mongodb::formats::selection::names::{SERVER_TYPES, TOPOLOGY_TYPES};
use crate::mongodb::run::Surplus;

/// An `eventType`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum EventClass {
    Command,
    Pool,
    Sdam,
}

impl EventClass {
    /// The class of an event that a fixture can expect.
    pub(crate) fn of(event: &Event) -> Option<Self> {
        EventKind::of(event).map(EventKind::class)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum EventKind {
    Command(CommandStage),
    Pool(EventType),
    Sdam(TopologyEventType),
}

impl EventKind {
    /// The kind of an event that a fixture can expect.
    pub(crate) fn of(event: &Event) -> Option<Self> {
        KINDS.iter().map(|(_, (kind, _))| *kind).find(|kind| kind.event_name() == event.name)
    }

    /// The name that its events have in the log.
    pub(crate) fn event_name(self) -> &'static str {
        match self {
            Self::Command(stage) => stage.event_name(),
            Self::Pool(event_type) => event_type.name(),
            Self::Sdam(event_type) => event_type.name(),
        }
    }

    pub(crate) fn class(self) -> EventClass {
        match self {
            Self::Command(_) => EventClass::Command,
            Self::Pool(_) => EventClass::Pool,
            Self::Sdam(_) => EventClass::Sdam,
        }
    }
}

/// Each event that can be expected, with the keys that its expectation may have.
const KINDS: [(&str, (EventKind, &[&str])); 21] = {
    use EventKind::{Command, Pool, Sdam};
    const DESCRIPTIONS: &[&str] = &["previousDescription", "newDescription"];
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
        (
            "serverDescriptionChangedEvent",
            (Sdam(TopologyEventType::ServerDescriptionChanged), DESCRIPTIONS),
        ),
        ("serverHeartbeatStartedEvent", (Sdam(TopologyEventType::HeartbeatStarted), &["awaited"])),
        (
            "serverHeartbeatSucceededEvent",
            (Sdam(TopologyEventType::HeartbeatSucceeded), &["awaited"]),
        ),
        ("serverHeartbeatFailedEvent", (Sdam(TopologyEventType::HeartbeatFailed), &["awaited"])),
        (
            "topologyDescriptionChangedEvent",
            (Sdam(TopologyEventType::TopologyDescriptionChanged), DESCRIPTIONS),
        ),
        ("topologyOpeningEvent", (Sdam(TopologyEventType::TopologyOpening), &[])),
        ("topologyClosedEvent", (Sdam(TopologyEventType::TopologyClosed), &[])),
    ]
};

/// The further keys of every command event's expectation.
const COMMAND_KEYS: [&str; 4] =
    ["commandName", "databaseName", "hasServiceId", "hasServerConnectionId"];

/// The events that a client entity observes.
#[derive(Clone)]
pub(crate) struct Observation {
    pub(crate) kinds: Vec<EventKind>,
    pub(crate) ignored_commands: Vec<&'static str>,
    pub(crate) sees_sensitive_commands: bool,
    /// The least severe level that is collected, for each component that is.
    pub(crate) log_levels: Vec<(LogComponent, LogLevel)>,
    pub(crate) telemetry: Telemetry,
}

impl Observation {
    pub(super) fn read(client: &Object<'_>) -> Checked<Self> {
        let level = |(component, level): &(&str, Field)| {
            Ok((
                level.key_choice(component, &LogComponent::NAMED)?,
                level.choice(&LogLevel::NAMED)?,
            ))
        };
        let log_levels =
            client.read("observeLogMessages", |levels| match &levels.entries()?[..] {
                [] => Err(levels.invalid("names no component; add one, or remove it")),
                entries => entries.iter().map(level).collect(),
            })?;
        let tracing = client.read("observeTracingMessages", |options| {
            options.object(|options| options.read("enableCommandPayload", Field::flag))
        })?;
        Ok(Self {
            telemetry: Telemetry {
                logs: log_levels.is_some(),
                spans: tracing.is_some(),
                command_payload: tracing == Some(Some(true)),
            },
            log_levels: log_levels.unwrap_or_default(),
            kinds: client.one_or_more("observeEvents", |name| Ok(name.choice(&KINDS)?.0))?,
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
                    "previousDescription" | "newDescription" => {
                        let is_server =
                            kind == EventKind::Sdam(TopologyEventType::ServerDescriptionChanged);
                        let known_type = |name: &Field| match is_server {
                            true => name.one_of(&SERVER_TYPES),
                            false => name.one_of(&TOPOLOGY_TYPES),
                        };
                        value.object(|description| description.read("type", known_type).map(drop))
                    }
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
        let classes = [
            ("command", EventClass::Command),
            ("cmap", EventClass::Pool),
            ("sdam", EventClass::Sdam),
        ];
        field.object(|expected| {
            let class = expected
                .read("eventType", |class| class.choice(&classes))?
                .unwrap_or(EventClass::Command);
            let events = expected.required("events")?;
            let listed = events.each(ExpectedEvent::read)?;
            if let Some(stray) = listed.iter().find(|event| event.kind.class() != class) {
                return Err(stray.field.invalid("is not of this list's `eventType`"));
            }
            let surplus = surplus(expected, "ignoreExtraEvents", &events)?;
            Ok(Self { client: expected.required("client")?.name()?, class, events, surplus })
        })
    }
}
