//! The official driver, on the Unified Test Format.

/// A suite with what the driver lacks everywhere, and then its own declarations.
macro_rules! suite {
    ($name:ident, $pattern:literal $(, $($declarations:tt)*)?) => {
        #[spec_runtime::spec_tests($pattern, root = "${SPEC_UPSTREAM}/unified", skip_operations(
            "bulkWrite" = "the driver has no bulkWrite on a collection",
            "count" = "the driver has no count with a filter",
            "assertSession*" = "the driver keeps a session's state private",
        ) $(, $($declarations)*)?)]
        mod $name {
            type Driver = official_driver::SpecDriver;
        }
    };
}

suite!(change_streams, "change-streams/*.yml", expect_fail(
    "change_streams::{test_with_document_comment,test_with_string_comment,*comment_is_set_on_get_more}" =
        "the driver also puts `comment` inside $changeStream, which the server refuses",
));

suite!(collection_management, "collection-management/*.yml", expect_fail(
    "*_rawdata" = "the driver has no rawData option",
    "modify_collection_*" = "the driver has no modifyCollection",
));

suite!(command_monitoring, "command-monitoring/*.yml", expect_fail(
    "find::{a_failed_find_event,a_successful_find_with_*}" =
        "the driver's succeeded and failed events have no database name",
));

suite!(crud, "crud/*.yml", expect_fail(
    "*_rawdata" = "the driver has no rawData option",
    "*_hint_unacknowledged::*_on_4_{2,4}_server" = "the driver has no w:0",
    "insert_many::*continue_on_error*" = "the driver's insertMany error has no public result",
));

suite!(run_command, "run-command/*.yml");

suite!(sessions, "sessions/*.yml");

suite!(transactions, "transactions/*.yml", expect_fail(
    "error_labels_block_connection" = "the driver has no socketTimeoutMS",
));

suite!(transactions_convenient_api, "transactions-convenient-api/*.yml");

suite!(valid_pass, "valid-pass/*.yml");

// `valid_fail.rs` checks that each fails for the right reason.
suite!(valid_fail, "valid-fail/*.yml", expect_fail("*" = "every runner must fail it"));
