//! A `known` file, which lists skips and expected failures.

mod entry;
mod fields;
mod index;
mod pins;
mod predicate;
mod read;

pub use entry::{Entry, Exception, Expected, Listing, NOT_IMPLEMENTED, Scope, version_for};
pub use index::{Index, Server, Setting};
pub use pins::Pins;
pub use predicate::Predicate;
pub use read::entries;
