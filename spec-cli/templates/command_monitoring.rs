//! Runs the legacy command monitoring fixtures on the driver.
//!
//! Use `Error::new` for an error that the driver raised, and `Error::unsupported` for what it lacks.

use spec_runtime::command_monitoring::{CommandMonitoringDriver, Operation};
use spec_runtime::{ClientDriver, ClientSetup, Error};

pub(crate) struct Adapter;

impl ClientDriver for Adapter {
    /// Your driver's client.
    type Client = ();

    fn connect(_setup: &ClientSetup) -> Result<Self::Client, Error> {
        // Make a client from `setup.uri`. Give `setup.events.record` each of its command events, as
        // `Event::command_started` and its kin, and each pool event, as `cmap::EventType::at`.
        Err(Error::unsupported("making a client"))
    }
}

impl CommandMonitoringDriver for Adapter {
    fn run(_client: &Self::Client, operation: &Operation) -> Result<(), Error> {
        // Match on `operation.name`, read `operation.arguments`, and call the driver.
        // Read any cursor to its end.
        Err(Error::unknown_operation(operation.name))
    }
}
