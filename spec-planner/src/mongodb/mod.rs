//! MongoDB's formats: how to recognise each one, and which servers a case can run on.

pub mod formats;
mod runners;
pub mod server;

pub use runners::{NEEDS_A_SERVER, Runners};
