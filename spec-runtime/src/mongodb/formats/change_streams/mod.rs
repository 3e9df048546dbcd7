//! Change streams, in the format that preceded the unified one, and their prose tests.
//!
//! **The databases that a fixture names are dropped**, before and after each case. The prose tests
//! use one called `spec-runtime-prose`.

mod adapter;
mod prose;
mod prose_steps;
pub(super) mod read;
mod runner;
mod stream;
mod writes;

pub use adapter::{ChangeStreamDriver, Target};
pub(crate) use runner::run;
