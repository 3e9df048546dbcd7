//! Runs the connection string fixtures on the driver.
//!
//! Use `Error::new` for an error that the driver raised, and `Error::unsupported` for what it lacks.

use spec_runtime::Error;
use spec_runtime::connection_string::{ConnectionString, ConnectionStringDriver};

pub(crate) struct Adapter;

impl ConnectionStringDriver for Adapter {
    fn parse(_uri: &str, _warnings: &mut Vec<String>) -> Result<ConnectionString, Error> {
        // Have the driver parse the URI, and copy what it found into `ConnectionString::default()`.
        // Push each of its warnings onto `warnings`.
        Err(Error::unsupported("parsing a connection string"))
    }
}
