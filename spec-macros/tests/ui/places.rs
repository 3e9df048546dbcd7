use std::fs;

use spec_runtime::{Case, spec_tests};

#[spec_tests("pool/opens.yml", root = "${SPEC_UI_FIXTURES}")]
#[spec_tests("pool/closes.yml", root = "${SPEC_UI_FIXTURES}")]
fn twice(_: Case) {}

#[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}")]
fn fs(_: Case) {}

fn main() {
    #[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}")]
    fn inside(_: Case) {}
}
