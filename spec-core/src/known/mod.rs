//! `known` files: the tests of a suite that are skipped or expected to fail, with the reasons.

#[cfg(feature = "planner")]
mod entry;
pub mod message;
pub mod observation;

#[cfg(feature = "planner")]
pub use entry::{Entry, Expected, Servers, VERSION, entries};
