//! `#[server_test]`: a hand-written test that takes its turn on a server.

mod args;
mod emit;

pub(crate) use emit::expand;
