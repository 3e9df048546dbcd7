//! The product as users meet it: crates outside this repository, built and run by real cargo.
#![cfg(unix)]

mod any_file;
mod balancers;
mod both_ways;
mod conditions;
mod deployments;
mod everyday;
mod expected_files;
mod faults;
mod function_form;
mod init;
mod installation;
mod known;
mod manual;
mod matrix;
mod messages;
mod module_form;
mod names;
mod other_suites;
mod page;
mod pins;
mod planted_bugs;
mod readers;
mod released;
mod releases;
mod routers;
mod runs;
mod saved_files;
mod served;
mod server_tests;
mod servers;
mod signals;
mod staleness;
mod strict;
mod throwaways;
