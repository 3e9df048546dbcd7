//! The product as users meet it: crates outside this repository, built and run by real cargo.
#![cfg(unix)]

mod any_file;
mod balancers;
mod conditions;
mod deployments;
mod everyday;
mod function_form;
mod init;
mod installation;
mod known;
mod manual;
mod module_form;
mod names;
mod other_suites;
mod pins;
mod planted_bugs;
mod released;
mod releases;
mod routers;
mod saved_files;
mod served;
mod servers;
mod signals;
mod staleness;
mod strict;
mod throwaways;
