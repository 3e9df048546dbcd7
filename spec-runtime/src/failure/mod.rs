//! Why a case did not pass, and where in its fixture.

mod answer;
mod details;
mod mismatch;

pub(crate) use answer::{At, Got, Kind};
pub(crate) use details::{Cause, Checked, ComparedAs, Comparison, Failure, Place};
pub(crate) use mismatch::Difference;
pub use mismatch::Mismatch;
