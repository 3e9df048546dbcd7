//! Empties and refills a collection, which through a router is far quicker than making it anew.

use serde_json::{Map, Value, json};

use super::held::Server;
use crate::mongodb::fixture::{Checked, Field};

impl Server {
    /// Leaves exactly `documents` in a collection that is otherwise as a new one would be. Gives
    /// `false`, and changes nothing, for any other. `listed` is its entry from `listCollections`.
    pub(crate) fn refill_collection(
        &self,
        step: &Field,
        (database, collection): (&str, &str),
        listed: &Value,
        documents: &[&Map<String, Value>],
    ) -> Checked<bool> {
        let has_no_options = listed["type"] == "collection" && listed["options"] == json!({});
        let indexes = json!({ "listIndexes": collection });
        // The config server lists each collection that has been sharded or moved.
        let placement = json!({ "find": "collections", "filter": { "_id": format!("{database}.{collection}") } });
        let is_as_new = has_no_options
            && self.documents(step, database, indexes)?.len() == 1
            && self.documents(step, "config", placement).is_ok_and(|found| found.is_empty());
        if !is_as_new {
            return Ok(false);
        }
        let mut empty = json!({ "delete": collection, "deletes": [{ "q": {}, "limit": 0 }] });
        if documents.is_empty() {
            return self.write(step, database, empty).map(|()| true);
        }
        // A majority that has the insert has this write too, so it need not be waited for.
        empty["writeConcern"] = json!({ "w": 1 });
        self.command(step, database, empty)?;
        self.write(step, database, json!({ "insert": collection, "documents": documents }))
            .map(|()| true)
    }
}
