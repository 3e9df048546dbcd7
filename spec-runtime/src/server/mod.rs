//! One case's use of the server: from taking its lock to leaving it as it was found.

mod endpoint;
mod fail_point;

pub use endpoint::Endpoint;
pub(crate) use fail_point::FailPoint;

#[cfg(not(feature = "server"))]
mod absent;
#[cfg(not(feature = "server"))]
pub(crate) use absent::Server;

#[cfg(feature = "server")]
pub use {admin::Admin, lock::remove_lock_file, probe::probe};
#[cfg(feature = "server")]
pub(crate) use {held::Server, routers::Routers};

#[cfg(feature = "server")]
mod admin;
#[cfg(feature = "server")]
mod choice;
#[cfg(feature = "server")]
mod data;
#[cfg(feature = "server")]
mod deployment;
#[cfg(feature = "server")]
mod held;
#[cfg(feature = "server")]
mod lock;
#[cfg(feature = "server")]
mod note;
#[cfg(feature = "server")]
mod probe;
#[cfg(feature = "server")]
mod refusal;
#[cfg(feature = "server")]
mod rescue;
#[cfg(feature = "server")]
mod routers;
#[cfg(feature = "server")]
mod socket;
#[cfg(feature = "server")]
mod switching;
#[cfg(feature = "server")]
mod undo;
#[cfg(feature = "server")]
mod uri;
