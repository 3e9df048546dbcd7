//! What the tests of this crate share: fixtures run without a compiler, crates built by cargo, and
//! servers of their own.

mod alterations;
mod drivers;
mod fixture;
mod mongod;
mod mutation;
mod paths;
mod project;
mod suites;

pub use drivers::{mini, official};
pub use fixture::{Fixture, says};
pub use mongod::{Mongod, is_on, wait_until};
pub use mutation::check_mutations;
pub use paths::{MONGOD, faults, mongod_of, repository, suites, upstream};
pub use project::{Output, Project, cargo_spec, run, target_dir};
