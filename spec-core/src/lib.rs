//! What the `#[spec_tests]` macro, the tests that it emits and `cargo spec` all need.
//!
//! [`find`] lists a suite's files, and a [`table`] carries their cases into the test binary.
//! [`outcomes`] and [`known`] carry the results back to `cargo spec`.
//!
//! This crate is an implementation detail with no stable API. Depend on `spec-runtime`.

pub mod find;
pub mod glob;
pub mod known;
pub mod lines;
mod observes;
pub mod outcomes;
mod path;
mod position;
mod prose;
pub mod root;
pub mod server;
pub mod suggest;
pub mod table;
mod text;
pub mod timeout;

pub use observes::Observes;
pub use path::{Step, ValuePath};
pub use position::Position;
pub use prose::Prose;
pub use text::one_line;
