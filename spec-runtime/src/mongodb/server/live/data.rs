//! Setting up and reading collections, on the runner's own client.

use serde_json::{Map, Value, json};

use super::admin::bson_size;
use super::held::Server;
use super::refusal::NAMESPACE_NOT_FOUND;
use crate::mongodb::fixture::{Checked, Field};

/// The most documents in one `insert`, and their most bytes. Both are well within a server's limits.
const BATCH_DOCUMENTS: usize = 10_000;
const BATCH_BYTES: usize = 8 << 20;

impl Server {
    /// Runs `command` for the fixture's `step`, on the runner's own client.
    pub(crate) fn command(&self, step: &Field, database: &str, command: Value) -> Checked<Value> {
        self.admin()?.run(database, command).map_err(|error| error.into_failure(step))
    }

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
        self.run_drop(step, database, with_majority(json!({ "drop": collection })))
    }

    fn run_drop(&self, step: &Field, database: &str, command: Value) -> Checked {
        match self.admin()?.run(database, command) {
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
        // A majority that has the writes below has this one too, so it need not be waited for.
        self.run_drop(step, database, json!({ "drop": collection, "writeConcern": { "w": 1 } }))?;
        // Through a router, an `insert` that finds no collection is refused and sent again after a
        // `create`, which takes longer than to create it first.
        if create_options.is_some() || documents.is_empty() || self.topology().has_routers() {
            let mut create = Map::from_iter([("create".to_owned(), collection.into())]);
            create.extend(create_options.cloned().unwrap_or_default());
            self.write(step, database, create.into())?;
        }
        batches(documents).into_iter().try_for_each(|batch| {
            self.write(step, database, json!({ "insert": collection, "documents": batch }))
        })
    }

    /// Every document of a command that gives a cursor. A missing namespace has none.
    #[cfg(feature = "unified")]
    pub(crate) fn documents(
        &self,
        step: &Field,
        database: &str,
        command: Value,
    ) -> Checked<Vec<Value>> {
        all_of(&self.admin()?, step, database, command)
    }

    /// Every document of a command, from whichever member is the primary now. No fail point may be on.
    #[cfg(feature = "unified")]
    pub(crate) fn documents_on_primary(
        &self,
        step: &Field,
        database: &str,
        command: Value,
    ) -> Checked<Vec<Value>> {
        self.admin()?;
        all_of(
            &self.0.deployment.primary().map_err(crate::mongodb::fixture::Failure::inconclusive)?,
            step,
            database,
            command,
        )
    }

    /// Runs `command` on each server that a client can reach.
    #[cfg(feature = "unified")]
    pub(crate) fn command_everywhere(
        &self,
        step: &Field,
        database: &str,
        command: &Value,
    ) -> Checked {
        self.admin()?;
        let servers = self.0.deployment.everywhere();
        let servers = servers.map_err(crate::mongodb::fixture::Failure::inconclusive)?;
        let run = |admin: &super::admin::Admin| admin.run(database, command.clone()).map(drop);
        servers.iter().try_for_each(run).map_err(|error| error.into_failure(step))
    }
}

#[cfg(feature = "unified")]
fn all_of(
    admin: &super::admin::Admin,
    step: &Field,
    database: &str,
    command: Value,
) -> Checked<Vec<Value>> {
    match admin.run_to_end(database, command) {
        Err(error) if error.code == Some(NAMESPACE_NOT_FOUND) => Ok(Vec::new()),
        result => result.map_err(|error| error.into_failure(step)),
    }
}

/// Divides `documents` among as few `insert` commands as will hold them.
fn batches<'a>(documents: &[&'a Map<String, Value>]) -> Vec<Vec<&'a Map<String, Value>>> {
    let (mut batches, mut bytes) = (Vec::<Vec<_>>::new(), 0);
    for &document in documents {
        let size = bson_size(document.clone().into());
        bytes += size;
        match batches.last_mut() {
            Some(last) if last.len() < BATCH_DOCUMENTS && bytes <= BATCH_BYTES => {
                last.push(document)
            }
            _ => {
                batches.push(vec![document]);
                bytes = size;
            }
        }
    }
    batches
}

fn with_majority(mut command: Value) -> Value {
    command["writeConcern"] = json!({ "w": "majority" });
    command
}
