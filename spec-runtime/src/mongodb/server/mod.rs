//! One case's use of the server: from taking its lock to leaving it as it was found.

#[cfg(not(feature = "server"))]
mod absent;
mod endpoint;
mod fail_point;
#[cfg(feature = "server")]
mod live;

#[cfg(not(feature = "server"))]
pub(crate) use absent::Server;
pub use endpoint::Endpoint;
pub(crate) use fail_point::FailPoint;
#[cfg(feature = "server")]
pub use live::{Admin, CommandError, probe, remove_lock_file};
#[cfg(feature = "server")]
pub(crate) use live::{Election, Routers, Server};
