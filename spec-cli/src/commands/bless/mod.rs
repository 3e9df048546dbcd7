//! `cargo spec bless`: brings every `known` file up to date.

mod block;
mod command;
mod conditions;
mod document;
mod error;
mod findings;
mod member;
mod moves;
mod phases;
#[cfg(test)]
mod properties;
mod reasons;
mod servers;
mod source;
mod spelling;
mod update;
mod variation;

pub(crate) use command::run;
pub(crate) use reasons::NOT_IMPLEMENTED;
