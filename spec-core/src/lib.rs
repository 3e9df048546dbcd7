//! What the `#[spec_tests]` macro, its runtime and `cargo spec` all need.
//!
//! Data flows one way: [`find`] lists files, [`read`] turns each into a [`Node`], [`plan`] names
//! the cases and decides which can run, and [`table`] packs them for the test binary.
//!
//! This crate is an implementation detail with no stable API. Depend on `spec-runtime`.

pub mod find;
#[cfg(feature = "planner")]
pub mod formats;
pub mod glob;
pub mod known;
#[cfg(feature = "planner")]
pub mod names;
#[cfg(feature = "planner")]
mod node;
mod observes;
pub mod outcomes;
mod path;
#[cfg(feature = "planner")]
pub mod plan;
mod position;
mod prose;
#[cfg(feature = "planner")]
pub mod read;
pub mod root;
#[cfg(feature = "planner")]
pub mod selector;
pub mod server;
pub mod suggest;
pub mod table;
#[cfg(feature = "planner")]
pub mod template;
mod text;
pub mod timeout;

#[cfg(feature = "planner")]
pub use node::{Flaw, Kind, Node};
pub use observes::Observes;
pub use path::{Step, ValuePath};
pub use position::Position;
pub use prose::Prose;
pub use text::one_line;
