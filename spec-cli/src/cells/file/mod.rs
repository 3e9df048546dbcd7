//! `.config/spec.toml`, whose `[[cells]]` tables each stand for every combination of their lists.

mod read;
mod table;
mod values;

pub(super) use read::{PATH, read};
