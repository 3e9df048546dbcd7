//! A driver's error, in the terms that fixtures use.

use std::any::Any;
use std::fmt;

use serde_json::{Map, Value};
use spec_core::PathStep;

use super::fields::fields;
use crate::mongodb::fixture::{Failure, Field, Kind};

/// An error that the driver raised, or the adapter's word that it cannot do what was asked.
///
/// There is no `From` conversion, on purpose: a stray `?` must not turn a fault of the adapter into
/// the error that a fixture expects.
#[derive(Debug)]
pub struct Error(pub(crate) Box<Details>);

#[derive(Debug, Default)]
pub(crate) struct Details {
    pub(crate) message: String,
    pub(crate) is_unsupported: bool,
    /// What is unsupported, if `message` has words of ours.
    lack: Option<Lack>,
    /// The fields that a fixture's `error` is matched against.
    pub(crate) fields: Map<String, Value>,
    /// Each error that a server reported.
    pub(crate) server_errors: Vec<ServerError>,
    source: Option<Box<dyn Any + Send + Sync>>,
}

/// The name by which a pin knows what is unsupported.
#[derive(Debug)]
pub(crate) enum Lack {
    /// An operation, or a method of the adapter.
    Whole(String),
    /// One use of an argument, whose operation is added to it.
    Argument(String),
}

#[derive(Debug)]
pub(crate) struct ServerError {
    pub(crate) code: i32,
    pub(crate) name: String,
    pub(crate) message: String,
}

impl Error {
    /// An error that the driver raised.
    pub fn new(message: impl fmt::Display) -> Self {
        Self(Box::new(Details { message: message.to_string(), ..Details::default() }))
    }

    /// Something that the driver or its adapter cannot do, worded to follow "does not support".
    /// It fails the case, even one that expects an error.
    pub fn unsupported(what: impl fmt::Display) -> Self {
        let mut error = Self::new(what);
        error.0.is_unsupported = true;
        error
    }

    /// As [`unsupported`](Self::unsupported), when the words in `what` are ours.
    pub(crate) fn lacking(lack: Lack, what: impl fmt::Display) -> Self {
        let mut error = Self::unsupported(what);
        error.0.lack = Some(lack);
        error
    }

    /// An adapter has left its `method` as the trait has it.
    #[cfg(any(feature = "unified", feature = "read-write-concern"))]
    pub(crate) fn no_method(method: &str, what: &str) -> Self {
        Self::lacking(Lack::Whole(format!("{method}()")), what)
    }

    /// An operation that the adapter does not have. The failure shows the line to add.
    pub fn unknown_operation(name: &str) -> Self {
        Self::lacking(
            Lack::Whole(name.to_owned()),
            format!(
                "the operation `{name}`\n\
             to ignore every case that uses it, add to the attribute: skip_operations({name:?} = \"reason\")"
            ),
        )
    }

    fn set(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.0.fields.insert(name.to_owned(), value.into());
        self
    }

    /// Adds an error that a server reported; a bulk write may have several. Without any, this is
    /// a client error. For `clientBulkWrite`, give the top-level error alone.
    #[must_use]
    pub fn with_server_error(mut self, code: i32, code_name: &str, message: &str) -> Self {
        self.0.server_errors.push(ServerError {
            code,
            name: code_name.to_owned(),
            message: message.to_owned(),
        });
        self
    }

    /// Sets the error's labels.
    #[must_use]
    pub fn with_labels(self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.set("errorLabels", labels.into_iter().map(Into::<String>::into).collect::<Value>())
    }

    /// Keeps the driver's own error, for an adapter that must hand it back to the driver.
    #[must_use]
    pub fn with_source(mut self, source: impl Any + Send + Sync) -> Self {
        self.0.source = Some(Box::new(source));
        self
    }

    /// The error that [`with_source`](Self::with_source) kept, if it is a `T`.
    pub fn downcast_source<T: Any>(&self) -> Option<&T> {
        self.0.source.as_ref()?.downcast_ref()
    }

