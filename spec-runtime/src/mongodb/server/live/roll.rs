//! The processes that were up when a case began, all of which must still be up when it ends.
//!
//! A dead process makes operations fail, and a case that expects an error would pass on that.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::io;

use mongodb::bson::doc;
use mongodb::bson::oid::ObjectId;
use spec_planner::mongodb::server::Topology;

use super::admin::{Admin, COMMAND_TIMEOUT};
use super::bare::{self, BareConnection};
use super::cluster::{Member, Sets};
use super::deployment::Deployment;
use super::lock::ServerLock;
use super::socket;

/// Each method's error says which process is gone.
pub(super) struct Roll {
    /// The servers that the runner can reach itself.
    servers: Vec<String>,
    /// The balancer that the runner's own commands go through.
    balancer: Option<String>,
    /// The balancer in front of several routers. Nothing may connect to it while a case runs, since
    /// cases count on a client's consecutive connections reaching different routers.
    spreading_balancer: Option<String>,
    /// The shards' members and the config servers that the runner knows only through a router.
    behind_routers: Vec<String>,
    /// The `serviceId` of each router behind the balancers.
    behind_balancers: BTreeSet<ObjectId>,
}

impl Roll {
    /// Finds what is up. A process may be down, unless an earlier case of this run had it.
    pub(super) fn take(
        deployment: &Deployment,
        sets: &Sets,
        lock: &ServerLock,
    ) -> Result<Self, String> {
        let endpoint = deployment.endpoint.address().to_owned();
        let (mut servers, balancer) = match deployment.topology {
            Topology::LoadBalanced => (Vec::new(), Some(endpoint)),
            _ => (vec![endpoint], None),
        };
        let multi = deployment.balancers.multi.as_ref().filter(|_| balancer.is_some());
        let spreading_balancer = multi.map(|uri| uri.hosts[0].clone());
        // For each process, by a name that says how it was looked for, whether it is up.
        let mut states = BTreeMap::new();
        let mut is_up =
            |name: String, state: Result<(), String>| states.entry(name).or_insert(state).is_ok();
        let mut behind_routers = Vec::new();
        for other in &deployment.others {
            if is_up(other.clone(), socket::knock(other)) {
                servers.push(other.clone());
            }
        }
        for member @ Member { address, .. } in sets.members() {
            // A cluster's own names for its members may lead nowhere from here.
            if socket::is_loopback(address) && is_up(address.clone(), socket::knock(address)) {
                servers.push(address.clone());
            } else if is_up(format!("{address}, by a router"), member.check()) {
                behind_routers.push(address.clone());
            }
        }
        // A router that is started again has a new `serviceId`, so only their number is remembered.
        let behind_balancers = service_ids(deployment, &deployment.balanced_routers);
        for number in 2..=behind_balancers.len() + 1 {
            let state = (number <= behind_balancers.len()).then_some(());
            is_up(format!("balanced router {number}"), state.ok_or(ROUTER_IS_GONE.to_owned()));
        }
        check_none_was_lost(states, lock)?;
        Ok(Self { servers, balancer, spreading_balancer, behind_routers, behind_balancers })
    }

    /// A quick check for while the case runs. It sends no command, so it touches no fail point.
    pub(super) fn knock(&self) -> Result<(), String> {
        self.servers.iter().chain(&self.balancer).try_for_each(|address| socket::knock(address))
    }

    /// Has every process answer. The case's fail points should be off.
    pub(super) fn call(&self, deployment: &Deployment) -> Result<(), String> {
        ask_all(deployment, &self.servers)?;
        self.spreading_balancer.iter().try_for_each(|address| socket::knock(address))?;
        if deployment.topology == Topology::LoadBalanced {
            deployment.endpoint.hello()?;
            let now = service_ids(deployment, &deployment.find_balanced_routers()?);
            if !now.is_superset(&self.behind_balancers) {
                return Err(ROUTER_IS_GONE.to_owned());
            }
        }
        if self.behind_routers.is_empty() {
            return Ok(());
        }
        let sets = Sets::seen_by(&deployment.endpoint);
        sets.members()
            .filter(|member| self.behind_routers.contains(&member.address))
            .try_for_each(|member| member.check())
    }
}

