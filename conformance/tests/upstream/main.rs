//! The fixtures of mongodb/specifications, from the folder that `SPEC_UPSTREAM` names.
#![cfg(upstream)]

mod legacy;
mod mini;
mod unified;
