//! The report as JSON, which is written and read through the types of `schema`.

mod read;
mod schema;
mod write;

pub(crate) use read::read;
pub(super) use write::write;
