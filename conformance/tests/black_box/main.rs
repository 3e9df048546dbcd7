//! The product as users meet it: crates outside this repository, built and run by real cargo.
#![cfg(unix)]

mod deployments;
mod function_form;
mod installation;
mod manual;
mod module_form;
mod names;
mod planted_bugs;
mod saved_files;
mod servers;
mod signals;
mod staleness;
