//! The cells that a command is to run: those of its flags, of `.config/spec.toml`, or of an earlier report.

mod choose;
mod error;
mod failed;
mod file;
mod mistake;
mod name;
mod plan;

pub(crate) use choose::{choose, in_file, workspace_root};
pub(crate) use error::CellsError;
pub(crate) use plan::{CellPlan, Extent, Matrix};
