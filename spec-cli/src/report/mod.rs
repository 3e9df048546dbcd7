//! The conformance report: how each test ended, in each cell of a matrix.
//!
//! A [`Report`] has a [`Cell`] for each server, and a cell has a [`Test`] for each test that exists.
//! Every format is written from those types, through one `Grid` and one list of notices.

mod about;
mod badge;
mod cell;
mod cell_id;
mod changes;
mod compare;
mod error;
mod file;
mod grid;
mod json;
mod junit;
mod local_folders;
mod markdown;
mod matrix;
mod merge;
mod notices;
mod page;
mod pairing;
mod part;
mod problem;
mod standing;
mod suite;
mod terminal;
mod test;
mod text;

pub(crate) use about::{About, Revision};
pub(crate) use cell::{Cell, Seconds};
pub(crate) use cell_id::{CellId, Label, Server, Setup};
pub(crate) use changes::Changes;
pub(crate) use error::ReportError;
pub(crate) use file::ReportFile;
pub(crate) use json::read as read_as_written;
pub(crate) use local_folders::LocalFolders;
pub(crate) use matrix::Report;
pub(crate) use merge::read as read_saved;
pub(crate) use part::Part;
pub(crate) use problem::{Problem, Status, Trouble};
pub(crate) use terminal::render as to_text;
pub(crate) use test::{Declaration, Outcome, Place, State, Test, TestId, TestResult};
pub(crate) use text::Text;
