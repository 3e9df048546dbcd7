//! The BSON corpus: round trips between BSON and Extended JSON, and input that must be refused.

mod adapter;
mod json;
pub(super) mod read;
mod runner;

pub use adapter::CorpusDriver;
pub(crate) use runner::run;
