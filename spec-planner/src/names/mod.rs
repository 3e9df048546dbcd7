//! Turns any text into a test's name.
//!
//! Names are ASCII: rustc's lints on confusable and uncommon characters apply to a whole crate,
//! so generated code cannot allow them.

mod assign;
mod identifier;
mod spelling;

pub use assign::{assign, assign_in};
pub(crate) use identifier::is_keyword;
pub use identifier::{Label, Style};
