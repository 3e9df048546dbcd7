//! Connection monitoring and pooling (CMAP).

pub(super) mod read;
mod runner;

pub(crate) use runner::run;

use std::fmt;

use crate::{Arguments, Error, Event, Events};

/// A driver's connection pool.
///
/// Methods are called from several threads at once. Events may be published late, from any thread:
/// after a check-in or a close, the runner waits for the event before it goes on.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot run CMAP fixtures",
    label = "the pattern matches CMAP files",
    note = "implement `spec_runtime::cmap::CmapDriver` for it, or narrow the pattern"
)]
pub trait CmapDriver: 'static {
    /// The pool.
    type Pool: Send + Sync + 'static;
    /// A connection that is checked out. The runner holds it until it is checked in.
    type Connection: Send + 'static;

    /// Creates a paused pool that publishes its events to `setup.events`.
    fn create(setup: &PoolSetup) -> Result<Self::Pool, Error>;

    /// Marks the pool ready.
    fn ready(pool: &Self::Pool) -> Result<(), Error>;

    /// Checks a connection out. An error should carry the `type` and `address` that the
    /// specification gives it.
    fn check_out(pool: &Self::Pool) -> Result<Self::Connection, Error>;

    /// Checks a connection in. A pool that does so on drop need only drop it.
    fn check_in(pool: &Self::Pool, connection: Self::Connection) -> Result<(), Error>;

    /// Clears the pool.
    fn clear(pool: &Self::Pool, interrupt_in_use_connections: bool) -> Result<(), Error>;

    /// Closes the pool. The runner also does this at the end, if the fixture has not.
    fn close(pool: &Self::Pool) -> Result<(), Error>;
}

/// What a pool is made from.
#[derive(Debug)]
#[non_exhaustive]
pub struct PoolSetup {
    /// The fixture's `poolOptions`. `appName` must reach the handshake, or no fail point fires.
    /// A pool with no background thread should read `backgroundThreadIntervalMS` and discard it.
    pub options: Arguments,
    /// The server to connect to. A unit case has none, unless its suite says `needs_server`.
    pub endpoint: Option<Endpoint>,
    /// Where the pool's events go.
    pub events: Events,
}

/// The one server that a pool is tested against.
#[derive(Clone)]
#[non_exhaustive]
pub struct Endpoint {
    /// Its `host:port`.
    pub address: String,
    /// `MONGODB_URI` narrowed to this server, for its credentials and TLS options.
    pub uri: String,
}

impl fmt::Debug for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Endpoint").field("address", &self.address).finish_non_exhaustive()
    }
}

/// The kinds of event that a pool publishes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EventType {
    /// The pool was created. It has `options`.
    PoolCreated,
    /// The pool became ready.
    PoolReady,
    /// The pool was cleared. It has `interruptInUseConnections`.
    PoolCleared,
    /// The pool was closed.
    PoolClosed,
    /// A connection was created. It has a `connectionId`.
    ConnectionCreated,
    /// A connection was established. It has a `connectionId` and a `duration`.
    ConnectionReady,
    /// A connection was closed. It has a `connectionId` and a `reason`.
    ConnectionClosed,
    /// A check-out began.
    CheckOutStarted,
    /// A check-out failed. It has a `reason` and a `duration`.
    CheckOutFailed,
    /// A connection was checked out. It has a `connectionId` and a `duration`.
    CheckedOut,
    /// A connection was checked in. It has a `connectionId`.
    CheckedIn,
}

impl EventType {
    /// Each type, by the name that CMAP fixtures give it.
    pub(crate) const NAMES: [(&str, Self); 11] = [
        ("ConnectionPoolCreated", Self::PoolCreated),
        ("ConnectionPoolReady", Self::PoolReady),
        ("ConnectionPoolCleared", Self::PoolCleared),
        ("ConnectionPoolClosed", Self::PoolClosed),
        ("ConnectionCreated", Self::ConnectionCreated),
        ("ConnectionReady", Self::ConnectionReady),
        ("ConnectionClosed", Self::ConnectionClosed),
        ("ConnectionCheckOutStarted", Self::CheckOutStarted),
        ("ConnectionCheckOutFailed", Self::CheckOutFailed),
        ("ConnectionCheckedOut", Self::CheckedOut),
        ("ConnectionCheckedIn", Self::CheckedIn),
    ];

    /// An event of this type from the pool for `address`.
    pub fn at(self, address: impl fmt::Display) -> Event {
        Event::new(self.name()).with("address", address.to_string())
    }

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}