    #[cfg(feature = "unified")]
    pub(crate) fn has_label(&self, label: &str) -> bool {
        let labels = self.0.fields.get("errorLabels").and_then(Value::as_array);
        labels.is_some_and(|labels| labels.iter().any(|own| own == label))
    }

    /// The error as the document that fixtures match.
    pub(crate) fn to_value(&self) -> Value {
        let mut fields = Map::from_iter([("message".to_owned(), self.0.message.clone().into())]);
        if let Some(ServerError { code, name, .. }) = self.0.server_errors.first() {
            fields.extend([
                ("code".to_owned(), (*code).into()),
                ("codeName".to_owned(), name.clone().into()),
            ]);
        }
        fields.extend(self.0.fields.clone());
        fields.into()
    }

    /// The error, if it is the driver's own and so one that a fixture may expect from `step`.
    pub(crate) fn raised_by(self, step: &Field) -> Result<Self, Failure> {
        if self.0.is_unsupported { Err(self.unexpected(step)) } else { Ok(self) }
    }

    /// The failure of a case in which `step` should not have failed.
    pub(crate) fn unexpected(&self, step: &Field) -> Failure {
        let mut lines = self.0.message.lines();
        let first = lines.next().unwrap_or_default();
        if self.0.is_unsupported {
            let lack = match &self.0.lack {
                None => self.0.message.clone(),
                Some(Lack::Whole(name)) => name.clone(),
                Some(Lack::Argument(argument)) => format!("{}.{argument}", owner(step)),
            };
            let problem = format!("cannot run: the driver does not support {first}");
            return lines.fold(step.unsupported(lack, problem), Failure::note);
        }
        let mut failure = step
            .fail(Kind::Error, format!("failed: {first}"))
            .comparing("no error".into(), Some(self.to_value()));
        let operation = step.value["name"].as_str().map(|name| format!("`{name}`"));
        failure.summary = match (self.0.server_errors.first(), operation) {
            (Some(ServerError { code, name, .. }), operation) => {
                let name = if name.is_empty() { String::new() } else { format!(" ({name})") };
                Some(format!(
                    "{} failed with the code {code}{name}",
                    operation.as_deref().unwrap_or("an operation")
                ))
            }
            (None, Some(operation)) if first.is_empty() => {
                Some(format!("{operation} failed with no message"))
            }
            (None, operation) => operation.map(|operation| format!("{operation} failed: {first}")),
        };
        failure
    }
}

/// The operation that `step` is, or else the key that it is under, such as `client`.
fn owner(step: &Field) -> &str {
    let key = match step.path.steps().last() {
        Some(PathStep::Key(key)) => key,
        _ => "",
    };
    step.value["name"].as_str().unwrap_or(key)
}

fields!(Error {
    /// Sets a pool error's `type`, such as `PoolClosedError`.
    with_type(&str) => "type",
    /// Sets the `address` of the pool that raised the error.
    with_address(&str) => "address",
    /// Sets the `code` of an error that no server reported, as the draft of CMAP has.
    with_code(i32) => "code",
    /// Says whether the client raised the error itself. By default it did, unless a server reported one.
    with_is_client_error(bool) => "isClientError",
    /// Says whether the operation ran out of time.
    with_is_timeout_error(bool) => "isTimeoutError",
    /// Sets the server's whole reply, as Extended JSON.
    with_error_response(Value) => "errorResponse",
    /// Sets the result of the part of a bulk write that succeeded.
    with_result(Value) => "result",
    /// Sets the errors of a client's bulk write, by the index of each write.
    with_write_errors(Map<String, Value>) => "writeErrors",
    /// Sets the write concern errors of a client's bulk write.
    with_write_concern_errors(Vec<Value>) => "writeConcernErrors",
} besides &["codeName", "connectionId", "errorLabels", "id", "message"]);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}
