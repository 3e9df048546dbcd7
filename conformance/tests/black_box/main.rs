//! The product as users meet it: crates outside this repository, built and run by real cargo.
#![cfg(unix)]

mod deployments;
mod everyday;
mod function_form;
mod installation;
mod known;
mod manual;
mod module_form;
mod names;
mod other_suites;
mod planted_bugs;
mod saved_files;
mod servers;
mod signals;
mod staleness;
mod throwaways;
