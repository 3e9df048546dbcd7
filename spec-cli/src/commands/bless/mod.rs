//! `cargo spec bless`: brings every `known` file up to date.
//!
//! The lines that the tests write are read as `findings`, and `gather` makes them the `results` of each file. From
//! those and the file's entries, `decide` gives a list of `edit`s, which the `writer` applies.

mod command;
mod decide;
mod edit;
mod error;
mod findings;
mod gather;
#[cfg(test)]
mod properties;
mod reasons;
mod record;
mod results;
mod source;
mod summary;
mod variation;
mod writer;

pub(crate) use command::run;
