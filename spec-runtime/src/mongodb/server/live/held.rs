//! A deployment, for as long as one case holds it.

use std::env;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use serde_json::{Value, json};
use spec_core::variables::{DECLARATION_VARIABLE, Location, URI_VARIABLE, is_any_server};
use spec_planner::mongodb::server::{Requirements, ServerFacts, Topology};

use super::admin::Admin;
use super::cluster::{self, Shard};
use super::deployment::Deployment;
use super::lock::ServerLock;
use super::note::{self, Note};
use super::probe::Connected;
use super::roll::Roll;
use super::routers::{self, Routers};
use super::{abandoned, choice, socket, undo};
use crate::harness::HOW_TO_CHOOSE;
use crate::mongodb::fixture::{Cause, Checked, Failure, Field, Kind};
use crate::mongodb::run::Surroundings;
use crate::mongodb::server::endpoint::Endpoint;
use crate::threads::lock;

/// After a fail point, a driver hears that its server is well again only at the next heartbeat.
const HEARTBEAT: (&str, &str) = ("heartbeatFrequencyMS", "500");

/// The server, held by one case.
#[derive(Clone)]
pub(crate) struct Server(pub(super) Arc<Held>);

pub(super) struct Held {
    pub(super) deployment: Deployment,
    /// Where the runner's commands go: the endpoint, or a primary that was elected since.
    pub(super) leader: Mutex<Admin>,
    pub(super) replicated_shards: Vec<Shard>,
    roll: Roll,
    /// Says which process of the roll was first found to be gone.
    loss: OnceLock<String>,
    /// `None` once released: a thread that outlives its case can then change nothing.
    lock: Mutex<Option<ServerLock>>,
    /// The changes that are noted and still on their way to the server.
    changing: AtomicUsize,
    pub(super) armed: Mutex<Vec<Armed>>,
    may_set_fail_points: AtomicBool,
}

/// A fail point that the case set, with the servers' count of its firings.
pub(super) struct Armed {
    pub(super) name: &'static str,
    pub(super) servers: Vec<Admin>,
    pub(super) entered_before: Option<u64>,
    /// The count when another took its place.
    pub(super) entered_after: Option<u64>,
    /// Whether another took its place, or it was switched off.
    pub(super) is_replaced: bool,
}

impl Server {
    /// Waits for the server to be free, and checks that it is the one `declared` and will do.
    pub(crate) fn acquire(requirements: &str, declared: Option<&str>) -> Checked<Self> {
        let requirements = Self::unpack(requirements)?;
        let locations = Location::all();
        if locations.is_empty() {
            return Err(Failure::inconclusive(format!(
                "the case needs a server, but {URI_VARIABLE} is not set"
            ))
            .note("set it, or run `cargo spec test`, which starts a server"));
        }
        let serves_any = declared.is_some_and(is_any_server);
        let now = env::var(DECLARATION_VARIABLE).ok();
        let declared = ServerFacts::declared(if serves_any { now.as_deref() } else { declared })
            .map_err(|cause| Failure::inconclusive(cause.to_string()))?;
        let Connected { deployment, roll, lock, facts } =
            choice::first_free(&locations, |location| {
                Connected::to(location, declared.as_ref(), requirements.parameters())
            })
            .map_err(Failure::inconclusive)?;
        if let Some(declared) = declared.as_ref().filter(|declared| !declared.describes(&facts)) {
            let when = if serves_any { "declares" } else { "declared at build time" };
            return Err(Failure::inconclusive(format!(
                "the server is not the one that {DECLARATION_VARIABLE} {when}"
            ))
            .comparing(declared.to_string().into(), Some(facts.to_string().into()))
            .note("run `cargo spec test`, or set the variable as `cargo spec env` prints it"));
        }
        if let Some(unmet) = requirements.unmet_by(&facts) {
            let failure = Failure::inconclusive(format!("the case cannot run: it {unmet}"))
                .note(format!("the server is {facts}"));
            // With a declaration, the test comes this far only if ignored tests were asked for.
            let is_unchosen = serves_any && declared.is_none();
            return Err(if is_unchosen { failure.note(HOW_TO_CHOOSE) } else { failure });
        }
        Ok(Self(Arc::new(Held {
            replicated_shards: cluster::replicated_shards(&deployment),
            leader: Mutex::new(deployment.endpoint.clone()),
            deployment,
            roll,
            loss: OnceLock::new(),
            lock: Mutex::new(Some(lock)),
            changing: AtomicUsize::new(0),
            armed: Mutex::default(),
            may_set_fail_points: AtomicBool::new(false),
        })))
    }

