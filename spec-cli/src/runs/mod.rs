//! Runs the tests through cargo, once for each cell of a matrix.

mod cell;
mod matrix;
mod transcript;

pub(crate) use cell::{Job, RunError, Runner};
pub(crate) use matrix::{MatrixRun, run};
