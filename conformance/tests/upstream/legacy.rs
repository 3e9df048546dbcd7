//! The official driver, on the formats that preceded the unified one.

use spec_runtime::spec_tests;

#[spec_tests("change-streams/*.yml", root = "${SPEC_UPSTREAM}", prose)]
mod change_streams {
    type Driver = official_driver::SpecDriver;
}

#[spec_tests("change-streams-2018/*.yml", root = "${SPEC_UPSTREAM}")]
mod change_streams_2018 {
    type Driver = official_driver::SpecDriver;
}

#[spec_tests("command-monitoring/*.yml", root = "${SPEC_UPSTREAM}")]
mod command_monitoring {
    type Driver = official_driver::SpecDriver;
}

#[spec_tests("command-monitoring-2018/*.yml", root = "${SPEC_UPSTREAM}")]
mod command_monitoring_2018 {
    type Driver = official_driver::SpecDriver;
}
