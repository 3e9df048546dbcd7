//! Runs the auth fixtures on the driver.
//!
//! Use `Error::new` for an error that the driver raised, and `Error::unsupported` for what it lacks.

use spec_runtime::Error;
use spec_runtime::auth::{AuthDriver, Credential};

pub(crate) struct Adapter;

impl AuthDriver for Adapter {
    fn credential(_uri: &str) -> Result<Option<Credential>, Error> {
        // Have the driver parse the URI, and copy its credential into `Credential::default()`.
        Err(Error::unsupported("reading a credential"))
    }
}
