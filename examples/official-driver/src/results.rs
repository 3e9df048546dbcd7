//! From the driver's results and errors to the documents that fixtures match.

use std::collections::HashMap;

use bson::{Bson, Document};
use mongodb::error::{
    ErrorKind, PartialBulkWriteResult, WriteConcernError, WriteError, WriteFailure,
};
use mongodb::results::{SummaryBulkWriteResult, UpdateResult, VerboseBulkWriteResult};
use serde::Serialize;
use serde_json::{Value, json};
use spec_runtime::Error;

/// `value` as canonical Extended JSON, which keeps its BSON type.
pub(crate) fn extended(value: impl Into<Bson>) -> Value {
    value.into().into_canonical_extjson()
}

/// One of the driver's result types, which serialise with the specification's names.
pub(crate) fn serialized(result: &impl Serialize) -> Value {
    extended(bson::serialize_to_bson(result).expect("the driver's results are valid BSON"))
}

/// The driver has an `upserted_id` only, which is there exactly when one document was upserted.
pub(crate) fn update_result(result: &UpdateResult) -> Value {
    let mut document = update_counts(result);
    document["upsertedCount"] = u8::from(result.upserted_id.is_some()).into();
    document
}

fn update_counts(result: &UpdateResult) -> Value {
    let mut document =
        json!({ "matchedCount": result.matched_count, "modifiedCount": result.modified_count });
    if let Some(id) = &result.upserted_id {
        document["upsertedId"] = extended(id);
    }
    document
}

pub(crate) fn summary_result(result: &SummaryBulkWriteResult) -> Value {
    json!({
        "insertedCount": result.inserted_count,
        "upsertedCount": result.upserted_count,
        "matchedCount": result.matched_count,
        "modifiedCount": result.modified_count,
        "deletedCount": result.deleted_count,
    })
}

pub(crate) fn verbose_result(result: &VerboseBulkWriteResult) -> Value {
    let mut document = summary_result(&result.summary);
    document["insertResults"] = by_index(&result.insert_results, serialized);
    document["updateResults"] = by_index(&result.update_results, update_counts);
    document["deleteResults"] = by_index(&result.delete_results, serialized);
    document
}

/// A document with a key for the index of each write.
pub(crate) fn by_index<T>(results: &HashMap<usize, T>, convert: impl Fn(&T) -> Value) -> Value {
    results.iter().map(|(index, result)| (index.to_string(), convert(result))).collect()
}

pub(crate) fn spec_error(error: mongodb::error::Error) -> Error {
    let mut spec = Error::new(&error.kind).with_labels(error.labels());
    if let Some(response) =
        error.server_response().and_then(|response| Document::try_from(&**response).ok())
    {
        spec = spec.with("errorResponse", extended(response));
    }
    let with_write = |spec: Error, WriteError { code, code_name, message, .. }: &WriteError| {
        spec.with_server_error(*code, code_name.as_deref().unwrap_or_default(), message)
    };
    let with_concern = |spec: Error, error: &WriteConcernError| {
        spec.with_server_error(error.code, &error.code_name, &error.message)
    };
    let spec = match &*error.kind {
        ErrorKind::Command(error) => {
            spec.with_server_error(error.code, &error.code_name, &error.message)
        }
        ErrorKind::Write(WriteFailure::WriteError(error)) => with_write(spec, error),
        ErrorKind::Write(WriteFailure::WriteConcernError(error)) => with_concern(spec, error),
        ErrorKind::InsertMany(errors) => {
            let spec = errors.write_errors.iter().flatten().fold(spec, |spec, error| {
                spec.with_server_error(
                    error.code,
                    error.code_name.as_deref().unwrap_or_default(),
                    &error.message,
                )
            });
            errors.write_concern_error.iter().fold(spec, with_concern)
        }
        ErrorKind::BulkWrite(errors) => {
            let described = |code: i32, message: &str, details: &Option<Document>| json!({ "code": code, "message": message, "details": details.clone().map(extended) });
            let writes = by_index(&errors.write_errors, |error| {
                described(error.code, &error.message, &error.details)
            });
            let concerns = errors
                .write_concern_errors
                .iter()
                .map(|error| described(error.code, &error.message, &error.details));
            let spec = spec
                .with("writeErrors", writes)
                .with("writeConcernErrors", concerns.collect::<Value>());
            let spec = match &errors.partial_result {
                Some(PartialBulkWriteResult::Summary(result)) => {
                    spec.with("result", summary_result(result))
                }
                Some(PartialBulkWriteResult::Verbose(result)) => {
                    spec.with("result", verbose_result(result))
                }
                None => spec,
            };
            errors
                .write_concern_errors
                .iter()
                .fold(errors.write_errors.values().fold(spec, with_write), with_concern)
        }
        _ => spec,
    };
    spec.with_source(error)
}

/// Waits for one of the driver's actions.
pub(crate) fn wait<T>(
    action: impl IntoFuture<Output = mongodb::error::Result<T>>,
) -> Result<T, Error> {
    spec_runtime::block_on(action).map_err(spec_error)
}
