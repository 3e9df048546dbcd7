//! The servers that a URI leads to, and the runner's connection to each.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use serde_json::Value;
use spec_planner::mongodb::server::Topology;

use super::admin::{self, Admin};
use super::balancers::{self, Balancers};
use super::socket;
use super::uri::Uri;
use crate::threads::lock;

/// Longer than an election takes, with the default settings.
const ELECTION_TIMEOUT: Duration = Duration::from_secs(20);
const ELECTION_POLL: Duration = Duration::from_millis(100);

/// The first host of a URI to answer, and what it said.
pub(super) struct Greeting {
    pub(super) admin: Admin,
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

    /// The id of the server's process, which identifies a server that is in no replica set.
    pub(super) fn process_id(&self) -> Option<&str> {
        admin::process_id(&self.hello).filter(|_| self.hello.get("setName").is_none())
    }

    pub(super) fn is_from_router(&self) -> bool {
        self.hello["msg"] == "isdbgrid"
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
    /// The id of the endpoint's process. Servers before 4.4 give none.
    pub(super) process_id: Option<String>,
    /// The other members or routers that a client connects to.
    pub(super) others: Vec<String>,
    /// The load balancers that clients are given in place of `uri`.
    pub(super) balancers: Balancers,
    /// A connection to each router behind those balancers, but for the endpoint's router.
    pub(super) balanced_routers: Vec<Admin>,
    connected: Mutex<BTreeMap<String, Admin>>,
}

impl Deployment {
    pub(super) fn find(uri: Uri, balancers: Balancers, greeting: Greeting) -> Result<Self, String> {
        let greeting = greeting.primary(&uri)?;
        let topology = match greeting.hello.get("setName") {
            _ if uri.is_load_balanced() => Topology::LoadBalanced,
            Some(_) => Topology::ReplicaSet,
            None if greeting.is_from_router() => Topology::Sharded,
            None => Topology::Single,
        };
        let mut others = match topology {
            Topology::ReplicaSet if !uri.is_direct() => greeting.set_members(),
            Topology::Sharded => uri.hosts.clone(),
            _ => Vec::new(),
        };
        others.dedup();
        others.retain(|other| other != greeting.admin.address() && greeting.hello["me"] != **other);
        let mut deployment = Self {
            uri,
            topology,
            process_id: admin::process_id(&greeting.hello).map(str::to_owned),
            endpoint: greeting.admin,
            others,
            balancers,
            balanced_routers: Vec::new(),
            connected: Mutex::default(),
        };
        deployment.balanced_routers = deployment.find_balanced_routers()?;
        Ok(deployment)
    }

    /// Connects to each router behind a balancer that is not the endpoint's.
    pub(super) fn find_balanced_routers(&self) -> Result<Vec<Admin>, String> {
        if self.topology != Topology::LoadBalanced {
            return Ok(Vec::new());
        }
        // Without a variable that says otherwise, the endpoint's own balancer may have several routers.
        let own = Some(&self.uri).filter(|_| self.balancers.single.is_none());
        let mut found = vec![self.endpoint.clone()];
        for balancer in own.into_iter().chain(&self.balancers.multi) {
            for router in balancers::routers_behind(balancer, &self.endpoint)? {
                if found.iter().all(|known| known.last_router() != router.last_router()) {
                    found.push(router);
                }
            }
        }
        Ok(found.split_off(1))
    }

    /// How many of its servers are up.
    pub(super) fn count_up(&self) -> usize {
        1 + self.others.iter().filter(|other| socket::knock(other).is_ok()).count()
    }

    /// The runner's connection to the server at `address`, by whichever name, if that is one of
    /// the deployment's servers.
    pub(super) fn at(&self, address: &str) -> Option<Result<Admin, String>> {
        if socket::are_same(self.endpoint.address(), address) {
            return Some(Ok(self.endpoint.clone()));
        }
        self.others
            .iter()
            .find(|other| socket::are_same(other, address))
            .map(|other| self.other(other))
    }

    fn other(&self, address: &str) -> Result<Admin, String> {
        if let Some(admin) = lock(&self.connected).get(address) {
            return Ok(admin.clone());
        }
        let admin = Admin::connect_to(&self.uri, address)?;
        lock(&self.connected).insert(address.to_owned(), admin.clone());
        Ok(admin)
    }

    /// The connection to whichever server is the primary now, since a case may cause an election.
    pub(super) fn primary(&self) -> Result<Admin, String> {
        if self.topology != Topology::ReplicaSet || self.others.is_empty() {
            return Ok(self.endpoint.clone());
        }
        self.await_primary()
    }

    /// Does what [`primary`](Self::primary) does, and also waits for a set of one to elect its member.
    pub(super) fn await_primary(&self) -> Result<Admin, String> {
        let greeting = Greeting { hello: self.endpoint.hello()?, admin: self.endpoint.clone() };
        let found = greeting.primary(&self.uri)?.admin;
        // The set may have another name for it than the URI has.
        self.at(found.address()).unwrap_or(Ok(found))
    }

    /// The connection to every server that is up, starting with the endpoint.
    pub(super) fn everywhere(&self) -> Result<Vec<Admin>, String> {
        let mut admins = vec![self.endpoint.clone()];
        admins.extend_from_slice(&self.balanced_routers);
        for other in &self.others {
            match self.other(other) {
                Err(_) if socket::knock(other).is_err() => {}
                admin => admins.push(admin?),
            }
        }
        Ok(admins)
    }
}
