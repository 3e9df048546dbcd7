use spec_runtime::{Case, spec_tests};

#[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}", cases = "$[*")]
fn bad_selector(_: Case) {}

#[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}", cases = "$.valid[*]")]
fn selects_nothing(_: Case) {}

#[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}", name = "{id")]
fn bad_template(_: Case) {}

#[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}", name = "{titel}")]
fn names_nothing(_: Case) {}

fn main() {}
