//! The official driver, on the Unified Test Format.

macro_rules! suites {
    ($($name:ident: $pattern:literal,)*) => {spec_conformance::if_upstream! { $(
        #[spec_runtime::spec_tests($pattern, root = "${SPEC_UPSTREAM}", known = "known/unified.yml", observes(logs, sdam, spans), timeout = "60s", skip_operations(
            "bulkWrite" = "the driver has no bulkWrite on a collection",
            "count" = "the driver has no count with a filter",
            "mapReduce" = "the driver has no mapReduce",
            "{assertSession*,targetedFailPoint}" = "the driver keeps a session's state private",
        ))]
        mod $name {
            type Driver = official_driver::SpecDriver;
        }
    )*}};
}

suites! {
    causal_consistency: "causal-consistency/*.yml",
    change_streams: "unified/change-streams/*.yml",
    collection_management: "unified/collection-management/*.yml",
    command_logging: "command-logging-and-monitoring/logging/*.yml",
    command_monitoring: "unified/command-monitoring/*.yml",
    crud: "unified/crud/*.yml",
    gridfs: "gridfs/*.yml",
    handshake: "mongodb-handshake/unified/*.yml",
    index_management: "index-management/*.yml",
    load_balancers: "load-balancers/*.yml",
    open_telemetry: "open-telemetry/*/*.yml",
    pool_logging: "connection-monitoring-and-pooling/logging/*.yml",
    read_write_concern: "read-write-concern/operation/*.yml",
    retryable_reads: "retryable-reads/unified/*.yml",
    retryable_writes: "retryable-writes/unified/*.yml",
    sdam: "server-discovery-and-monitoring/unified/*.yml",
    run_command: "unified/run-command/*.yml",
    sessions: "unified/sessions/*.yml",
    transactions: "unified/transactions/*.yml",
    transactions_convenient_api: "unified/transactions-convenient-api/*.yml",
    valid_pass: "unified/valid-pass/*.yml",
    versioned_api: "versioned-api/*.yml",
    // `valid_fail.rs` checks that each fails for the right reason.
    valid_fail: "unified/valid-fail/*.yml",
}
