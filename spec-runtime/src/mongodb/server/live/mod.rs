//! All that talks to a real server, under the `server` feature.

mod admin;
mod balancers;
mod choice;
mod cluster;
mod data;
mod deployment;
mod held;
mod lock;
mod lock_file;
mod note;
mod probe;
mod refusal;
mod rescue;
#[cfg(feature = "unified")]
mod reuse;
mod routers;
mod socket;
mod switching;
mod undo;
mod uri;

pub use admin::Admin;
pub(crate) use held::Server;
pub use lock_file::remove_lock_file;
pub use probe::probe;
pub use refusal::CommandError;
pub(crate) use routers::Routers;
