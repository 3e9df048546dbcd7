//! From the driver's results to the documents that fixtures match.

use std::collections::HashMap;

use bson::Bson;
use mongodb::results::{SummaryBulkWriteResult, UpdateResult, VerboseBulkWriteResult};
use serde::Serialize;
use serde_json::{Value, json};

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
