//! The project's own fixtures, and the change stream prose tests, run on the official driver.

use spec_runtime::spec_tests;

#[spec_tests("change-streams/*.yml", prose)]
mod change_streams {
    type Driver = official_driver::SpecDriver;
}

#[spec_tests("command-monitoring/*.yml")]
mod command_monitoring {
    type Driver = official_driver::SpecDriver;
}

#[spec_tests("unified/*.yml")]
mod unified {
    type Driver = official_driver::SpecDriver;
}