    /// The requirements that the planner packed, or the failure of a malformed one.
    pub(crate) fn unpack(requirements: &str) -> Checked<Requirements> {
        Requirements::unpack(requirements).map_err(|(position, message)| {
            let mut failure = Failure::new(Kind::Fixture, message).at("runOnRequirements");
            failure.position = Some(position);
            failure
        })
    }

    pub(crate) fn topology(&self) -> Topology {
        self.0.deployment.topology
    }

    pub(crate) fn has_other_members(&self) -> bool {
        !self.0.deployment.others.is_empty()
    }

    pub(crate) fn is_set_of_one(&self) -> bool {
        self.topology() == Topology::ReplicaSet && !self.has_other_members()
    }

    /// Whether cursors and transactions keep their connections, as they do behind a load balancer.
    pub(crate) fn pins_connections(&self) -> bool {
        self.topology() == Topology::LoadBalanced
    }

    /// The one server that pools connect to and fail points go to.
    pub(crate) fn endpoint(&self) -> Endpoint {
        let Deployment { uri, endpoint, .. } = &self.0.deployment;
        let address = endpoint.address();
        Endpoint { address: address.to_owned(), uri: uri.only(address).to_string() }
    }

    /// The address of each member or router that a client connects to, starting with the leader.
    pub(crate) fn hosts(&self) -> Vec<String> {
        let Deployment { endpoint, others, .. } = &self.0.deployment;
        let leader = lock(&self.0.leader).address().to_owned();
        let all = [endpoint.address().to_owned()].into_iter().chain(others.iter().cloned());
        [leader.clone()].into_iter().chain(all.filter(|host| *host != leader)).collect()
    }

    /// The URI for the client under test at `client`.
    pub(crate) fn client_uri(
        &self,
        client: &Field,
        options: &[(&str, String)],
        routers: Routers,
    ) -> Checked<String> {
        let Deployment { uri, endpoint, topology, balancers, .. } = &self.0.deployment;
        let uri =
            routers::client_uri(uri, (*topology, endpoint.address()), routers, options, balancers);
        let uri = uri.map_err(|problem| client.invalid(problem).because(Cause::Inconclusive))?;
        let is_hurried = self.0.may_set_fail_points.load(Ordering::SeqCst);
        Ok(if is_hurried { uri.with_default(HEARTBEAT.0, HEARTBEAT.1) } else { uri }.to_string())
    }

    /// Gives the clients that are made from now on a quick heartbeat.
    pub(crate) fn expect_fail_points(&self) {
        self.0.may_set_fail_points.store(true, Ordering::SeqCst);
    }

    /// How many servers that hold data, and are up, a client with this URI has a pool for.
    #[cfg(feature = "unified")]
    pub(crate) fn count_reached_by(&self, client_uri: &str) -> usize {
        let Ok(uri) = super::uri::Uri::parse(client_uri) else { return 1 };
        match self.topology() {
            Topology::ReplicaSet if !uri.is_direct() => self.0.deployment.count_up(),
            Topology::Sharded => uri.hosts.len(),
            _ => 1,
        }
    }

    /// Whether the user's URI sets the option `name`.
    #[cfg(feature = "unified")]
    pub(crate) fn has_option(&self, name: &str) -> bool {
        self.0.deployment.uri.option(name).is_some()
    }

    /// The `serverApi` for a client whose fixture gives none, if the server requires one.
    pub(crate) fn required_api(&self) -> Option<Value> {
        self.0.deployment.endpoint.needs_api_version.then(|| json!({ "version": "1" }))
    }

    /// The runner's own client, while the case lasts.
    pub(super) fn admin(&self) -> Checked<Admin> {
        lock(&self.0.lock).as_ref().ok_or_else(case_is_over)?;
        Ok(lock(&self.0.leader).clone())
    }

