//! `cargo spec check` and `cargo spec json`, which read fixtures without running them.

mod error;
mod files;
mod fixtures;
mod suggestions;
mod suite;
mod twins;

pub(crate) use fixtures::run as fixtures;
pub(crate) use suite::run as suite;
pub(crate) use twins::write_all as write_twins;
