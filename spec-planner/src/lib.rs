//! Reads fixtures and plans their tests, for the `#[spec_tests]` macro and `cargo spec`.
//!
//! Data flows one way. [`read`] turns each file into a [`Node`], and [`plan`] finds its cases, names
//! them, decides which can run, and packs them for the test binary. A test binary links this crate,
//! and so a YAML parser, only under the `server` feature.
//!
//! This crate is an implementation detail with no stable API. Depend on `spec-runtime`.

pub mod formats;
pub mod known;
pub mod names;
mod node;
pub mod plan;
pub mod read;
pub mod selector;
pub mod server;
pub mod template;

pub use node::{Flaw, Kind, Node};
