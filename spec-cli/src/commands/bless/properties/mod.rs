//! The laws of `bless`, tried on generated files, suites and matrices.

mod any_server;
mod files;
mod laws;
mod layout;
mod world;
