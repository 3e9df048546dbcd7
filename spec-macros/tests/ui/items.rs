use spec_runtime::{Case, spec_tests};

#[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}")]
struct NotAModule;

#[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}")]
fn two_arguments(_: Case, _: std::primitive::u8) {}

#[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}")]
async fn no_runtime(_: Case) {}

fn main() {}
