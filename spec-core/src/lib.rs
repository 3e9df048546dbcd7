//! What the `#[spec_tests]` macro, the tests that it emits and `cargo spec` all need.
//!
//! [`files`] lists a suite's fixtures, a [`table`] carries their cases into the test binary, and
//! the [`protocol`] carries the results back to `cargo spec`. Only [`mongodb`] knows of the driver
//! specifications.
//!
//! This crate is an implementation detail with no stable API. Depend on `spec-runtime`.

pub mod cell;
mod error;
pub mod files;
mod location;
pub mod mongodb;
mod number;
pub mod protocol;
pub mod records;
pub mod table;
mod text;
pub mod tokens;
pub mod variables;

pub use location::{PathError, PathStep, Position, ValuePath};
pub use number::{Number, exact_decimal};
pub use text::{
    TextSet, has_secrets, invisible_name, one_line, sorted_by_text, stable_hash, suggest,
    without_secrets,
};
