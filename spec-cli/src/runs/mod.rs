//! Runs the tests through cargo, once for each cell of a matrix.
//!
//! `libtest` and `nextest` each give a `listing` of the tests before any runs, and then `events`.
//! The tests add events of their own. The `ledger` alone turns the two into a cell of the report.

mod arguments;
mod binaries;
mod build;
mod cell;
mod error;
mod events;
mod job;
mod ledger;
mod libtest;
mod listing;
mod matrix;
mod names;
mod nextest;
mod observed;
mod progress;
#[cfg(test)]
mod properties;
mod provenance;
mod rerun;
mod secrets;
mod session;
mod settings;
mod tally;
mod workspace;

pub(crate) use arguments::Runner;
pub(crate) use cell::ForBless;
pub(crate) use error::RunError;
pub(crate) use job::Job;
pub(crate) use libtest::stand_in;
pub(crate) use matrix::{MatrixRun, run};
