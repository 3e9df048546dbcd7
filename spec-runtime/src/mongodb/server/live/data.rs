//! Setting up and reading collections, on the runner's own client.

use serde_json::{Map, Value, json};
use spec_planner::mongodb::server::Topology;

use super::cluster;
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

    /// Waits until every member that is up has all the writes to `database` so far, since a read
    /// may go to any member.
    pub(crate) fn await_replication(&self, step: &Field, database: &str) -> Checked {
        let members = self.count_holders(step, database)?;
        if members == 1 {
            return Ok(());
        }
        // A write that changes nothing still waits for the last one that did.
        let nothing = json!({
            "delete": "spec-runtime-nothing", "deletes": [{ "q": {}, "limit": 1 }],
            "writeConcern": { "w": members, "wtimeout": REPLICATION_TIMEOUT_MS },
        });
        // Through a router, only the database says which shard is meant.
        let database = if self.topology().has_routers() { database } else { "spec-runtime" };
        self.command(step, database, nothing).map(drop)
    }

    /// How many servers that are up hold a copy of `database`.
    fn count_holders(&self, step: &Field, database: &str) -> Checked<usize> {
        if self.topology() == Topology::ReplicaSet {
            return Ok(self.0.deployment.count_up());
        }
        if self.0.replicated_shards.is_empty() {
            return Ok(1);
        }
        let name = cluster::primary_shard(self.admin()?, database)
            .map_err(|error| error.into_failure(step))?;
        let shard = self.0.replicated_shards.iter().find(|shard| name == shard.name);
        Ok(shard.map_or(1, cluster::Shard::count_up))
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
        self.on_each_server(step, |admin| admin.run(database, command.clone()).map(drop))
    }

    /// Brings every router up to the cluster time of the runner's writes, and gives that time.
    #[cfg(feature = "unified")]
    pub(crate) fn share_cluster_time(&self, step: &Field) -> Checked<Option<Value>> {
        let reply = self.command(step, "admin", json!({ "ping": 1 }))?;
        let Some(time) = reply.get("$clusterTime") else { return Ok(None) };
        self.on_each_server(step, |admin| admin.gossip(time)).map(|()| Some(time.clone()))
    }

    #[cfg(feature = "unified")]
    fn on_each_server(
        &self,
        step: &Field,
        run: impl Fn(&super::admin::Admin) -> Result<(), super::refusal::CommandError>,
    ) -> Checked {
        self.admin()?;
        let servers = self.0.deployment.everywhere();
        let servers = servers.map_err(crate::mongodb::fixture::Failure::inconclusive)?;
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

fn with_majority(mut command: Value) -> Value {
    command["writeConcern"] = json!({ "w": "majority" });
    command
}
