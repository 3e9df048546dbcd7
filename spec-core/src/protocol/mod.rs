//! What running tests tell `cargo spec`.

pub mod lines;
pub mod observation;
pub mod outcomes;
pub mod pin;