const ROUTER_IS_GONE: &str = "a router behind the load balancer no longer answers";

/// Fails if one of the processes in `states` is down, and was up for an earlier case of this run.
fn check_none_was_lost(
    states: BTreeMap<String, Result<(), String>>,
    lock: &ServerLock,
) -> Result<(), String> {
    if states.is_empty() {
        return Ok(());
    }
    let up = states.iter().filter(|(_, state)| state.is_ok()).map(|(name, _)| name.clone());
    let before = lock.exchange_seen(&up.collect())?;
    states.into_iter().filter(|(name, _)| before.contains(name)).try_for_each(|(_, state)| state)
}

fn service_ids(deployment: &Deployment, others: &[Admin]) -> BTreeSet<ObjectId> {
    others.iter().chain([&deployment.endpoint]).filter_map(Admin::last_router).collect()
}

/// Fails if a server at one of `addresses` has stopped, is stopping or is frozen. The last two still listen.
fn ask_all(deployment: &Deployment, addresses: &[String]) -> Result<(), String> {
    // All are asked before any is waited for, so that they work at the same time.
    let mut asked = Vec::new();
    for address in addresses {
        match ask(deployment, address) {
            Ok(connection) => asked.push((address, connection)),
            Err(error) => judge_silence(address, &*error)?,
        }
    }
    asked.into_iter().try_for_each(|(address, mut connection)| match connection.receive() {
        Ok(reply) if reply.contains_key("remainingQuiesceTimeMillis") => {
            Err(format!("{address} is shutting down"))
        }
        Ok(_) => Ok(()),
        Err(error) => judge_silence(address, &*error),
    })
}

/// Sends `isMaster`, and gives the connection on which the reply will come.
fn ask(deployment: &Deployment, address: &str) -> bare::Result<BareConnection> {
    let mut hello = doc! { "isMaster": 1, "$db": "admin" };
    if deployment.endpoint.needs_api_version {
        hello.insert("apiVersion", "1");
    }
    let mut connection = BareConnection::open(&deployment.uri, address, COMMAND_TIMEOUT)?;
    connection.send(&hello).map(|()| connection)
}

/// Fails if `error`, which came in place of a reply, means that the server is frozen or has stopped.
fn judge_silence(address: &str, error: &(dyn Error + 'static)) -> Result<(), String> {
    match error.downcast_ref().map(io::Error::kind) {
        Some(io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut) => {
            Err(format!("{address} does not answer"))
        }
        // A server also hangs up on a connection whose TLS it does not accept.
        _ => socket::knock(address),
    }
}

#[cfg(test)]
mod tests {
    use std::net::TcpListener;

    use super::*;

    #[test]
    fn a_server_that_listens_is_lost_if_it_is_silent_and_not_if_it_hangs_up() {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = listener.local_addr().unwrap().to_string();
        let judge = |kind| judge_silence(&address, &io::Error::from(kind));
        assert_eq!(judge(io::ErrorKind::WouldBlock), Err(format!("{address} does not answer")));
        assert_eq!(judge(io::ErrorKind::UnexpectedEof), Ok(()));
    }

    #[test]
    fn a_knock_takes_no_turn_of_the_balancer_that_spreads_connections() {
        let [own, spreading] = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
        let address = |listener: &TcpListener| Some(listener.local_addr().unwrap().to_string());
        let roll = Roll {
            servers: Vec::new(),
            balancer: address(&own),
            spreading_balancer: address(&spreading),
            behind_routers: Vec::new(),
            behind_balancers: BTreeSet::new(),
        };
        roll.knock().unwrap();
        own.accept().unwrap();
        spreading.set_nonblocking(true).unwrap();
        assert_eq!(spreading.accept().unwrap_err().kind(), io::ErrorKind::WouldBlock);
    }
}
