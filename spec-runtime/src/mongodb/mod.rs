//! What serves MongoDB's driver specifications. The crate's root passes its public names on.
//!
//! A lean build has only `cell` and [`matching`]. Each module imports only from those above it.

// The formats share helpers, so a build with only some of them leaves some helpers unused.
#![cfg_attr(all(feature = "runners", not(feature = "full")), allow(dead_code))]

pub(crate) mod cell;

pub mod matching;

#[cfg(feature = "runners")]
mod fixture;

#[cfg(feature = "runners")]
mod driver;

#[cfg(feature = "runners")]
mod run;

#[cfg(feature = "runners")]
mod server;

#[cfg(feature = "runners")]
mod formats;

#[cfg(feature = "runners")]
pub(crate) mod harness;

#[cfg(feature = "runners")]
pub use driver::{Arguments, Error, Event};
#[cfg(feature = "server")]
pub use formats::client::{ClientDriver, ClientSetup, Telemetry};
#[cfg(feature = "runners")]
pub use formats::*;
#[cfg(feature = "server")]
pub use harness::deployment::{Deployment, FailPointGuard};
pub use matching::resolve::{DanglingReference, resolve};
#[cfg(feature = "runners")]
pub use run::Events;
#[cfg(feature = "tokio")]
pub use run::block_on;
