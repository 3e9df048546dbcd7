//! What a driver implements.

use crate::mongodb::driver::{Arguments, Error};
use crate::mongodb::run::Events;
use crate::mongodb::server::Endpoint;

/// A driver's connection pool.
///
/// Methods are called from several threads at once. Events may be published late, from any thread:
/// after a check-in or a close, the runner waits for the event before it goes on.
///
/// This pool makes a new connection for every check-out:
///
/// ```
/// use std::sync::atomic::{AtomicU64, Ordering};
///
/// use spec_runtime::cmap::{CmapDriver, EventType, PoolSetup};
/// use spec_runtime::{Error, Events};
///
/// struct Pool {
///     events: Events,
///     last_id: AtomicU64,
/// }
///
/// impl CmapDriver for Pool {
///     type Pool = Self;
///     type Connection = u64;
///
///     fn create(setup: &PoolSetup) -> Result<Self, Error> {
///         setup.events.record(EventType::PoolCreated.at("db:27017"));
///         Ok(Self { events: setup.events.clone(), last_id: AtomicU64::new(0) })
///     }
///
///     fn check_out(pool: &Self) -> Result<u64, Error> {
///         let id = pool.last_id.fetch_add(1, Ordering::SeqCst) + 1;
///         pool.events.record(EventType::CheckedOut.at("db:27017").connection_id(id));
///         Ok(id)
///     }
///
///     fn check_in(pool: &Self, id: u64) -> Result<(), Error> {
///         pool.events.record(EventType::CheckedIn.at("db:27017").connection_id(id));
///         Ok(())
///     }
///
///     // `ready`, `clear` and `close` record their events in the same way.
/// #   fn ready(pool: &Self) -> Result<(), Error> { Ok(pool.events.record(EventType::PoolReady.at("db:27017"))) }
/// #   fn clear(pool: &Self, _: bool) -> Result<(), Error> { Ok(pool.events.record(EventType::PoolCleared.at("db:27017"))) }
/// #   fn close(pool: &Self) -> Result<(), Error> { Ok(pool.events.record(EventType::PoolClosed.at("db:27017"))) }
/// }
/// ```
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

/// The settings from which an adapter makes a pool.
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