    /// Notes that the case may leave a transaction open.
    pub(crate) fn expect_transactions(&self) -> Checked {
        self.undoable(&[Note::Transactions], || Ok(()))
    }

    /// How long the case's fail points may hold up a change to one of them.
    pub(super) fn delay(&self) -> Checked<Duration> {
        let pending = lock(&self.0.lock).as_mut().ok_or_else(case_is_over)?.pending();
        Ok(note::delay(&pending.map_err(Failure::inconclusive)?))
    }

    /// Writes `notes` down before `change` is made, so that it is undone even if this process is killed.
    pub(super) fn undoable<T>(
        &self,
        notes: &[Note],
        change: impl FnOnce() -> Checked<T>,
    ) -> Checked<T> {
        let mut guard = lock(&self.0.lock);
        let held = guard.as_mut().ok_or_else(case_is_over)?;
        notes.iter().try_for_each(|note| held.remember(note)).map_err(Failure::inconclusive)?;
        self.0.changing.fetch_add(1, Ordering::SeqCst);
        // A driver that hangs in `change` must not hold up the teardown.
        drop(guard);
        let changed = change();
        self.0.changing.fetch_sub(1, Ordering::SeqCst);
        changed
    }

    /// Switches the case's fail points off, and ends its transactions. What fails, or may yet
    /// reach the server, stays written down for the next holder.
    pub(crate) fn undo_changes(&self) -> Checked {
        let undo = |held: &mut ServerLock| {
            let is_final = self.0.changing.load(Ordering::SeqCst) == 0;
            let (deployment, notes) = (&self.0.deployment, held.pending()?);
            let cut_off = abandoned::before_switching_off(deployment, &notes);
            undo::pending(held, deployment)?;
            if is_final {
                held.forget_all()?;
            }
            cut_off.and_then(|()| abandoned::after_switching_off(deployment, &notes))
        };
        lock(&self.0.lock)
            .as_mut()
            .map_or(Ok(()), undo)
            .map_err(|error| Failure::inconclusive(format!("teardown failed: {error}")))
    }

    /// Keeps every later test off the deployment, on account of `test`, until the result is dropped.
    pub(crate) fn fence(&self, test: &str) -> Checked<impl Send + use<>> {
        let fences = lock(&self.0.lock).as_ref().ok_or_else(case_is_over)?.fence(test);
        fences.map_err(Failure::inconclusive)
    }

    /// Leaves the server clean for the next case, and gives this one's final verdict.
    pub(crate) fn release(self, verdict: Checked) -> Checked {
        // A process that is gone explains whatever else went wrong. Otherwise, only a thread that
        // outlived the verdict can have left anything to undo.
        let cleaned = self.note_loss(Ok(())).and_then(|()| self.undo_changes());
        lock(&self.0.lock).take();
        match (verdict, cleaned) {
            (Err(failure), Err(teardown)) if failure.headline == teardown.headline => Err(failure),
            (Err(failure), Err(teardown)) => {
                Err(failure.note(teardown.headline.clone()).because(Cause::Inconclusive))
            }
            (verdict, cleaned) => verdict.and(cleaned),
        }
    }

    /// Fails if `state`, or any earlier state, says that a process is gone.
    fn note_loss(&self, state: Result<(), String>) -> Checked {
        if let Err(gone) = state {
            self.0.loss.get_or_init(|| gone);
        }
        self.0.loss.get().map_or(Ok(()), |gone| {
            Err(Failure::inconclusive(format!("the server was lost during the case: {gone}")))
        })
    }
}

fn case_is_over() -> Failure {
    Failure::inconclusive("the case is over")
}

impl Surroundings for Server {
    fn check(&self) -> Checked {
        self.note_loss(self.0.roll.knock())
    }

    fn restore(&self) -> Checked {
        let Held { deployment, roll, .. } = &*self.0;
        // The loss of another process is no reason to leave the endpoint's fail points on.
        let undone = socket::knock(deployment.endpoint.address()).map(|()| self.undo_changes());
        match undone {
            Ok(undone) => self.note_loss(roll.call(deployment)).and(undone),
            Err(gone) => self.note_loss(Err(gone)),
        }
    }
}
