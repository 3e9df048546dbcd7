//! The routers behind a deployment's load balancers.
//!
//! A balancer chooses a router for each new connection. To reach every router, the runner keeps
//! connecting until no new `serviceId` appears.

use std::collections::BTreeMap;
use std::sync::Mutex;

use serde_json::json;
use spec_core::variables::{BALANCER_VARIABLES, Location, URI_VARIABLE};

use super::admin::Admin;
use super::uri::Uri;
use crate::threads::lock;

/// After this many connections in a row to known routers, a balancer is taken to have no others.
pub(super) const MAX_REPEATS: usize = 16;
/// A router that is up writes to `config.mongos` every 10 seconds.
const ROUTER_SILENCE_MS: u32 = 60_000;

/// The load balancers that clients are given.
#[derive(Clone, Default)]
pub(super) struct Balancers {
    /// The one in front of a single router.
    pub(super) single: Option<Uri>,
    /// The one in front of several routers.
    pub(super) multi: Option<Uri>,
}

impl Balancers {
    pub(super) fn of(location: &Location) -> Result<Self, String> {
        let parse = |kind: usize| {
            let parsed = location.balancers[kind].as_deref().map(Uri::parse).transpose();
            parsed.map_err(|problem| problem.replace(URI_VARIABLE, BALANCER_VARIABLES[kind]))
        };
        Ok(Self { single: parse(0)?, multi: parse(1)? })
    }

    pub(super) fn uris(&self) -> impl Iterator<Item = &Uri> {
        self.single.iter().chain(&self.multi)
    }
}

/// A connection to each router behind `balancer`. `cluster` is a connection to any of them.
pub(super) fn routers_behind(balancer: &Uri, cluster: &Admin) -> Result<Vec<Admin>, String> {
    static KEPT: Mutex<BTreeMap<String, Vec<Admin>>> = Mutex::new(BTreeMap::new());
    let key = balancer.to_string();
    let kept = lock(&KEPT).remove(&key).filter(|routers| routers.iter().all(has_its_router_still));
    let routers = kept.map_or_else(|| discover(balancer, count_routers(cluster)), Ok)?;
    lock(&KEPT).insert(key, routers.clone());
    Ok(routers)
}

fn has_its_router_still(admin: &Admin) -> bool {
    let router = admin.last_router();
    admin.hello().is_ok() && admin.last_router() == router
}

fn discover(balancer: &Uri, expected: usize) -> Result<Vec<Admin>, String> {
    let (mut routers, mut repeats) = (Vec::<Admin>::new(), 0);
    while repeats < if routers.len() < expected { MAX_REPEATS } else { 1 } {
        let admin = Admin::connect_afresh(balancer, &balancer.hosts[0])?;
        if routers.iter().any(|known| known.last_router() == admin.last_router()) {
            repeats += 1;
        } else {
            routers.push(admin);
            repeats = 0;
        }
    }
    Ok(routers)
}

/// How many routers the cluster has. If it will not say, any number is possible.
fn count_routers(cluster: &Admin) -> usize {
    let is_up = json!({ "$gt": ["$ping", { "$subtract": ["$$NOW", ROUTER_SILENCE_MS] }] });
    let listed =
        cluster.run_to_end("config", json!({ "find": "mongos", "filter": { "$expr": is_up } }));
    listed.map_or(usize::MAX, |routers| routers.len().max(2))
}
