//! The mini driver's pool and server selection.

use spec_runtime::spec_tests;

#[cfg_attr(not(before_4_4_7), spec_tests("cmap/*.yml", root = "${SPEC_UPSTREAM}"))]
#[cfg_attr(before_4_4_7, spec_tests("cmap/*.yml", root = "${SPEC_UPSTREAM}", skip(
    "*max_connecting*" =
        "before 4.4.7, a fail point with an appName misses the handshake (SERVER-49336)",
)))]
mod cmap {
    type Driver = mini_driver::SpecDriver;
}

#[spec_tests("cmap-draft/*.yml", root = "${SPEC_UPSTREAM}")]
mod cmap_draft {
    type Driver = mini_driver::SpecDriver;
}

#[spec_tests("server-selection/**/*.yml", root = "${SPEC_UPSTREAM}")]
mod server_selection {
    type Driver = mini_driver::SpecDriver;
}

#[spec_tests("max-staleness/**/*.yml", root = "${SPEC_UPSTREAM}")]
mod max_staleness {
    type Driver = mini_driver::SpecDriver;
}
