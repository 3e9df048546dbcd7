//! What running tests tell `cargo spec`.

pub mod data_pin;
pub mod exact;
pub mod failed;
pub mod lines;
pub mod observation;
pub mod order;
pub mod outcomes;
pub mod pin;
pub mod unsuited;
