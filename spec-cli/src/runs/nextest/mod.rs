//! Lists and runs the tests under nextest, through its JSON listing and its JUnit report.

mod command;
mod junit;
mod list;
mod profile;
mod run;

pub(super) use run::run;
