//! What a running test needs of a `known` file, which lists skips and expected failures.

pub mod message;
pub mod observation;
