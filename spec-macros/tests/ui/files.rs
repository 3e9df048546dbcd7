use spec_runtime::{Case, spec_tests};

#[spec_tests("pol/*.yml", root = "${SPEC_UI_FIXTURES}")]
fn matches_nothing(_: Case) {}

#[spec_tests("broken/*.yml", root = "${SPEC_UI_FIXTURES}")]
fn unreadable(_: Case) {}

#[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}", skip("close" = "not yet"))]
fn skips_nothing(_: Case) {}

#[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}", cases = "valid")]
fn no_such_array(_: Case) {}

fn main() {}
