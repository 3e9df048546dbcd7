//! The fixtures that `cargo spec sync` fetches: their lock, and where each file came from.

mod address;
mod error;
mod lock;
mod origins;
mod path;

pub(crate) use error::LockError;
pub(crate) use lock::{Hash, Lock, LockedSuite, Record};
pub(crate) use origins::Origins;
pub(crate) use path::{Place, SafePath};
