//! Runs the server discovery and monitoring fixtures on the driver.
//!
//! Use `Error::new` for an error that the driver raised, and `Error::unsupported` for what it lacks.

use spec_runtime::sdam::{ApplicationError, SdamDriver};
use spec_runtime::serde_json::Value;
use spec_runtime::{Error, Events};

pub(crate) struct Adapter;

impl SdamDriver for Adapter {
    /// Your driver's topology.
    type Topology = ();

    fn create(_uri: &str, _events: Events) -> Result<Self::Topology, Error> {
        // Make a topology with no monitors. Give `events.record` its events, as `TopologyEventType::of`.
        Err(Error::unsupported("creating a topology"))
    }

    fn hello(
        _topology: &mut Self::Topology,
        _address: &str,
        _response: &Value,
    ) -> Result<(), Error> {
        // Update the topology as if the server's monitor had got this response.
        Err(Error::unsupported("a response to `hello`"))
    }

    fn network_error(_topology: &mut Self::Topology, _address: &str) -> Result<(), Error> {
        // Update the topology as if the server's monitor had lost its connection.
        Err(Error::unsupported("a network error"))
    }

    fn application_error(
        _topology: &mut Self::Topology,
        _error: &ApplicationError,
    ) -> Result<(), Error> {
        // Call the driver's handler for an operation's error.
        Err(Error::unsupported("an application's error"))
    }

    fn describe(_topology: &Self::Topology) -> Result<Value, Error> {
        // Give the `topologyType`, the `servers` and the other keys that `SdamDriver::describe` lists.
        Err(Error::unsupported("describing a topology"))
    }
}
