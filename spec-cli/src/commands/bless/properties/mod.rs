//! The laws of `bless`, tried on generated files, suites and matrices.

mod files;
mod laws;
mod layout;
mod world;
