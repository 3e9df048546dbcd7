//! The fixtures of mongodb/specifications, from the folder that `SPEC_UPSTREAM` names.

mod invalid;
mod legacy;
mod mini;
mod offline;
mod reader;
mod unified;
mod valid_fail;
