//! Decides how a known file is to change. Nothing here reads or writes anything.

mod conditions;
mod edits;
mod moves;
mod one_test;
mod sites;

pub(super) use edits::edits;
