//! The heart of a MongoDB driver: a connection [`pool`] and server [`selection`].
//!
//! Those two know nothing of fixtures. [`SpecDriver`] adapts them to `spec-runtime`, and is the
//! example to copy.

mod adapter;
pub mod pool;
pub mod selection;
mod wire;

pub use adapter::SpecDriver;
