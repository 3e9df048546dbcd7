//! The function form, run in this process on suites that are planned at run time.

mod checks;
mod keys;
mod left_out;
mod on_disk;
mod pins;
mod planned;
mod strict;
mod updates;
