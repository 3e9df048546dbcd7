use spec_runtime::spec_tests;

#[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}")]
mod lacks_the_trait {
    type Driver = String;
}

#[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}")]
mod lacks_a_driver {}

fn main() {}
