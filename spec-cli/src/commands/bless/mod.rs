//! `cargo spec bless`: brings every `known` file up to date.

mod command;
mod document;
mod findings;
mod moves;
mod phases;
#[cfg(test)]
mod properties;
mod servers;
mod spelling;
mod update;
mod variation;

pub(crate) use command::run;
