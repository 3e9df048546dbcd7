//! Applies edits to a known file's text, and leaves every other byte as it was.

mod aliases;
mod apply;
mod outline;
mod spelling;
mod splices;

pub(super) use apply::apply;
