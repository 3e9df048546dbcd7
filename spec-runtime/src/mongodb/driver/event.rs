//! Events that a driver publishes.

#[cfg(feature = "server")]
use std::fmt;
use std::time::Duration;

use serde_json::{Map, Value};

/// Something that the driver published.
///
/// Pool events start from [`cmap::EventType::at`](crate::cmap::EventType::at).
#[derive(Clone, Debug)]
pub struct Event {
    pub(crate) name: &'static str,
    pub(crate) fields: Map<String, Value>,
}

impl Event {
    pub(crate) fn new(name: &'static str) -> Self {
        Self { name, fields: Map::new() }
    }

    /// Adds a field under the name that the specification gives it.
    #[must_use]
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.fields.insert(name.to_owned(), value.into());
        self
    }

    /// Adds the `connectionId`.
    #[must_use]
    pub fn connection_id(self, id: impl Into<u64>) -> Self {
        self.with("connectionId", id.into())
    }

    /// Adds the `duration`, which fixtures see in milliseconds.
    #[must_use]
    pub fn duration(self, duration: Duration) -> Self {
        self.with("duration", duration.as_micros() as f64 / 1000.0)
    }

    /// The event as the document that CMAP fixtures match.
    pub(crate) fn to_value(&self) -> Value {
        self.clone().with("type", self.name).fields.into()
    }
}

/// How far a command has got.
#[cfg(feature = "server")]
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum CommandStage {
    Started,
    Succeeded,
    Failed,
}

#[cfg(feature = "server")]
impl CommandStage {
    pub(crate) const ALL: [Self; 3] = [Self::Started, Self::Succeeded, Self::Failed];

    pub(crate) fn event_name(self) -> &'static str {
        match self {
            Self::Started => "CommandStarted",
            Self::Succeeded => "CommandSucceeded",
            Self::Failed => "CommandFailed",
        }
    }
}

/// Command events. Documents are canonical Extended JSON, so that BSON types survive. Add
/// `databaseName`, `serverConnectionId` and `serviceId` with [`with`](Self::with) where the
/// driver's event has them.
#[cfg(feature = "server")]
impl Event {
    /// A command was sent.
    pub fn command_started(command_name: &str, database_name: &str, command: Value) -> Self {
        Self::command(CommandStage::Started, command_name)
            .with("databaseName", database_name)
            .with("command", command)
    }

    /// A command succeeded.
    pub fn command_succeeded(command_name: &str, reply: Value) -> Self {
        Self::command(CommandStage::Succeeded, command_name).with("reply", reply)
    }

    /// A command failed.
    pub fn command_failed(command_name: &str, failure: impl fmt::Display) -> Self {
        Self::command(CommandStage::Failed, command_name).with("failure", failure.to_string())
    }

    fn command(stage: CommandStage, command_name: &str) -> Self {
        Self::new(stage.event_name()).with("commandName", command_name)
    }

    /// The stage and the command's name, if this is a command event.
    pub(crate) fn as_command(&self) -> Option<(CommandStage, &str)> {
        let stage = CommandStage::ALL.into_iter().find(|stage| stage.event_name() == self.name)?;
        Some((stage, self.fields.get("commandName")?.as_str()?))
    }
}
