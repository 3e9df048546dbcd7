//! The official driver, on the Unified Test Format.

use spec_runtime::spec_tests;

#[spec_tests("unified/**/*.yml", root = "${SPEC_UPSTREAM}", skip_operations("bulkWrite" = "x", "count" = "x"))]
mod all {
    type Driver = official_driver::SpecDriver;
}
