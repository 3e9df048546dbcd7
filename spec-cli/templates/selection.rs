//! Runs the server selection fixtures on the driver.
//!
//! Use `Error::new` for an error that the driver raised, and `Error::unsupported` for what it lacks.

use std::time::Duration;

use spec_runtime::Error;
use spec_runtime::selection::{Request, SelectionDriver};

pub(crate) struct Adapter;

impl SelectionDriver for Adapter {
    fn average_rtt(_previous: Option<Duration>, _sample: Duration) -> Result<Duration, Error> {
        // Call the driver's average of round-trip times.
        Err(Error::unsupported("averaging round-trip times"))
    }

    fn suitable_servers(_request: &Request) -> Result<Vec<String>, Error> {
        // Build the driver's topology from `request.servers`, and give the suitable addresses.
        Err(Error::unsupported("listing the suitable servers"))
    }

    fn in_latency_window(_request: &Request) -> Result<Vec<String>, Error> {
        // Give those of the suitable servers that the driver finds in the latency window.
        Err(Error::unsupported(
            "listing the servers in the latency window",
        ))
    }

    fn selector(_request: &Request) -> Result<impl FnMut() -> Option<String>, Error> {
        // Give a closure that has the driver select one server, each time that it is called.
        Err::<fn() -> Option<String>, _>(Error::unsupported("selecting a server"))
    }
}
