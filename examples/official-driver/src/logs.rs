//! The driver's log messages.
//!
//! A `tracing` subscriber serves the whole process, while cases run side by side. So each message
//! is routed by its `topologyId`, which a client reveals only in its first SDAM event. Messages
//! that come before that are held back.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, Weak};

use bson::oid::ObjectId;
use serde_json::{Map, Value};
use spec_runtime::unified::{LogComponent, LogLevel};
use spec_runtime::{Error, Event, Events};
use tracing::field::{Field, Visit};
use tracing::subscriber::{Interest, Subscriber};
use tracing::{Level, Metadata, span};

static ROUTES: Mutex<Routes> = Mutex::new(Routes { listeners: Vec::new(), held: BTreeMap::new() });

struct Routes {
    /// Each listener, with its topology's id once that is known.
    listeners: Vec<(Weak<Listener>, Option<String>)>,
    held: BTreeMap<String, Vec<Event>>,
}

fn routes() -> MutexGuard<'static, Routes> {
    let mut routes = ROUTES.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    routes.listeners.retain(|(listener, _)| listener.strong_count() > 0);
    routes
}

/// Passes on one client's messages, until it is dropped.
pub(crate) struct Listener(Events);

impl Listener {
    pub(crate) fn new(events: &Events) -> Result<Arc<Self>, Error> {
        static IS_INSTALLED: LazyLock<bool> =
            LazyLock::new(|| tracing::subscriber::set_global_default(Router).is_ok());
        if !*IS_INSTALLED {
            return Err(Error::unsupported(
                "reporting logs while the process has another `tracing` subscriber",
            ));
        }
        let listener = Arc::new(Self(events.clone()));
        routes().listeners.push((Arc::downgrade(&listener), None));
        Ok(listener)
    }

    pub(crate) fn claim(self: &Arc<Self>, topology: ObjectId) {
        let mut routes = routes();
        for (_, id) in routes
            .listeners
            .iter_mut()
            .filter(|(listener, _)| listener.ptr_eq(&Arc::downgrade(self)))
        {
            *id = Some(topology.to_hex());
        }
        routes
            .held
            .remove(&topology.to_hex())
            .into_iter()
            .flatten()
            .for_each(|event| self.0.record(event));
        if routes.listeners.iter().all(|(_, id)| id.is_some()) {
            routes.held.clear();
        }
    }
}

struct Router;

fn component(metadata: &Metadata<'_>) -> Option<LogComponent> {
    match metadata.target() {
        "mongodb::command" => Some(LogComponent::Command),
        "mongodb::topology" => Some(LogComponent::Topology),
        "mongodb::server_selection" => Some(LogComponent::ServerSelection),
        "mongodb::connection" => Some(LogComponent::Connection),
        _ => None,
    }
}

impl Subscriber for Router {
    fn register_callsite(&self, metadata: &'static Metadata<'static>) -> Interest {
        if component(metadata).is_some() { Interest::sometimes() } else { Interest::never() }
    }

    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        component(metadata).is_some() && !routes().listeners.is_empty()
    }

    fn event(&self, message: &tracing::Event<'_>) {
        let mut data = Data(Map::new());
        message.record(&mut data);
        let (Some(component), Some(Value::String(topology))) =
            (component(message.metadata()), data.0.get("topologyId").cloned())
        else {
            return;
        };
        let level = match *message.metadata().level() {
            Level::ERROR => LogLevel::Error,
            Level::WARN => LogLevel::Warning,
            Level::INFO => LogLevel::Info,
            Level::DEBUG => LogLevel::Debug,
            _ => LogLevel::Trace,
        };
        let is_redacted = data.0.get("failure").and_then(Value::as_str).map(is_redacted);
        let event = Event::log_message(component, level, data.0).failure_is_redacted(is_redacted);
        let mut routes = routes();
        match routes.listeners.iter().find(|(_, id)| id.as_ref() == Some(&topology)) {
            Some((listener, _)) => {
                listener.upgrade().into_iter().for_each(|listener| listener.0.record(event.clone()))
            }
            None if routes.listeners.iter().any(|(_, id)| id.is_none()) => {
                routes.held.entry(topology).or_default().push(event)
            }
            None => {}
        }
    }

    // The driver makes no `tracing` spans.
    fn new_span(&self, _: &span::Attributes<'_>) -> span::Id {
        span::Id::from_u64(1)
    }

    fn record(&self, _: &span::Id, _: &span::Record<'_>) {}

    fn record_follows_from(&self, _: &span::Id, _: &span::Id) {}

    fn enter(&self, _: &span::Id) {}

    fn exit(&self, _: &span::Id) {}
}

/// To redact an error, the driver puts a word in the place of the server's message, and a marker in
/// the place of its reply.
fn is_redacted(failure: &str) -> bool {
    let (error, reply) = failure.split_once(", server response: ").unzip();
    error.unwrap_or(failure).contains("): REDACTED, labels: ")
        && reply.is_none_or(|reply| reply == r#"{"redacted":true}"#)
}

struct Data(Map<String, Value>);

impl Data {
    fn set(&mut self, field: &Field, value: impl Into<Value>) {
        self.0.insert(field.name().to_owned(), value.into());
    }
}

impl Visit for Data {
    fn record_debug(&mut self, field: &Field, value: &dyn fmt::Debug) {
        self.set(field, format!("{value:?}"));
    }

    fn record_str(&mut self, field: &Field, value: &str) {
        self.set(field, value);
    }

    fn record_bool(&mut self, field: &Field, value: bool) {
        self.set(field, value);
    }

    fn record_f64(&mut self, field: &Field, value: f64) {
        self.set(field, value);
    }

    fn record_i64(&mut self, field: &Field, value: i64) {
        self.set(field, value);
    }

    fn record_u64(&mut self, field: &Field, value: u64) {
        self.set(field, value);
    }

    fn record_u128(&mut self, field: &Field, value: u128) {
        self.set(field, serde_json::Number::from_u128(value));
    }
}
