//! What a hand-written test is given.

use std::panic::{self, Location};
use std::sync::{Arc, Mutex};
use std::{fmt, thread};

use serde_json::{Value, json};
use spec_core::ValuePath;

use crate::mongodb::fixture::{Cause, Checked, Failure, Field};
use crate::mongodb::matching::extended;
use crate::mongodb::server::{Election, FailPoint, Routers, Server};
use crate::threads::lock;

/// The servers that a [`server_test`](crate::server_test) has to itself while it runs.
///
/// Its methods block, and may be called from any thread, task or event handler. One that cannot do
/// its work ends the test as a failure, which `#[should_panic]` does not accept.
#[derive(Clone)]
pub struct Deployment(Arc<Shared>);

struct Shared {
    server: Server,
    uri: String,
    /// Lets one thread at a time set a fail point or switch one off.
    switching: Mutex<()>,
    /// The first call that failed. It stands even if the test catches the unwinding.
    failure: Mutex<Option<Failure>>,
}

/// A fail point that is on until this is dropped, and at the latest until its test ends.
#[must_use = "the fail point goes off when this is dropped"]
pub struct FailPointGuard {
    deployment: Deployment,
    name: &'static str,
    number: usize,
}

/// An argument of the method `name`, for the code that otherwise reads a fixture's values.
fn argument(name: &str, value: Value) -> Field {
    Field::root(value, ValuePath::default().key(name))
}

impl Deployment {
    pub(super) fn new(server: Server) -> Checked<Self> {
        server.expect_fail_points();
        server.expect_transactions()?;
        let uri = server.client_uri(&argument("uri", Value::Null), &[], Routers::One)?;
        Ok(Self(Arc::new(Shared {
            server,
            uri,
            switching: Mutex::default(),
            failure: Mutex::default(),
        })))
    }

    pub(super) fn take_failure(&self) -> Option<Failure> {
        lock(&self.0.failure).take()
    }

    /// The connection string for the client under test, with any credentials and TLS options.
    ///
    /// In a sharded cluster it leads to one router, which is where [`fail_point`](Self::fail_point)
    /// goes. It sets `heartbeatFrequencyMS=500`, so that a driver soon finds a server again after a
    /// fail point, and so further options can be added to it with `&`.
    pub fn uri(&self) -> &str {
        &self.0.uri
    }

    /// The same as [`uri`](Self::uri), but it leads to every router. The test fails if the
    /// deployment has routers, and fewer than two.
    #[track_caller]
    pub fn uri_with_every_router(&self) -> String {
        self.call(|server| {
            server.client_uri(
                &argument("uri_with_every_router", Value::Null),
                &[],
                Routers::Several,
            )
        })
    }

    /// The `host:port` of each member or router. The first is the member that is the primary now,
    /// or the router of [`uri`](Self::uri). Behind a load balancer, there is only that balancer.
    #[track_caller]
    pub fn hosts(&self) -> Vec<String> {
        if self.0.server.has_other_members() {
            self.call(|server| server.follow_primary(Election::WaitOut));
        }
        self.0.server.hosts()
    }

    /// Sets a fail point, from its `configureFailPoint` command, on the first of [`hosts`](Self::hosts).
    #[track_caller]
    pub fn fail_point(&self, command: Value) -> FailPointGuard {
        self.set_fail_point(None, command)
    }

    /// Sets a fail point on `host`, which is one of [`hosts`](Self::hosts).
    #[track_caller]
    pub fn fail_point_on(&self, host: &str, command: Value) -> FailPointGuard {
        self.set_fail_point(Some(host), command)
    }

