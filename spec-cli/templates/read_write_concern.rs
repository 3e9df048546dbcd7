//! Runs the read and write concern fixtures on the driver.
//!
//! Use `Error::new` for an error that the driver raised, and `Error::unsupported` for what it lacks.

use spec_runtime::Error;
use spec_runtime::read_write_concern::{Concern, ConcernDriver, UriConcerns};
use spec_runtime::serde_json::{Map, Value};

pub(crate) struct Adapter;

impl ConcernDriver for Adapter {
    fn parse(_uri: &str, _warnings: &mut Vec<String>) -> Result<UriConcerns, Error> {
        // Have the driver parse the URI, and copy its concerns into `UriConcerns::default()`.
        Err(Error::unsupported("concerns in a connection string"))
    }

    fn read_concern(_options: &Map<String, Value>) -> Result<Concern, Error> {
        // Build the driver's read concern, and describe it in `Concern::default()`.
        Err(Error::unsupported("describing a read concern"))
    }

    fn write_concern(_options: &Map<String, Value>) -> Result<Concern, Error> {
        // Build the driver's write concern, and describe it in `Concern::default()`.
        Err(Error::unsupported("describing a write concern"))
    }
}
