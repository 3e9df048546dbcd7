//! One case's use of the server: from taking its lock to leaving it as it was found.

mod admin;
mod data;
mod lock;
mod probe;
mod undo;
mod uri;

use std::env;
use std::sync::{Arc, Mutex};
use std::time::Duration;

pub use admin::Admin;
pub use lock::remove_lock_file;
pub use probe::probe;
use serde_json::Value;
use spec_core::Prose;
use spec_core::formats::Format;
use spec_core::read::{self, Syntax};
use spec_core::server::{DECLARATION_VARIABLE, Requirements, ServerFacts, Topology, URI_VARIABLE};
use spec_core::table::Entry;

use self::lock::ServerLock;
use self::probe::Connected;
use self::undo::Undo;
use self::uri::Uri;
use crate::cmap::Endpoint;
use crate::failure::{Cause, Checked, Failure, Place};
use crate::fixture::Field;
use crate::harness::Suite;
use crate::matching::extended;
use crate::run::{Surroundings, lock};

/// After a fail point, a driver hears that its server is well again only at the next heartbeat.
const HEARTBEAT: (&str, &str) = ("heartbeatFrequencyMS", "500");
const COMMAND_NOT_FOUND: i32 = 59;

/// The server, held by one case.
#[derive(Clone)]
pub(crate) struct Server(Arc<Held>);

struct Held {
    uri: Uri,
    /// A client of our own, connected before any fail point is on, so that none affects it.
    admin: Admin,
    topology: Topology,
    /// `None` once released: a thread that outlives its case can then change nothing.
    lock: Mutex<Option<ServerLock>>,
}

impl Server {
    /// Waits for the server to be free, and checks that it is the one declared and will do.
    pub(crate) fn acquire(suite: &Suite, entry: &Entry<'_>) -> Checked<Self> {
        let requirements = requirements(suite, entry)?;
        let uri = env::var(URI_VARIABLE).ok().filter(|uri| !uri.is_empty()).ok_or_else(|| {
            Failure::inconclusive(format!("the case needs a server, but {URI_VARIABLE} is not set"))
                .note("set it, or run `cargo spec test`, which starts a server")
        })?;
        let declared =
            suite.declared_server.and_then(|declared| declared.parse::<ServerFacts>().ok());
        let Connected { uri, lock, admin, facts } =
            Connected::to(&uri, declared.as_ref(), requirements.parameters())
                .map_err(Failure::inconclusive)?;
        if let Some(declared) = declared.filter(|declared| !declared.describes(&facts)) {
            return Err(Failure::inconclusive(format!(
                "the server is not the one that {DECLARATION_VARIABLE} declared at build time"
            ))
            .comparing(declared.to_string().into(), Some(facts.to_string().into()))
            .note("run `cargo spec test`, or set the variable as `cargo spec env` prints it"));
        }
        if let Some(unmet) = requirements.unmet_by(&facts) {
            return Err(Failure::inconclusive(format!("the case cannot run: it {unmet}"))
                .note(format!("the server is {facts}")));
        }
        Ok(Self(Arc::new(Held {
            uri,
            admin,
            topology: facts.topology,
            lock: Mutex::new(Some(lock)),
        })))
    }

    /// The one server that pools connect to and fail points go to.
    pub(crate) fn endpoint(&self) -> Endpoint {
        let address = self.0.admin.address();
        Endpoint { address: address.to_owned(), uri: self.0.uri.only(address).to_string() }
    }

    /// The URI for a client under test. Unless it asks for several routers, it gets the endpoint.
    pub(crate) fn client_uri(&self, options: &[(&str, String)], several_routers: bool) -> String {
        let is_direct = options
            .iter()
            .any(|(name, value)| name.eq_ignore_ascii_case("directConnection") && value == "true");
        let is_narrowed = is_direct || (self.0.topology == Topology::Sharded && !several_routers);
        let uri =
            if is_narrowed { self.0.uri.only(self.0.admin.address()) } else { self.0.uri.clone() };
        uri.with_default(HEARTBEAT.0, HEARTBEAT.1).with(options).to_string()
    }

    /// Runs `command` for the fixture's `step`, on the runner's own client.
    pub(crate) fn command(&self, step: &Field, database: &str, command: Value) -> Checked<Value> {
        self.check_held()?;
        self.0.admin.run(database, command).map_err(|error| error.into_failure(step))
    }

    fn check_held(&self) -> Checked {
        lock(&self.0.lock)
            .as_ref()
            .map(drop)
            .ok_or_else(|| Failure::inconclusive("the case is over"))
    }

