//! Runs the connection pool (CMAP) fixtures on the driver.
//!
//! Use `Error::new` for an error that the driver raised, and `Error::unsupported` for what it lacks.

use spec_runtime::Error;
use spec_runtime::cmap::{CmapDriver, PoolSetup};

pub(crate) struct Adapter;

impl CmapDriver for Adapter {
    /// Your driver's pool.
    type Pool = ();
    /// A connection that is checked out.
    type Connection = ();

    fn create(_setup: &PoolSetup) -> Result<Self::Pool, Error> {
        // Read each option, as in `setup.options.get("maxPoolSize")?`, and make a paused pool.
        // Pass on its events: `setup.events.record(EventType::PoolCreated.at(address))`.
        Err(Error::unsupported("creating a pool"))
    }

    fn ready(_pool: &Self::Pool) -> Result<(), Error> {
        // Mark the pool ready.
        Err(Error::unknown_operation("ready"))
    }

    fn check_out(_pool: &Self::Pool) -> Result<Self::Connection, Error> {
        // Check a connection out. Name an error: `Error::new(e).with_type("PoolClosedError")`.
        Err(Error::unknown_operation("checkOut"))
    }

    fn check_in(_pool: &Self::Pool, _connection: Self::Connection) -> Result<(), Error> {
        // Check the connection in, or drop it if that does so.
        Err(Error::unknown_operation("checkIn"))
    }

    fn clear(_pool: &Self::Pool, _interrupt: bool) -> Result<(), Error> {
        // Clear the pool. With `interrupt`, also interrupt the connections that are in use.
        Err(Error::unknown_operation("clear"))
    }

    fn close(_pool: &Self::Pool) -> Result<(), Error> {
        // Close the pool. The runner calls this at the end of every case.
        Err(Error::unknown_operation("close"))
    }
}
