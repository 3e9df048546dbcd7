//! The runners of the example drivers.

use spec_runtime::__private::{self as runners, Runner};

/// The runner of each format that the mini driver has.
pub fn mini() -> Vec<Runner<mini_driver::SpecDriver>> {
    vec![runners::cmap(), runners::cmap_draft(), runners::selection()]
}

/// The runner of each format that the official driver has.
pub fn official() -> Vec<Runner<official_driver::SpecDriver>> {
    vec![
        runners::change_streams(),
        runners::command_monitoring(),
        runners::unified(),
        runners::auth(),
        runners::bson_binary_vector(),
        runners::bson_corpus(),
        runners::connection_string(),
        runners::read_write_concern(),
    ]
}
