//! Decides whether a case could tell a collection that was emptied from one that was made anew.
//!
//! The two differ in their history, their statistics and their record ids. A case is taken to be
//! able to tell, unless it keeps to operations, commands and stages that are known not to show those.

use serde_json::Value;

use super::read::{Action, Script, Step};

/// Set to anything but `0`, this has every collection dropped and made anew.
const FRESH_VARIABLE: &str = "SPEC_FRESH_COLLECTIONS";

/// The operations and commands that see only a collection's documents, options and indexes.
#[rustfmt::skip]
const BLIND_OPERATIONS: &[&str] = &[
    "abortTransaction", "aggregate", "bulkWrite", "clientBulkWrite", "close", "commitTransaction",
    "count", "countDocuments", "createFindCursor", "createIndex", "delete", "deleteByName", "deleteMany",
    "deleteOne", "distinct", "download", "downloadByName", "dropIndex", "dropIndexes", "endSession",
    "estimatedDocumentCount", "find", "findAndModify", "findOne", "findOneAndDelete",
    "findOneAndReplace", "findOneAndUpdate", "hello", "insert", "insertMany", "insertOne", "iterateOnce",
    "iterateUntilDocumentOrError", "listCollectionNames", "listDatabaseNames", "listIndexNames",
    "listIndexes", "ping", "replaceOne", "startTransaction", "update", "updateMany", "updateOne", "upload",
    "withTransaction",
];

/// The pipeline stages that see only documents.
#[rustfmt::skip]
const BLIND_STAGES: &[&str] = &[
    "$addFields", "$count", "$group", "$limit", "$match", "$merge", "$out", "$project", "$replaceRoot",
    "$replaceWith", "$set", "$skip", "$sort", "$unset", "$unwind",
];

/// The keys that ask for a record id, or for a read from an earlier time.
const TELLING_KEYS: &[&str] =
    &["$meta", "atClusterTime", "showRecordId", "snapshot", "snapshotTime"];

/// Whether `script` may be given collections that an earlier case used. `parts` are its JSON.
pub(super) fn is_safe(script: &Script, parts: [&Value; 2]) -> bool {
    let is_switched_off =
        std::env::var_os(FRESH_VARIABLE).is_some_and(|value| !value.is_empty() && value != "0");
    !is_switched_off
        && script.steps.iter().flat_map(Step::with_nested).all(is_blind)
        && !parts.into_iter().any(has_telling_part)
}

fn is_blind(step: &Step) -> bool {
    let Action::Call(call) = &step.action else { return true };
    let name = match (step.name, &call.arguments) {
        ("runCommand", Some(arguments)) => {
            arguments.value["commandName"].as_str().filter(|_| call.has_name_first)
        }
        (name, _) => Some(name),
    };
    name.is_some_and(|name| BLIND_OPERATIONS.contains(&name))
}

fn has_telling_part(value: &Value) -> bool {
    let is_blind_stage = |stage: &Value| {
        stage
            .as_object()
            .is_some_and(|stage| stage.keys().all(|name| BLIND_STAGES.contains(&name.as_str())))
    };
    match value {
        Value::Array(items) => items.iter().any(has_telling_part),
        Value::Object(entries) => entries.iter().any(|(key, value)| {
            let stages = value.as_array().filter(|_| key == "pipeline");
            TELLING_KEYS.contains(&key.as_str())
                || stages.is_some_and(|stages| !stages.iter().all(is_blind_stage))
                || has_telling_part(value)
        }),
        _ => false,
    }
}
