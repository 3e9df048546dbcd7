//! The conformance report: how each suite's cases ended.

mod file;
mod tally;
mod text;

pub(crate) use file::ReportFile;
pub(crate) use tally::Conformance;
pub(crate) use text::to_text;
