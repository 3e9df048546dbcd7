//! Setting up and reading collections, on the runner's own client.

use serde_json::{Map, Value, json};

use super::Server;
use crate::failure::Checked;
use crate::fixture::Field;

const NAMESPACE_NOT_FOUND: i32 = 26;

impl Server {
    /// Runs a write `command` and waits for a majority, so that every kind of read will see it.
    pub(crate) fn write(&self, step: &Field, database: &str, command: Value) -> Checked {
        self.command(step, database, with_majority(command)).map(drop)
    }

    pub(crate) fn drop_database(&self, step: &Field, database: &str) -> Checked {
        self.write(step, database, json!({ "dropDatabase": 1 }))
    }

    pub(crate) fn drop_collection(
        &self,
        step: &Field,
        database: &str,
        collection: &str,
    ) -> Checked {
        self.check_held()?;
        match self.0.admin.run(database, with_majority(json!({ "drop": collection }))) {
            Err(error) if error.code != Some(NAMESPACE_NOT_FOUND) => Err(error.into_failure(step)),
            _ => Ok(()),
        }
    }

    /// Makes a collection anew, with exactly `documents` in it.
    pub(crate) fn reset_collection(
        &self,
        step: &Field,
        (database, collection): (&str, &str),
        create_options: Option<&Map<String, Value>>,
        documents: &[&Map<String, Value>],
    ) -> Checked {
        self.drop_collection(step, database, collection)?;
        if create_options.is_some() || documents.is_empty() {
            let mut create = Map::from_iter([("create".to_owned(), collection.into())]);
            create.extend(create_options.cloned().unwrap_or_default());
            self.write(step, database, create.into())?;
        }
        if documents.is_empty() {
            Ok(())
        } else {
            self.write(step, database, json!({ "insert": collection, "documents": documents }))
        }
    }

    /// Every document of a command that gives a cursor. A missing namespace has none.
    #[cfg(feature = "unified")]
    pub(crate) fn documents(
        &self,
        step: &Field,
        database: &str,
        command: Value,
    ) -> Checked<Vec<Value>> {
        self.check_held()?;
        match self.0.admin.run_to_end(database, command) {
            Err(error) if error.code == Some(NAMESPACE_NOT_FOUND) => Ok(Vec::new()),
            result => result.map_err(|error| error.into_failure(step)),
        }
    }
}

fn with_majority(mut command: Value) -> Value {
    command["writeConcern"] = json!({ "w": "majority" });
    command
}
