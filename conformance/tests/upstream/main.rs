//! The fixtures of mongodb/specifications, from the folder that `SPEC_UPSTREAM` names.
#![cfg(upstream)]

mod invalid;
mod legacy;
mod mini;
mod reader;
mod serverless;
mod unified;
mod valid_fail;
