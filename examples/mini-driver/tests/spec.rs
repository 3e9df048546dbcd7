//! The project's own fixtures, run on the mini driver.

use spec_runtime::spec_tests;

#[spec_tests("cmap/*.yml")]
mod cmap {
    type Driver = mini_driver::SpecDriver;
}

#[spec_tests("cmap-draft/*.yml")]
mod cmap_draft {
    type Driver = mini_driver::SpecDriver;
}

#[spec_tests("server-selection/**/*.yml")]
mod server_selection {
    type Driver = mini_driver::SpecDriver;
}
