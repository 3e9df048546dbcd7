//! MongoDB's formats: how to recognise each one, and which servers a case can run on.

// Known files can name servers, so a lean build keeps `server`, but it reads no fixture's requirements.
#![cfg_attr(not(feature = "runners"), allow(dead_code))]

#[cfg(feature = "runners")]
pub mod formats;
#[cfg(feature = "runners")]
mod runners;
pub mod server;

#[cfg(feature = "runners")]
pub use runners::{Obstacle, Runners};
