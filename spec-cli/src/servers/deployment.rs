//! Starts throwaway deployments, in any topology.

use std::thread;

use spec_core::variables::Location;
use spec_planner::mongodb::server::Topology;

use super::balancer::Balancer;
use super::cluster::Cluster;
use super::error::{Result, ServerError};
use super::launcher::Launcher;
use super::parameter::Shares;
use super::plan::Plan;
use super::process::Role;
use super::programs::Programs;
use super::replica_set::{self, ReplicaSet};

/// Starts all the deployments that `plan` asks for, side by side.
pub(super) fn start(plan: &Plan, shows_progress: bool) -> Result<Vec<Deployment>> {
    if plan.topology == Some(Topology::Single) && plan.members.is_some_and(|members| members > 1) {
        return Err(ServerError::StandaloneWithMembers);
    }
    let programs = &Programs::from(&plan.source)?;
    let parameters = &match plan.topology().has_routers() {
        true => Shares::of_cluster(&plan.parameters, &programs.mongod, &programs.mongos()?),
        false => Shares::of_members(&plan.parameters, plan.members.unwrap_or(1)),
    };
    let start = |is_first| {
        let launcher = Launcher::new(plan, parameters.clone(), shows_progress && is_first)?;
        Deployment::start(launcher, plan, programs)
    };
    thread::scope(|scope| {
        let starting: Vec<_> = (0..plan.servers.unwrap_or(1))
            .map(|index| scope.spawn(move || start(index == 0)))
            .collect();
        starting
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    })
}

/// A throwaway deployment. Dropping it ends its servers, and removes their data and its secrets.
pub(super) struct Deployment {
    shape: Shape,
    launcher: Launcher,
}

enum Shape {
    Single(std::net::SocketAddr),
    ReplicaSet(ReplicaSet),
    Sharded(Cluster),
    /// The balancer in front of the first router, and the one in front of both.
    LoadBalanced([Balancer; 2]),
}

impl Deployment {
    fn start(mut launcher: Launcher, plan: &Plan, programs: &Programs) -> Result<Self> {
        let members = plan.members.unwrap_or(1);
        let shape = match plan.topology() {
            Topology::Single => {
                let server = launcher.spawn(&programs.mongod, Role::Server, &[])?;
                launcher.wait_until_listening("mongod to listen", &[server])?;
                launcher.access.create_user(server)?;
                replica_set::shorten_history(&launcher, server)?;
                Shape::Single(server)
            }
            Topology::ReplicaSet => {
                let set =
                    ReplicaSet::spawn(&mut launcher, &programs.mongod, Role::Server, members)?;
                set.initiate(&mut launcher)?;
                set.complete(&mut launcher)?;
                launcher.set_late_parameter(&set.members)?;
                Shape::ReplicaSet(set)
            }
            Topology::Sharded => {
                Shape::Sharded(Cluster::start(&mut launcher, programs, members, false)?)
            }
            Topology::LoadBalanced => {
                let ports = Cluster::start(&mut launcher, programs, members, true)?.balanced_ports;
                Shape::LoadBalanced([Balancer::start(&ports[..1])?, Balancer::start(&ports)?])
            }
        };
        Ok(Self { shape, launcher })
    }

    pub(super) fn location(&self) -> Location {
        let access = &self.launcher.access;
        let unbalanced = |uri| Location { uri, ..Location::default() };
        match &self.shape {
            Shape::Single(server) => unbalanced(access.uri(&[*server], None)),
            Shape::ReplicaSet(set) => {
                unbalanced(access.uri(&set.members, Some(&format!("replicaSet={}", set.name))))
            }
            Shape::Sharded(cluster) => unbalanced(access.uri(&cluster.routers, None)),
            Shape::LoadBalanced(balancers) => {
                let uris = balancers
                    .each_ref()
                    .map(|balancer| access.uri(&[balancer.address], Some("loadBalanced=true")));
                Location { uri: uris[0].clone(), balancers: uris.map(Some) }
            }
        }
    }

    pub(super) fn check_running(&mut self) -> Result {
        self.launcher.check_running()
    }
}
