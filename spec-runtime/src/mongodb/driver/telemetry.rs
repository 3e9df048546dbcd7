//! Log messages and tracing spans, as events.

use serde_json::{Map, Value};

use super::event::Event;

/// The part of a driver that a log message comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LogComponent {
    /// Commands.
    Command,
    /// Server discovery and monitoring.
    Topology,
    /// Server selection.
    ServerSelection,
    /// Pools and their connections.
    Connection,
}

impl LogComponent {
    pub(crate) const NAMED: [(&str, Self); 4] = [
        ("command", Self::Command),
        ("topology", Self::Topology),
        ("serverSelection", Self::ServerSelection),
        ("connection", Self::Connection),
    ];
}

/// The severity of a log message, from the gravest down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[expect(missing_docs, reason = "the names are the specification's whole definition")]
pub enum LogLevel {
    Emergency,
    Alert,
    Critical,
    Error,
    Warning,
    Notice,
    Info,
    Debug,
    Trace,
}

impl LogLevel {
    pub(crate) const NAMED: [(&str, Self); 9] = [
        ("emergency", Self::Emergency),
        ("alert", Self::Alert),
        ("critical", Self::Critical),
        ("error", Self::Error),
        ("warning", Self::Warning),
        ("notice", Self::Notice),
        ("info", Self::Info),
        ("debug", Self::Debug),
        ("trace", Self::Trace),
    ];
}

impl Event {
    pub(crate) const LOG_MESSAGE: &str = "LogMessage";
    pub(crate) const SPAN: &str = "Span";

    /// The driver logged a message, whose text is `message` in `data`. If `data` has a `failure`,
    /// call [`failure_is_redacted`](Self::failure_is_redacted), since only the driver knows its form.
    pub fn log_message(component: LogComponent, level: LogLevel, data: Map<String, Value>) -> Self {
        Self::new(Self::LOG_MESSAGE)
            .set("component", LogComponent::NAMED[component as usize].0)
            .set("level", LogLevel::NAMED[level as usize].0)
            .set("data", data)
    }

    /// A tracing span ended. The ids need only be distinct within one client.
    pub fn span(name: &str, id: u64, parent: Option<u64>, attributes: Map<String, Value>) -> Self {
        Self::new(Self::SPAN)
            .set("name", name)
            .set("id", id)
            .set("parent", parent)
            .set("attributes", attributes)
    }

    /// The component and the level, if this event is a log message.
    pub(crate) fn as_log_message(&self) -> Option<(LogComponent, LogLevel)> {
        fn named<T: Copy>(all: &[(&str, T)], name: Option<&Value>) -> Option<T> {
            all.iter()
                .find(|(known, _)| name.is_some_and(|name| name == known))
                .map(|(_, value)| *value)
        }
        let field = |name| self.fields.get(name).filter(|_| self.name == Self::LOG_MESSAGE);
        named(&LogComponent::NAMED, field("component")).zip(named(&LogLevel::NAMED, field("level")))
    }
}
