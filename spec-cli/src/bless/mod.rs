//! `cargo spec bless`: brings every `known` file up to date.

mod command;
mod document;
mod update;

pub(crate) use command::run;
