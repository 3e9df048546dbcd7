//! What a router tells of its sharded cluster.

use std::collections::BTreeMap;
use std::sync::Mutex;

use serde_json::{Value, json};

use super::admin::Admin;
use super::deployment::Deployment;
use super::refusal::CommandError;
use super::socket;
use crate::threads::lock;

/// The id that every router of one cluster gives. A user without access to `config` gets none.
pub(super) fn id(router: &Admin) -> Option<String> {
    let versions = router.run_to_end("config", json!({ "find": "version" })).ok()?;
    Some(versions.first()?["clusterId"]["$oid"].as_str()?.to_owned())
}

/// The shards that have more than one member. Each router process is asked only once.
pub(super) fn replicated_shards(deployment: &Deployment) -> Vec<Shard> {
    static ASKED: Mutex<BTreeMap<String, Vec<Shard>>> = Mutex::new(BTreeMap::new());
    if !deployment.topology.has_routers() {
        return Vec::new();
    }
    let process = deployment.process_id.as_ref();
    if let Some(shards) = process.and_then(|id| lock(&ASKED).get(id).cloned()) {
        return shards;
    }
    let listing = deployment.endpoint.run("admin", json!({ "listShards": 1 })).unwrap_or_default();
    let shards = listing["shards"].as_array().into_iter().flatten().filter_map(Shard::read);
    let shards: Vec<_> = shards.filter(|shard| shard.members.len() > 1).collect();
    lock(&ASKED).extend(process.map(|id| (id.clone(), shards.clone())));
    shards
}

/// The name of the shard that holds the collections of `database` that are not sharded.
pub(super) fn primary_shard(router: &Admin, database: &str) -> Result<Value, CommandError> {
    let found = router
        .run_to_end("config", json!({ "find": "databases", "filter": { "_id": database } }))?;
    Ok(found.first().map(|entry| entry["primary"].clone()).unwrap_or_default())
}

#[derive(Clone)]
pub(super) struct Shard {
    pub(super) name: String,
    members: Vec<String>,
}

impl Shard {
    /// Reads an entry of `listShards`, whose `host` is like `set/a:1,b:1`.
    fn read(entry: &Value) -> Option<Self> {
        let (_, members) = entry["host"].as_str()?.split_once('/')?;
        let members = members.split(',').map(str::to_owned).collect();
        Some(Self { name: entry["_id"].as_str()?.to_owned(), members })
    }

    /// How many members are up. If none can be reached from this machine, all are taken to be.
    pub(super) fn count_up(&self) -> usize {
        match self.members.iter().filter(|member| socket::knock(member).is_ok()).count() {
            0 => self.members.len(),
            reached => reached,
        }
    }
}
