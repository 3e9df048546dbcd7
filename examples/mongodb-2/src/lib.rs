//! Version 2.8 of the `mongodb` crate is the driver under test. `tests/spec/` has its adapter.
