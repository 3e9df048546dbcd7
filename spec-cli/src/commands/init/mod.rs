//! `cargo spec init`: takes a crate from no tests to a green run.

mod adapters;
mod changes;
mod command;
mod error;
mod manifest;
mod modules;
mod source;

pub(crate) use command::run;
