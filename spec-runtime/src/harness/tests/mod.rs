//! The function form, run in this process on suites that are planned at run time.

mod checks;
mod pins;
mod planned;
mod strict;
