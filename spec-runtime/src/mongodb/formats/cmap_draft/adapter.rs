//! What a driver implements.

use serde_json::Value;

use crate::mongodb::driver::{Arguments, Error, Event};
use crate::mongodb::run::Events;

/// A driver's pools, as the draft specification saw them: ready from the start, with ids from 0.
///
/// Each event carries a snapshot of its pool:
///
/// ```
/// use std::sync::atomic::{AtomicU64, Ordering};
///
/// use spec_runtime::cmap_draft::{DraftDriver, EventType};
/// use spec_runtime::serde_json::{Value, json};
/// use spec_runtime::{Arguments, Error, Events};
///
/// struct Pool {
///     id: u64,
///     events: Events,
/// }
///
/// impl DraftDriver for Pool {
///     type Factory = AtomicU64;
///     type Pool = Self;
///     type Connection = u64;
///
///     fn create_pool(ids: &AtomicU64, _: &Arguments, events: Events) -> Result<Self, Error> {
///         let pool = Self { id: ids.fetch_add(1, Ordering::SeqCst), events };
///         pool.events.record(EventType::PoolCreated.of(Self::describe_pool(&pool)));
///         Ok(pool)
///     }
///
///     fn describe_pool(pool: &Self) -> Value {
///         json!({ "id": pool.id, "address": "db:27017", "generation": 0 })
///     }
///
///     // The other methods are left out here.
/// #   fn acquire(_: &Self) -> Result<u64, Error> { Err(Error::unknown_operation("acquire")) }
/// #   fn release(_: &Self, _: u64, _: bool) -> Result<(), Error> { Err(Error::unknown_operation("release")) }
/// #   fn clear(_: &Self) -> Result<(), Error> { Err(Error::unknown_operation("clear")) }
/// #   fn close(_: &Self) -> Result<(), Error> { Ok(()) }
/// #   fn describe_connection(id: &u64) -> Value { json!({ "id": id }) }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot run draft CMAP fixtures",
    label = "the pattern matches draft CMAP files",
    note = "implement `spec_runtime::cmap_draft::DraftDriver` for it, or narrow the pattern"
)]
pub trait DraftDriver: 'static {
    /// The state that gives pools their numbers. Each case starts with a new factory.
    type Factory: Default + Send + Sync + 'static;
    /// A pool.
    type Pool: Send + Sync + 'static;
    /// A connection that has been acquired.
    type Connection: Send + 'static;

    /// Creates a pool that publishes its events to `events`.
    fn create_pool(
        factory: &Self::Factory,
        options: &Arguments,
        events: Events,
    ) -> Result<Self::Pool, Error>;

    /// Acquires a connection. An error should carry its `code`, and the pool's `id` and `address`.
    fn acquire(pool: &Self::Pool) -> Result<Self::Connection, Error>;

    /// Releases a connection, which may be another pool's. With `force`, it is destroyed.
    fn release(pool: &Self::Pool, connection: Self::Connection, force: bool) -> Result<(), Error>;

    /// Clears the pool.
    fn clear(pool: &Self::Pool) -> Result<(), Error>;

    /// Closes the pool. The runner also does this at the end, so it may come twice.
    fn close(pool: &Self::Pool) -> Result<(), Error>;

    /// The pool as `$$ref` sees it now: its `id`, `address`, `generation` and counts.
    fn describe_pool(pool: &Self::Pool) -> Value;

    /// The connection as `$$ref` sees it: its `id` and `generation`.
    fn describe_connection(connection: &Self::Connection) -> Value;
}

/// The kinds of event that a draft pool publishes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EventType {
    /// The pool was created.
    PoolCreated,
    /// The pool was cleared.
    PoolCleared,
    /// The pool was closed.
    PoolClosed,
    /// A thread joined the wait queue.
    QueueEntered,
    /// A thread was refused, because the wait queue is full.
    QueueFull,
    /// A thread waited too long.
    QueueTimeout,
    /// A connection was acquired.
    Acquired,
    /// A connection was released.
    Released,
    /// A connection was created.
    ConnectionCreated,
    /// A connection was destroyed.
    ConnectionDestroyed,
}

impl EventType {
    /// An event of this type, with a snapshot of its pool. Add the `connection`, if it has one,
    /// with [`Event::with`].
    pub fn of(self, pool: Value) -> Event {
        let name = match self {
            Self::PoolCreated => "connectionPoolCreated",
            Self::PoolCleared => "connectionPoolCleared",
            Self::PoolClosed => "connectionPoolClosed",
            Self::QueueEntered => "connectionPoolQueueEntered",
            Self::QueueFull => "connectionPoolQueueFull",
            Self::QueueTimeout => "connectionPoolQueueTimeout",
            Self::Acquired => "connectionPoolAcquire",
            Self::Released => "connectionPoolRelease",
            Self::ConnectionCreated => "connectionCreated",
            Self::ConnectionDestroyed => "connectionDestroyed",
        };
        Event::new(name).with("pool", pool)
    }
}
