//! Loads `initialData`, and checks `outcome`.

use serde_json::json;

use super::read::CollectionData;
use crate::mongodb::fixture::{Checked, Field};
use crate::mongodb::matching::Matcher;
use crate::mongodb::server::Server;

/// Resets a collection of `initialData`. With `may_reuse`, an existing one may be emptied and refilled.
pub(super) fn load(server: &Server, data: &CollectionData, may_reuse: bool) -> Checked {
    let CollectionData { field, database, collection, create_options, documents } = data;
    let may_reuse = may_reuse && create_options.is_none();
    // Queryable encryption keeps its state in two more collections.
    let mut names =
        Vec::from(["esc", "ecoc"].map(|suffix| format!("enxcol_.{collection}.{suffix}")));
    names.extend(may_reuse.then(|| (*collection).to_owned()));
    let listing = json!({ "listCollections": 1, "nameOnly": !may_reuse, "filter": { "name": { "$in": names } } });
    let (own, encrypted): (Vec<_>, Vec<_>) = server
        .documents(field, database, listing)?
        .into_iter()
        .partition(|found| found["name"] == *collection);
    for found in encrypted {
        server.drop_collection(field, database, found["name"].as_str().unwrap_or_default())?;
    }
    let (namespace, documents) = ((*database, *collection), documents.each(Field::map)?);
    match own.first() {
        Some(listed) if server.refill_collection(field, namespace, listed, &documents)? => Ok(()),
        _ => server.reset_collection(field, namespace, *create_options, &documents),
    }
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
