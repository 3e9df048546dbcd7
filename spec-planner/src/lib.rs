//! Reads fixtures and plans their tests, for the `#[spec_tests]` macro and `cargo spec`.
//!
//! Data flows one way. [`read`] turns each file into a [`Node`], and [`plan`] finds its cases, names
//! them and packs them for the test binary. [`mongodb`] tells it of the driver specifications'
//! formats, and nothing else here knows of them.
//!
//! This crate is an implementation detail with no stable API. Depend on `spec-runtime`.

pub mod known;
pub mod mongodb;
pub mod names;
pub mod plan;
pub mod query;
pub mod read;

pub use read::node::{Flaw, Kind, Node};
