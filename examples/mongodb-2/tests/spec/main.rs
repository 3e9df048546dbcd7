//! MongoDB's specification tests. Run them with `cargo spec test`.

mod convert;
mod operations;
mod unified_adapter;

#[spec_runtime::spec_tests("crud/unified/**/*", known = "tests/spec/known/crud.yml")]
mod crud {
    type Driver = crate::unified_adapter::Adapter;
}

#[spec_runtime::spec_tests(
    "command-monitoring/**/*",
    known = "tests/spec/known/command_monitoring.yml"
)]
mod command_monitoring {
    type Driver = crate::unified_adapter::Adapter;
}
