//! The conformance report: how each case ended, in each cell of a matrix.

mod cell;
mod changes;
mod error;
mod file;
mod json;
mod junit;
mod markdown;
mod matrix;
mod page;
mod saved;
mod suite;
mod text;

pub(crate) use cell::{Cell, Seconds, Status};
pub(crate) use changes::Changes;
pub(crate) use error::ReportError;
pub(crate) use file::ReportFile;
pub(crate) use matrix::Report;
pub(crate) use saved::read as read_saved;
pub(crate) use text::to_text;
