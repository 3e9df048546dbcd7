//! The prose tests of retryable reads and retryable writes, on the official driver's public API.
//!
//! `PROSE_URI_OPTIONS` adds options to every client. With `retryReads=false&retryWrites=false`, every
//! test must fail, and `scripts/test` checks that it does.

mod reads;
mod shared;
mod watched;
mod writes;
