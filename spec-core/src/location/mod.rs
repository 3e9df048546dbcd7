//! Where a value is: in its document, and in its file.

mod path;
mod position;

pub use path::{PathError, PathStep, ValuePath};
pub use position::Position;
