//! What running tests tell `cargo spec`.

pub mod exact;
pub mod lines;
pub mod observation;
pub mod outcomes;
pub mod pin;
