//! A `known` file, which lists skips and expected failures.

mod file;
mod predicate;

pub use file::{Entry, Expected, entries, version_for};
pub use predicate::Predicate;
