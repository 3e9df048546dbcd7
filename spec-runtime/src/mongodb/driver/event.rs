//! Events that a driver publishes.

#[cfg(feature = "server")]
use std::fmt;
use std::time::Duration;

use serde_json::{Map, Value};

use super::fields::fields;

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

    pub(crate) fn set(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.fields.insert(name.to_owned(), value.into());
        self
    }

    /// Adds the `connectionId`.
    #[must_use]
    pub fn connection_id(self, id: impl Into<u64>) -> Self {
        self.set("connectionId", id.into())
    }

    /// Adds the `duration`, which fixtures see in milliseconds.
    #[must_use]
    pub fn duration(self, duration: Duration) -> Self {
        self.set("duration", duration.as_micros() as f64 / 1000.0)
    }

    /// The event as the document that CMAP fixtures match.
    pub(crate) fn to_value(&self) -> Value {
        self.clone().set("type", self.name).fields.into()
    }
}

fields!(Event {
    /// Adds the `address` of the server that the event is about.
    address(&str) => "address",
    /// Adds the `options` of a pool that was created.
    options(Value) => "options",
    /// Adds the `reason` why a connection was closed or a check-out failed, such as `stale`.
    reason(&str) => "reason",
    /// Says whether the clearing of a pool interrupted the connections that were in use.
    interrupt_in_use_connections(bool) => "interruptInUseConnections",
    /// Adds the `databaseName` of a command that succeeded or failed.
    database_name(&str) => "databaseName",
    /// Adds the server's own id for a command's connection, if it gave one.
    server_connection_id(Option<i64>) => "serverConnectionId",
    /// Adds the `serviceId` of the router behind a load balancer, as Extended JSON, if there is one.
    service_id(Option<Value>) => "serviceId",
    /// Says whether a heartbeat waited for the server to change.
    awaited(bool) => "awaited",
    /// Adds the description of a server or a topology before it changed.
    previous_description(Value) => "previousDescription",
    /// Adds the description after it changed.
    new_description(Value) => "newDescription",
    /// Says whether the `failure` of a log message is redacted, if it has one.
    failure_is_redacted(Option<bool>) => "failureIsRedacted",
} besides &["command", "commandName", "connection", "connectionId", "duration", "failure", "pool", "reply", "topologyId"]);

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

/// Command events. Documents are canonical Extended JSON, so that BSON types survive. Add the
/// [database's name](Self::database_name), the [server's id for the connection](Self::server_connection_id)
/// and the [service id](Self::service_id) where the driver's event has them.
#[cfg(feature = "server")]
impl Event {
    /// A command was sent.
    pub fn command_started(command_name: &str, database_name: &str, command: Value) -> Self {
        Self::command(CommandStage::Started, command_name)
            .set("databaseName", database_name)
            .set("command", command)
    }

    /// A command succeeded.
    pub fn command_succeeded(command_name: &str, reply: Value) -> Self {
        Self::command(CommandStage::Succeeded, command_name).set("reply", reply)
    }

    /// A command failed.
    pub fn command_failed(command_name: &str, failure: impl fmt::Display) -> Self {
        Self::command(CommandStage::Failed, command_name).set("failure", failure.to_string())
    }

    fn command(stage: CommandStage, command_name: &str) -> Self {
        Self::new(stage.event_name()).set("commandName", command_name)
    }

    /// The stage and the command's name, if this is a command event.
    pub(crate) fn as_command(&self) -> Option<(CommandStage, &str)> {
        let stage = CommandStage::ALL.into_iter().find(|stage| stage.event_name() == self.name)?;
        Some((stage, self.fields.get("commandName")?.as_str()?))
    }
}
