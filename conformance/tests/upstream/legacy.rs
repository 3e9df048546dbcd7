//! The official driver, on the formats that preceded the unified one.

macro_rules! suites {
    ($($name:ident: $pattern:literal,)*) => {spec_conformance::if_upstream! { $(
        #[spec_runtime::spec_tests($pattern, root = "${SPEC_UPSTREAM}", known = "known/legacy.yml", skip_operations(
            "bulkWrite" = "the driver has no bulkWrite on a collection, and no w:0",
            "count" = "the driver has no count with a filter",
        ))]
        mod $name {
            type Driver = official_driver::SpecDriver;
        }
    )*}};
}

suites! {
    change_streams: "change-streams/*.yml",
    change_streams_2018: "change-streams-2018/*.yml",
    command_monitoring: "command-monitoring/*.yml",
    command_monitoring_2018: "command-monitoring-2018/*.yml",
}
