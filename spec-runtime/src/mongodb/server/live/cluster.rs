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
/// A router process serves one cluster for life, so each is asked only until it has answered.
pub(super) fn id(router: &Admin) -> Option<String> {
    static ASKED: Mutex<BTreeMap<String, String>> = Mutex::new(BTreeMap::new());
    let process = router.process_id.as_ref();
    if let Some(id) = process.and_then(|process| lock(&ASKED).get(process).cloned()) {
        return Some(id);
    }
    let versions = router.run_to_end("config", json!({ "find": "version" })).ok()?;
    let id = versions.first()?["clusterId"]["$oid"].as_str()?.to_owned();
    lock(&ASKED).extend(process.map(|process| (process.clone(), id.clone())));
    Some(id)
}

/// The replica sets of a cluster's shards and config servers, as a router's monitors last saw them.
#[derive(Default)]
pub(super) struct Sets(Vec<Vec<Member>>);

pub(super) struct Member {
    pub(super) address: String,
    answers_the_router: bool,
}

impl Sets {
    /// The router answers this alone, so at once even if the rest of the cluster is gone. It tells
    /// nothing to a user who may not monitor it.
    pub(super) fn seen_by(router: &Admin) -> Self {
        let stats = json!({ "connPoolStats": 1 });
        let sets = router.run_for("replicaSets", "admin", stats).unwrap_or_default();
        let member = |host: &Value| {
            let address = host["addr"].as_str()?.to_owned();
            Some(Member { address, answers_the_router: host["ok"] == true })
        };
        let members = |set: &Value| {
            set["hosts"].as_array().into_iter().flatten().filter_map(member).collect()
        };
        let sets = sets.as_object().into_iter().flat_map(|sets| sets.values());
        Self(sets.map(members).collect())
    }

    pub(super) fn members(&self) -> impl Iterator<Item = &Member> {
        self.0.iter().flatten()
    }

    /// Fails if some set has no member that is up.
    pub(super) fn check(&self) -> Result<(), String> {
        let is_up = |set: &&Vec<Member>| {
            set.iter().any(|member| member.answers_the_router)
                || set.iter().any(|member| member.check().is_ok())
        };
        let down = self.0.iter().filter(|set| !is_up(set));
        down.flatten().next().map_or(Ok(()), Member::check)
    }
}

impl Member {
    /// Fails if it is down. After an error, a router also doubts a member that is well, for a moment.
    pub(super) fn check(&self) -> Result<(), String> {
        if self.answers_the_router { Ok(()) } else { socket::knock(&self.address) }
    }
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
