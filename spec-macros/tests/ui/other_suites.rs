use spec_runtime::{Case, spec_tests};

#[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}", cases = "$[*")]
fn bad_selector(_: Case) {}

#[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}", cases = "$.valid[*]")]
fn selects_nothing(_: Case) {}

#[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}", name = "{id")]
fn bad_template(_: Case) {}

#[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}", name = "{titel}")]
fn names_nothing(_: Case) {}

#[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}", read = "toml")]
fn bad_read(_: Case) {}

#[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}", beside(expected = "{stm}.json"))]
fn bad_path(_: Case) {}

#[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}", beside(expected = "{stem}.out"))]
fn nothing_beside(_: Case) {}

#[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}", skip_where("@.level = 1" = "why"))]
fn bad_filter(_: Case) {}

#[spec_tests("pool/*.yml", root = "${SPEC_UI_FIXTURES}", skip_where("@.level == 1" = "why"))]
fn unused_filter(_: Case) {}

fn main() {}
