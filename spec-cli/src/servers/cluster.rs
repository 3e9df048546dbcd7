//! Makes a sharded cluster: a config server, one shard and two routers.

use std::net::SocketAddr;

use serde_json::json;

use super::error::{Result, ServerError};
use super::launcher::Launcher;
use super::process::{Role, free_address};
use super::programs::Programs;
use super::replica_set::ReplicaSet;

const ROUTERS: usize = 2;
const BALANCER_PORT_PARAMETER: &str = "loadBalancerPort";

pub(super) struct Cluster {
    pub(super) routers: Vec<SocketAddr>,
    /// The second port of each router, which only a load balancer may use. Empty unless asked for.
    pub(super) balanced_ports: Vec<SocketAddr>,
}

impl Cluster {
    pub(super) fn start(
        launcher: &mut Launcher,
        programs: &Programs,
        members: u8,
        is_balanced: bool,
    ) -> Result<Self> {
        let mongos = programs.mongos()?;
        let config = ReplicaSet::spawn(launcher, &programs.mongod, Role::ConfigServer, 1)?;
        let shard = ReplicaSet::spawn(launcher, &programs.mongod, Role::ShardMember, members)?;
        // A router that finds no primary there waits for seconds before it looks again.
        config.initiate(launcher)?;
        let (mut cluster, config_list) =
            (Self { routers: Vec::new(), balanced_ports: Vec::new() }, config.seed_list());
        for _ in 0..ROUTERS {
            let port = is_balanced.then(free_address).transpose()?;
            let parameter = port
                .map(|port| format!("--setParameter={BALANCER_PORT_PARAMETER}={}", port.port()));
            let arguments: Vec<_> =
                ["--configdb", &config_list].into_iter().chain(parameter.as_deref()).collect();
            cluster.routers.push(launcher.spawn(&mongos, Role::Router, &arguments)?);
            cluster.balanced_ports.extend(port);
        }
        cluster.add(launcher, &shard).map_err(|error| match &error {
            ServerError::Stopped { log, .. } if log.contains(BALANCER_PORT_PARAMETER) => {
                ServerError::TooOldForBalancers(Box::new(error))
            }
            _ => error,
        })?;
        Ok(cluster)
    }

    fn add(&self, launcher: &mut Launcher, shard: &ReplicaSet) -> Result {
        shard.initiate(launcher)?;
        shard.complete(launcher)?;
        launcher.wait_until_listening("the routers to listen", &self.routers)?;
        launcher.access.create_user(self.routers[0])?;
        launcher.access.connect(self.routers[0])?.run(json!({ "addShard": shard.seed_list() }))?;
        for router in &self.routers {
            // This has the router learn of the shard and connect to it, before any case is timed.
            let admin = launcher.access.connect(*router)?;
            admin.run(json!({ "flushRouterConfig": 1 }))?;
            admin.run(json!({ "listDatabases": 1 }))?;
        }
        Ok(())
    }
}
