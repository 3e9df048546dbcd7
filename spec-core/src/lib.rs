//! What the `#[spec_tests]` macro, its runtime and `cargo spec` all need.
//!
//! Data flows one way: [`find`] lists files, [`read`] turns each into a [`Node`], [`plan`] names
//! the cases and decides which can run, and [`table`] packs them for the test binary.
//!
//! This crate is an implementation detail with no stable API. Depend on `spec-runtime`.

pub mod find;
pub mod formats;
pub mod glob;
pub mod names;
mod node;
pub mod outcomes;
mod path;
pub mod plan;
pub mod read;
pub mod root;
pub mod server;
pub mod suggest;
pub mod table;
mod text;

pub use node::{Kind, Node, Position};
pub use path::{Step, ValuePath};
pub use text::one_line;
