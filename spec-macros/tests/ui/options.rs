use spec_runtime::spec_tests;

#[spec_tests]
mod no_pattern {}

#[spec_tests("pool/{a,b.yml")]
mod bad_pattern {}

#[spec_tests("pool/*.yml", timout = "1s")]
mod unknown_option {}

#[spec_tests("pool/*.yml", timeout = "soon")]
mod bad_timeout {}

#[spec_tests("pool/*.yml", timeout = 30)]
mod wrong_shape {}

#[spec_tests("pool/*.yml", timeout = "1s", timeout = "2s")]
mod given_twice {}

#[spec_tests("pool/*.yml", skip("opens"))]
mod no_reason {}

#[spec_tests("pool/*.yml", per_file)]
mod for_functions {}

#[spec_tests("pool/*.yml", root = "${SPEC_UI_UNSET}")]
mod unset_variable {}

fn main() {}
