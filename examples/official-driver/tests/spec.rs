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

#[spec_tests("unified/*.yml", observes(logs, sdam, spans))]
mod unified {
    type Driver = official_driver::SpecDriver;
}

#[spec_tests(
    "{auth,bson-*,connection-string,read-write-concern}/*.yml",
    exclude("read-write-concern/documents.yml")
)]
mod offline {
    type Driver = official_driver::SpecDriver;
}
