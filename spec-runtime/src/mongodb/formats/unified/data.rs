//! Loads `initialData`, and checks `outcome`.

use serde_json::json;

use super::read::CollectionData;
use crate::mongodb::fixture::{Checked, Field};
use crate::mongodb::matching::Matcher;
use crate::mongodb::server::Server;

/// Makes a collection of `initialData` anew. To empty it would be quicker, but would keep its history,
/// its plan cache and whatever else the last case, or a wrong driver, did to it.
pub(super) fn load(server: &Server, data: &CollectionData) -> Checked {
    let CollectionData { field, database, collection, create_options, documents } = data;
    // Queryable encryption keeps its state in two more collections.
    let names = ["esc", "ecoc"].map(|suffix| format!("enxcol_.{collection}.{suffix}"));
    let listing =
        json!({ "listCollections": 1, "nameOnly": true, "filter": { "name": { "$in": names } } });
    for found in server.documents(field, database, listing)? {
        server.drop_collection(field, database, found["name"].as_str().unwrap_or_default())?;
    }
    let documents = documents.each(Field::map)?;
    server.reset_collection(field, (database, collection), *create_options, &documents)
}

/// Drops a collection of the `outcome` that `initial` will not reset, so that what an earlier case
/// left in it cannot be taken for this one's work.
pub(super) fn clear(
    server: &Server,
    outcome: &CollectionData,
    initial: &[CollectionData],
) -> Checked {
    let CollectionData { field, database, collection, .. } = outcome;
    let is_reset =
        initial.iter().any(|data| (data.database, data.collection) == (database, collection));
    // The server's own collections cannot be dropped.
    if is_reset || collection.starts_with("system.") {
        return Ok(());
    }
    server.drop_collection(field, database, collection)
}

pub(super) fn check(server: &Server, data: &CollectionData) -> Checked {
    let find = json!({ "find": data.collection, "sort": { "_id": 1 }, "readConcern": { "level": "local" } });
    let actual = server.documents_on_primary(&data.field, data.database, find)?;
    data.documents.check(&mut Matcher::for_stored_documents(), &actual.into())
}
