//! All that talks to a real server, under the `server` feature.

mod abandoned;
mod admin;
mod balancers;
mod bare;
mod choice;
mod cluster;
mod data;
mod deployment;
mod fence;
mod held;
mod leader;
mod lock;
mod lock_file;
mod note;
mod probe;
mod refusal;
mod rescue;
mod roll;
mod routers;
mod seen;
mod socket;
mod switching;
mod undo;
mod uri;
mod visibility;

pub use admin::Admin;
pub(crate) use held::Server;
pub(crate) use leader::Election;
pub use lock::remove_lock_file;
pub use probe::probe;
pub use refusal::CommandError;
pub(crate) use routers::Routers;
