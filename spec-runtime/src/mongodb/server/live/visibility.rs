//! Makes sure that no read, by any route, can see a collection as it was before the runner loaded it.

use std::collections::BTreeSet;
use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use spec_planner::mongodb::server::Topology;

use super::admin::Admin;
use super::cluster;
use super::held::Server;
use crate::mongodb::fixture::{Cause, Checked, Failure, Field};

/// How long a member may take to catch up.
const REPLICATION_TIMEOUT: Duration = Duration::from_secs(8);
const POLL_INTERVAL: Duration = Duration::from_millis(1);

impl Server {
    /// Waits until every read of `databases` will see the runner's writes so far. Through routers, it
    /// gives the `$clusterTime` of those writes.
    pub(crate) fn make_visible<'a>(
        &self,
        step: &Field,
        databases: impl IntoIterator<Item = &'a str>,
    ) -> Checked<Option<Value>> {
        let databases = BTreeSet::from_iter(databases);
        databases.iter().try_for_each(|database| self.await_replication(step, database))?;
        let has_routers = self.topology().has_routers();
        if !has_routers && (databases.is_empty() || !self.has_other_members()) {
            return Ok(None);
        }
        // A test's fail point is far more likely to be on `ping`.
        let mut now = self.command(step, "admin", json!({ "connectionStatus": 1 }))?;
        let servers = self.0.deployment.everywhere().map_err(Failure::inconclusive)?;
        if !has_routers {
            let await_member = |member| await_majority_reads(step, member, &now["operationTime"]);
            return servers.iter().try_for_each(await_member).map(|()| None);
        }
        // A router reads a snapshot at the latest cluster time that it has heard of. The first gave it.
        let time = now["$clusterTime"].take();
        let told = servers.iter().skip(1).try_for_each(|router| router.gossip(&time));
        told.map(|()| Some(time)).map_err(|error| error.into_failure(step))
    }

    /// Waits until every member that is up has all the writes to `database` so far.
    fn await_replication(&self, step: &Field, database: &str) -> Checked {
        let members = self.count_holders(step, database)?;
        if members == 1 {
            return Ok(());
        }
        // A write that changes nothing still waits for the last one that did.
        let nothing = json!({
            "delete": "spec-runtime-nothing", "deletes": [{ "q": {}, "limit": 1 }],
            "writeConcern": { "w": members, "wtimeout": REPLICATION_TIMEOUT.as_millis() },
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
        let name = cluster::primary_shard(&self.admin()?, database)
            .map_err(|error| error.into_failure(step))?;
        let shard = self.0.replicated_shards.iter().find(|shard| name == shard.name);
        Ok(shard.map_or(1, cluster::Shard::count_up))
    }
}

/// A member that has a write shows it to majority reads only once it hears that a majority has it too.
fn await_majority_reads(step: &Field, member: &Admin, written: &Value) -> Checked {
    let order = |time: &Value| ["t", "i"].map(|part| time["$timestamp"][part].as_u64());
    let start = Instant::now();
    // A user who may not see the status can still run cases.
    while let Ok(status) = member.run("admin", json!({ "replSetGetStatus": 1 })) {
        if order(&status["optimes"]["readConcernMajorityOpTime"]["ts"]) >= order(written) {
            break;
        }
        if start.elapsed() > REPLICATION_TIMEOUT {
            let problem =
                format!("has data that majority reads on {} do not see", member.address());
            return Err(step.invalid(problem).because(Cause::Inconclusive));
        }
        thread::sleep(POLL_INTERVAL);
    }
    Ok(())
}
