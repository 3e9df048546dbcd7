//! Adapts the official `mongodb` crate, through its public API, to `spec-runtime`.
//!
//! The adapter passes on what the driver really did. It edits no event, and where the driver has no
//! operation or option it says so, rather than sending a command of its own. It stands in for
//! `rename` and `modifyCollection` only where a case uses them to cause something else.

mod arguments;
mod bson_formats;
mod change_streams;
mod client;
mod cursor;
mod errors;
mod logs;
mod operations;
mod results;
mod spans;
mod topology;
mod unified;
mod uri_formats;

/// The `Driver` for every format that the public API of the `mongodb` and `bson` crates can serve.
#[derive(Debug)]
pub struct SpecDriver;
