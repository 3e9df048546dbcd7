//! The official driver, on the Unified Test Format.

macro_rules! suites {
    ($($name:ident: $pattern:literal,)*) => {$(
        #[spec_runtime::spec_tests($pattern, root = "${SPEC_UPSTREAM}", known = "known/unified.yml", skip_operations(
            "bulkWrite" = "the driver has no bulkWrite on a collection",
            "count" = "the driver has no count with a filter",
            "assertSession*" = "the driver keeps a session's state private",
        ))]
        mod $name {
            type Driver = official_driver::SpecDriver;
        }
    )*};
}

suites! {
    change_streams: "unified/change-streams/*.yml",
    collection_management: "unified/collection-management/*.yml",
    command_monitoring: "unified/command-monitoring/*.yml",
    crud: "unified/crud/*.yml",
    run_command: "unified/run-command/*.yml",
    sessions: "unified/sessions/*.yml",
    transactions: "unified/transactions/*.yml",
    transactions_convenient_api: "unified/transactions-convenient-api/*.yml",
    valid_pass: "unified/valid-pass/*.yml",
    // `valid_fail.rs` checks that each fails for the right reason.
    valid_fail: "unified/valid-fail/*.yml",
}
