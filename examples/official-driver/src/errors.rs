//! From the driver's errors to the ones that fixtures expect.

use bson::Document;
use mongodb::error::{
    BulkWriteError, Error as DriverError, ErrorKind, GridFsErrorKind, PartialBulkWriteResult,
    WriteConcernError, WriteFailure,
};
use serde_json::{Value, json};
use spec_runtime::Error;

use crate::results::{by_index, extended, summary_result, verbose_result};

/// How the driver words its refusal of what it has not implemented.
const NO_UNACKNOWLEDGED_WRITES: &str = "Unacknowledged write concerns are not supported";

/// Waits for one of the driver's actions.
pub(crate) fn wait<T>(
    action: impl IntoFuture<Output = mongodb::error::Result<T>>,
) -> Result<T, Error> {
    spec_runtime::block_on(action).map_err(spec_error)
}

pub(crate) fn spec_error(error: DriverError) -> Error {
    let cause = cause_of(&error);
    if matches!(&*cause.kind, ErrorKind::InvalidArgument { message, .. } if message == NO_UNACKNOWLEDGED_WRITES)
    {
        return Error::unsupported("w:0");
    }
    let reported = server_errors(cause);
    // These kinds print their `Debug` text, whose field names no fixture should be able to find.
    let message = match &*cause.kind {
        ErrorKind::Write(_) | ErrorKind::InsertMany(_) | ErrorKind::BulkWrite(_) => {
            reported.iter().map(|(.., message)| *message).collect::<Vec<_>>().join("; ")
        }
        kind => kind.to_string(),
    };
    let labels = error.labels().union(cause.labels());
    let mut spec = reported
        .iter()
        .fold(Error::new(message).with_labels(labels), |spec, (code, name, message)| {
            spec.with_server_error(*code, name, message)
        });
    if let Some(response) =
        cause.server_response().and_then(|reply| Document::try_from(&**reply).ok())
    {
        spec = spec.with_error_response(extended(response));
    }
    if let ErrorKind::BulkWrite(errors) = &*error.kind {
        let is_client_error = reported.is_empty() && !std::ptr::eq(cause, &error);
        spec = with_writes(spec, errors).with_is_client_error(is_client_error);
    }
    spec.with_source(error)
}

/// The error that `error` only carries: GridFS streams and bulk writes wrap theirs.
fn cause_of(error: &DriverError) -> &DriverError {
    let inner = match &*error.kind {
        ErrorKind::Io(io) => io.get_ref().and_then(|inner| inner.downcast_ref()),
        ErrorKind::GridFs(GridFsErrorKind::AbortError { original_error, delete_error, .. }) => {
            original_error.as_ref().or(Some(delete_error))
        }
        ErrorKind::BulkWrite(_) => source_of(error),
        _ => None,
    };
    inner.map_or(error, cause_of)
}

fn source_of(error: &DriverError) -> Option<&DriverError> {
    std::error::Error::source(error)?.downcast_ref::<Box<DriverError>>().map(AsRef::as_ref)
}

/// The code, its name and the message of each error that a server reported.
fn server_errors(error: &DriverError) -> Vec<(i32, &str, &str)> {
    fn concern(error: &WriteConcernError) -> (i32, &str, &str) {
        (error.code, &error.code_name, &error.message)
    }
    match &*error.kind {
        ErrorKind::Command(error) => vec![(error.code, &error.code_name, &error.message)],
        ErrorKind::Write(WriteFailure::WriteError(error)) => {
            vec![(error.code, error.code_name.as_deref().unwrap_or_default(), &error.message)]
        }
        ErrorKind::Write(WriteFailure::WriteConcernError(error)) => vec![concern(error)],
        ErrorKind::InsertMany(errors) => (errors.write_errors.iter().flatten())
            .map(|error| {
                (error.code, error.code_name.as_deref().unwrap_or_default(), &*error.message)
            })
            .chain(errors.write_concern_error.iter().map(concern))
            .collect(),
        // A refused login keeps the server's reply as its source.
        ErrorKind::Authentication { .. } => source_of(error).map_or_else(Vec::new, server_errors),
        _ => Vec::new(),
    }
}

/// Adds what a `clientBulkWrite` says of its single writes.
fn with_writes(spec: Error, errors: &BulkWriteError) -> Error {
    let described = |code: i32, message: &str, details: &Option<Document>| json!({ "code": code, "message": message, "details": details.clone().map(extended) });
    let writes = by_index(&errors.write_errors, |error| {
        described(error.code, &error.message, &error.details)
    });
    let concerns = errors
        .write_concern_errors
        .iter()
        .map(|error| described(error.code, &error.message, &error.details));
    let spec =
        spec.with("writeErrors", writes).with("writeConcernErrors", concerns.collect::<Value>());
    match &errors.partial_result {
        Some(PartialBulkWriteResult::Summary(result)) => spec.with_result(summary_result(result)),
        Some(PartialBulkWriteResult::Verbose(result)) => spec.with_result(verbose_result(result)),
        None => spec,
    }
}
