//! A `known` file, which lists skips and expected failures.

mod entry;
mod predicate;
mod read;

pub use entry::{Entry, Expected, Listing, Scope, version_for};
pub use predicate::Predicate;
pub use read::entries;
