//! The official driver, on the formats that preceded the unified one.

use spec_runtime::spec_tests;

#[spec_tests("change-streams/*.yml", root = "${SPEC_UPSTREAM}")]
mod change_streams {
    type Driver = official_driver::SpecDriver;
}

#[spec_tests("change-streams-2018/*.yml", root = "${SPEC_UPSTREAM}", expect_fail(
    "change_streams::{a_fresh,change_stream_must,change_stream_should,executing}_*" =
        "the driver does not send fullDocument: \"default\"",
    "change_streams_errors::*invalid_aggregation_stage*" =
        "the driver does not send fullDocument: \"default\"",
))]
mod change_streams_2018 {
    type Driver = official_driver::SpecDriver;
}

#[spec_tests("command-monitoring/*.yml", root = "${SPEC_UPSTREAM}",
    skip_operations(
        "bulkWrite" = "the driver has no bulkWrite on a collection, and no w:0",
        "count" = "the driver has no count with a filter",
    ),
    expect_fail("find::*server_kills_the_cursor*" = "the driver does not shrink a getMore to the limit"),
)]
mod command_monitoring {
    type Driver = official_driver::SpecDriver;
}

#[spec_tests("command-monitoring-2018/*.yml", root = "${SPEC_UPSTREAM}",
    skip_operations(
        "bulkWrite" = "the driver has no bulkWrite on a collection, and no w:0",
        "count" = "the driver has no count with a filter",
    ),
    expect_fail(
        "find::*server_kills_the_cursor" = "the driver does not shrink a getMore to the limit",
        "update_{one,many}" = "the driver does not send multi: false or upsert: false",
    ),
)]
mod command_monitoring_2018 {
    type Driver = official_driver::SpecDriver;
}
