//! The servers that a URI leads to, and the runner's connection to each.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use serde_json::Value;
use spec_planner::mongodb::server::Topology;

use super::admin::Admin;
use super::uri::Uri;
use super::{routers, socket};
use crate::threads::lock;

/// Longer than an election takes, with the default settings.
const ELECTION_TIMEOUT: Duration = Duration::from_secs(20);
const ELECTION_POLL: Duration = Duration::from_millis(100);

/// The first host of a URI to answer, and what it said.
pub(super) struct Greeting {
    admin: Admin,
    hello: Value,
}

impl Greeting {
    pub(super) fn of(uri: &Uri) -> Result<Self, String> {
        let mut greeted = Self::at(uri, &uri.hosts[0]);
        for host in &uri.hosts[1..] {
            greeted = greeted.or_else(|first| Self::at(uri, host).map_err(|_| first));
        }
        greeted
    }

    fn at(uri: &Uri, address: &str) -> Result<Self, String> {
        Admin::greet(uri, address).map(|(admin, hello)| Self { admin, hello })
    }

    /// The members of its replica set that hold data, by the names that the set gives them.
    pub(super) fn set_members(&self) -> Vec<String> {
        let names = ["hosts", "passives"].map(|key| self.hello[key].as_array());
        names.into_iter().flatten().flatten().filter_map(Value::as_str).map(str::to_owned).collect()
    }

    /// What tells a server that has no set's name from every other.
    pub(super) fn process_id(&self) -> Option<&str> {
        self.own_process_id().filter(|_| self.hello.get("setName").is_none())
    }

    fn own_process_id(&self) -> Option<&str> {
        self.hello["topologyVersion"]["processId"]["$oid"].as_str()
    }

    /// Follows the greeting to the primary, waiting out an election.
    fn primary(mut self, uri: &Uri) -> Result<Self, String> {
        let (start, witness) = (Instant::now(), self.admin.clone());
        while self.hello["ismaster"] != true {
            if start.elapsed() > ELECTION_TIMEOUT || self.set_members().is_empty() {
                return Err(format!("{} is not a primary, and knows of none", witness.address()));
            }
            self = match self.hello["primary"].as_str().map(|primary| Self::at(uri, primary)) {
                Some(Ok(primary)) if primary.hello["ismaster"] == true => primary,
                _ => {
                    thread::sleep(ELECTION_POLL);
                    Self { hello: witness.hello()?, admin: witness.clone() }
                }
            };
        }
        Ok(self)
    }
}

pub(super) struct Deployment {
    pub(super) uri: Uri,
    pub(super) topology: Topology,
    /// The primary, or the first router. It was connected before any fail point was on.
    pub(super) endpoint: Admin,
    /// What tells the endpoint's process from every other. Servers before 4.4 give none.
    pub(super) process_id: Option<String>,
    /// The other servers that a client's commands can reach.
    pub(super) others: Vec<String>,
    /// The load balancers that clients are given in place of `uri`.
    balancers: Vec<Uri>,
    connected: Mutex<BTreeMap<String, Admin>>,
}

impl Deployment {
    pub(super) fn find(uri: Uri, greeting: Greeting) -> Result<Self, String> {
        let greeting = greeting.primary(&uri)?;
        let topology = match (greeting.hello.get("setName"), greeting.hello["msg"].as_str()) {
            _ if uri.is_load_balanced() => Topology::LoadBalanced,
            (Some(_), _) => Topology::ReplicaSet,
            (None, Some("isdbgrid")) => Topology::Sharded,
            (None, _) => Topology::Single,
        };
        let balancers = match topology {
            Topology::LoadBalanced => routers::balancers(),
            _ => Vec::new(),
        };
        let mut others = match topology {
            Topology::ReplicaSet if !uri.is_direct() => greeting.set_members(),
            Topology::Sharded => uri.hosts.clone(),
            _ => balancers.iter().map(|balancer| balancer.hosts[0].clone()).collect(),
        };
        others.dedup();
        others.retain(|other| other != greeting.admin.address() && greeting.hello["me"] != **other);
        Ok(Self {
            uri,
            topology,
            process_id: greeting.own_process_id().map(str::to_owned),
            endpoint: greeting.admin,
            others,
            balancers,
            connected: Mutex::default(),
        })
    }

    /// How many of its servers are up.
    pub(super) fn count_up(&self) -> usize {
        1 + self.others.iter().filter(|other| socket::knock(other).is_ok()).count()
    }

    /// The runner's connection to the server at `address`, by whichever name. An address that is
    /// no member's can only be another name for the endpoint.
    pub(super) fn at(&self, address: &str) -> Result<Admin, String> {
        let is_it = |other: &&String| socket::are_same(other, address);
        let Some(member) = self.others.iter().find(is_it) else { return Ok(self.endpoint.clone()) };
        if let Some(admin) = lock(&self.connected).get(member) {
            return Ok(admin.clone());
        }
        let uri = self.balancers.iter().find(|balancer| balancer.hosts[0] == *member);
        let admin = Admin::connect_to(uri.unwrap_or(&self.uri), member)?;
        lock(&self.connected).insert(member.clone(), admin.clone());
        Ok(admin)
    }

    /// The connection to whichever server is the primary now, since a case may cause an election.
    pub(super) fn primary(&self) -> Result<Admin, String> {
        if self.topology != Topology::ReplicaSet || self.others.is_empty() {
            return Ok(self.endpoint.clone());
        }
        let greeting = Greeting { hello: self.endpoint.hello()?, admin: self.endpoint.clone() };
        Ok(greeting.primary(&self.uri)?.admin)
    }

    /// The connection to every server that is up, starting with the endpoint.
    pub(super) fn everywhere(&self) -> Result<Vec<Admin>, String> {
        let mut admins = vec![self.endpoint.clone()];
        for other in &self.others {
            match self.at(other) {
                Err(_) if socket::knock(other).is_err() => {}
                admin => admins.push(admin?),
            }
        }
        Ok(admins)
    }
}
