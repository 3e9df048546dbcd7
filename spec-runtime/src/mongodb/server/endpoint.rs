//! Where a pool connects.

use std::fmt;

/// The one server that a pool is tested against.
#[derive(Clone)]
#[non_exhaustive]
pub struct Endpoint {
    /// The server's `host:port`.
    pub address: String,
    /// `MONGODB_URI` narrowed to this server, for its credentials and TLS options.
    pub uri: String,
}

impl fmt::Debug for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Endpoint").field("address", &self.address).finish_non_exhaustive()
    }
}
