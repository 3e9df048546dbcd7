//! The mini driver's pool and server selection.

spec_conformance::if_upstream! {
    #[spec_runtime::spec_tests("cmap/*.yml", root = "${SPEC_UPSTREAM}", known = "known/mini.yml")]
    mod cmap {
        type Driver = mini_driver::SpecDriver;
    }

    #[spec_runtime::spec_tests("cmap-draft/*.yml", root = "${SPEC_UPSTREAM}")]
    mod cmap_draft {
        type Driver = mini_driver::SpecDriver;
    }

    #[spec_runtime::spec_tests("server-selection/**/*.yml", root = "${SPEC_UPSTREAM}")]
    mod server_selection {
        type Driver = mini_driver::SpecDriver;
    }

    #[spec_runtime::spec_tests("max-staleness/**/*.yml", root = "${SPEC_UPSTREAM}")]
    mod max_staleness {
        type Driver = mini_driver::SpecDriver;
    }
}