    /// Runs the `configureFailPoint` command in `command` on the endpoint.
    pub(crate) fn enable_fail_point(&self, command: &Field) -> Checked {
        self.enable_fail_point_at(self.0.admin.address(), command)
    }

    pub(crate) fn enable_fail_point_at(&self, address: &str, command: &Field) -> Checked {
        let name = command.map()?.get("configureFailPoint").and_then(Value::as_str);
        let name = name.ok_or_else(|| {
            command.fail("needs the key `configureFailPoint`, with the fail point's name")
        })?;
        // The command's name comes first, wherever the fixture wrote it.
        let mut ordered =
            serde_json::Map::from_iter([("configureFailPoint".to_owned(), name.into())]);
        ordered.extend(command.map()?.clone());
        let block_ms = extended::relaxed(&command.value["data"]["blockTimeMS"]).as_f64();
        let block = Duration::from_millis(block_ms.unwrap_or_default() as u64);
        self.undoable(
            Undo::FailPoint { address: address.to_owned(), name: name.to_owned(), block },
            |delay| {
                self.0.admin.run_at(&self.0.uri, address, ordered.into(), delay).map(drop).map_err(
                    |error| match error.code {
                        Some(COMMAND_NOT_FOUND) => command
                            .fail("cannot be set: the server does not have enableTestCommands")
                            .note("start it with `--setParameter enableTestCommands=1`")
                            .because(Cause::Inconclusive),
                        _ => error.into_failure(command),
                    },
                )
            },
        )
    }

    /// Notes that the case may leave a transaction open.
    #[cfg(feature = "unified")]
    pub(crate) fn expect_transactions(&self) -> Checked {
        self.undoable(Undo::Transactions, |_| Ok(()))
    }

    /// Writes `undo` down before `change` is made, so that it is done even if this process is killed.
    /// `change` is told how long the case's earlier fail points may hold it up.
    fn undoable(&self, undo: Undo, change: impl FnOnce(Duration) -> Checked) -> Checked {
        let mut held = lock(&self.0.lock);
        let held = held.as_mut().ok_or_else(|| Failure::inconclusive("the case is over"))?;
        let delay = held.pending().map_err(Failure::inconclusive)?.iter().map(Undo::delay).max();
        held.remember(&undo).map_err(Failure::inconclusive)?;
        change(delay.unwrap_or_default())
    }

    /// Switches the case's fail points off, and ends its transactions.
    pub(crate) fn undo_changes(&self) -> Checked {
        let undo = |held: &mut ServerLock| undo::all(held, &self.0.uri, &self.0.admin);
        lock(&self.0.lock)
            .as_mut()
            .map_or(Ok(()), undo)
            .map_err(|error| Failure::inconclusive(format!("teardown failed: {error}")))
    }

    /// Leaves the server clean for the next case, and gives this one's final verdict.
    pub(crate) fn release(self, verdict: Checked) -> Checked {
        // A server that is gone explains whatever else went wrong.
        let alive = if verdict.is_err() { self.check() } else { Ok(()) };
        let cleaned = alive.and_then(|()| self.undo_changes());
        lock(&self.0.lock).take();
        match (verdict, cleaned) {
            (Err(failure), Err(teardown)) if failure.headline == teardown.headline => Err(failure),
            (Err(failure), Err(teardown)) => {
                Err(failure.note(teardown.headline.clone()).because(Cause::Inconclusive))
            }
            (verdict, cleaned) => verdict.and(cleaned),
        }
    }
}

impl Surroundings for Server {
    fn check(&self) -> Checked {
        admin::knock(self.0.admin.address()).map_err(|error| {
            Failure::inconclusive(format!("the server was lost during the case: {error}"))
        })
    }

    fn restore(&self) -> Checked {
        self.check().and_then(|()| self.undo_changes())
    }
}

/// What a case asks of a server. It is asked again at run time because editors run ignored tests.
pub(crate) fn requirements(suite: &Suite, entry: &Entry<'_>) -> Checked<Requirements> {
    let Some(fixture) = entry.fixture else { return Ok(Prose::requirements()) };
    let file =
        Syntax::of(entry.path).and_then(|syntax| read::bytes(suite.sources[fixture], syntax).ok());
    let file = file.ok_or_else(|| {
        Failure::inconclusive("the fixture changed during the build; build again")
    })?;
    let case =
        entry.case_index.and_then(|index| file.list(entry.cases_key).get(index)).unwrap_or(&file);
    let needs = Format::of(&file).map_or(Ok(None), |format| (format.server_needs)(&file, case));
    needs
        .map(Option::unwrap_or_default)
        .map_err(|malformed| Failure::new(malformed.message).at(Place::Written(malformed.position)))
}
