//! Setting up and reading collections, on the runner's own client.

use serde_json::{Map, Value, json};
use spec_planner::mongodb::server::Topology;

use super::held::Server;
use super::refusal::NAMESPACE_NOT_FOUND;
use crate::mongodb::fixture::{Checked, Field};

/// How long a member may take to catch up.
const REPLICATION_TIMEOUT_MS: u32 = 8000;

impl Server {
    /// Runs `command` for the fixture's `step`, on the runner's own client.
    pub(crate) fn command(&self, step: &Field, database: &str, command: Value) -> Checked<Value> {
        self.admin()?.run(database, command).map_err(|error| error.into_failure(step))
    }

    /// Waits until every member that is up has all the writes so far, since a read may go to any.
    pub(crate) fn await_replication(&self, step: &Field) -> Checked {
        let others = &self.0.deployment.others;
        if self.topology() != Topology::ReplicaSet || others.is_empty() {
            return Ok(());
        }
        let members = self.0.deployment.count_up();
        // A write that changes nothing still waits for the last one that did.
        let nothing = json!({
            "delete": "nothing", "deletes": [{ "q": {}, "limit": 1 }],
            "writeConcern": { "w": members, "wtimeout": REPLICATION_TIMEOUT_MS },
        });
        self.command(step, "spec-runtime", nothing).map(drop)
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
        all_of(self.admin()?, step, database, command)
    }

    /// The same, from a primary that may have changed. No fail point may be on.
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
        let servers = self
            .0
            .deployment
            .everywhere()
            .map_err(crate::mongodb::fixture::Failure::inconclusive)?;
        servers.iter().try_for_each(|admin| {
            admin.run(database, command.clone()).map(drop).map_err(|error| error.into_failure(step))
        })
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

fn with_majority(mut command: Value) -> Value {
    command["writeConcern"] = json!({ "w": "majority" });
    command
}
