//! Vectors in BSON's binary subtype 9.

mod adapter;
pub(super) mod read;
mod runner;

pub use adapter::{DataType, Vector, VectorDriver};
pub(crate) use runner::run;
