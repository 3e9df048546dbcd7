//! Read and write concerns, in connection strings and as documents.

mod adapter;
pub(super) mod read;
mod runner;

pub use adapter::{Concern, ConcernDriver, UriConcerns};
pub(crate) use runner::run;