    /// Runs a command on the runner's own client, and gives its reply. Both are Extended JSON, and
    /// the reply's numbers are plain. The test fails if the server refuses the command.
    ///
    /// It goes to the primary. While there is none, a command on `admin` goes to the last one.
    #[track_caller]
    pub fn run_command(&self, database: &str, command: Value) -> Value {
        self.call(|server| {
            let field = argument("run_command", command.clone());
            if command.get("configureFailPoint").is_some() {
                return Err(field
                    .invalid("cannot set a fail point, since nothing would switch it off")
                    .note("use `fail_point`"));
            }
            server.follow_primary(if database == "admin" {
                Election::Ignore
            } else {
                Election::WaitOut
            })?;
            server.command(&field, database, command).map(|reply| extended::relaxed(&reply))
        })
    }

    /// Makes a collection anew with exactly `documents`, and waits until every member has them.
    #[track_caller]
    pub fn load_collection(
        &self,
        database: &str,
        collection: &str,
        documents: impl IntoIterator<Item = Value>,
    ) {
        let documents = argument("load_collection", documents.into_iter().collect());
        self.call(|server| {
            let all = documents.items()?.iter().map(Field::map).collect::<Checked<Vec<_>>>()?;
            server.follow_primary(Election::WaitOut)?;
            server.reset_collection(&documents, (database, collection), None, &all)?;
            server.make_visible(&documents, [database])
        });
    }

    #[track_caller]
    fn set_fail_point(&self, host: Option<&str>, command: Value) -> FailPointGuard {
        let (name, number) = self.call(|server| {
            let fail_point = FailPoint::read(&argument("fail_point", command))?;
            if fail_point.command["mode"] == "off" {
                return Err(fail_point
                    .field
                    .invalid("has the mode \"off\"")
                    .note("to switch a fail point off, drop its guard"));
            }
            if host.is_none() && server.has_other_members() {
                server.follow_primary(Election::WaitOut)?;
            }
            let _turn = lock(&self.0.switching);
            Ok((fail_point.name, server.set_numbered_fail_point(host, &fail_point)?))
        });
        FailPointGuard { deployment: self.clone(), name, number }
    }

    /// Does `work`, or else ends the test. Unwinding directly skips the panic hook and its backtrace.
    #[track_caller]
    fn call<T: Send>(&self, work: impl FnOnce(&Server) -> Checked<T> + Send) -> T {
        self.attempt(work).unwrap_or_else(|| {
            panic::resume_unwind(Box::new("the test failed; its report follows"))
        })
    }

    /// Does `work`, or else records its failure as the test's.
    #[track_caller]
    fn attempt<T: Send>(&self, work: impl FnOnce(&Server) -> Checked<T> + Send) -> Option<T> {
        let caller = Location::caller();
        // The caller may be inside a single-threaded tokio runtime, which cannot block on another.
        let outcome = thread::scope(|scope| scope.spawn(|| work(&self.0.server)).join());
        let record = |failure: Failure| {
            lock(&self.0.failure).get_or_insert(
                failure.because(Cause::Inconclusive).note(format!("the call is at {caller}")),
            );
        };
        outcome.unwrap_or_else(|payload| Err(Failure::of_panic(payload))).map_err(record).ok()
    }
}

impl FailPointGuard {
    /// How often the fail point has fired since it was set, and before another took its place.
    #[track_caller]
    pub fn times_entered(&self) -> u64 {
        let untold = || {
            Failure::inconclusive(format!(
                "the server does not say how often {} has fired",
                self.name
            ))
        };
        self.deployment.call(|server| server.firings_of(self.number).ok_or_else(untold))
    }
}

impl Drop for FailPointGuard {
    fn drop(&mut self) {
        let off = argument("fail_point", json!({ "configureFailPoint": self.name, "mode": "off" }));
        self.deployment.attempt(|server| {
            let _turn = lock(&self.deployment.0.switching);
            server.switch_off(self.number, &FailPoint::read(&off)?)
        });
    }
}

/// The URI is left out, since it may hold a password.
impl fmt::Debug for Deployment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Deployment").field("hosts", &self.0.server.hosts()).finish_non_exhaustive()
    }
}

impl fmt::Debug for FailPointGuard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FailPointGuard").field("name", &self.name).finish_non_exhaustive()
    }
}
