//! Runs the fixtures of the draft CMAP format on the driver.
//!
//! Use `Error::new` for an error that the driver raised, and `Error::unsupported` for what it lacks.

use spec_runtime::cmap_draft::DraftDriver;
use spec_runtime::serde_json::Value;
use spec_runtime::{Arguments, Error, Events};

pub(crate) struct Adapter;

impl DraftDriver for Adapter {
    /// Whatever numbers the pools of one case, such as an `AtomicU64`.
    type Factory = ();
    /// Your driver's pool.
    type Pool = ();
    /// A connection that has been acquired.
    type Connection = ();

    fn create_pool(
        _factory: &Self::Factory,
        _options: &Arguments,
        _events: Events,
    ) -> Result<Self::Pool, Error> {
        // Read each option, and make a pool. Give `events.record` its events, as `EventType::of`.
        Err(Error::unknown_operation("createPool"))
    }

    fn acquire(_pool: &Self::Pool) -> Result<Self::Connection, Error> {
        // Acquire a connection.
        Err(Error::unknown_operation("acquire"))
    }

    fn release(
        _pool: &Self::Pool,
        _connection: Self::Connection,
        _force: bool,
    ) -> Result<(), Error> {
        // Release the connection. With `force`, destroy it.
        Err(Error::unknown_operation("release"))
    }

    fn clear(_pool: &Self::Pool) -> Result<(), Error> {
        // Clear the pool.
        Err(Error::unknown_operation("clear"))
    }

    fn close(_pool: &Self::Pool) -> Result<(), Error> {
        // Close the pool, which may be closed already.
        Err(Error::unknown_operation("close"))
    }

    fn describe_pool(_pool: &Self::Pool) -> Value {
        // Give the pool's `id`, `address`, `generation` and counts, with `json!`.
        Value::Null
    }

    fn describe_connection(_connection: &Self::Connection) -> Value {
        // Give the connection's `id` and `generation`, with `json!`.
        Value::Null
    }
}
