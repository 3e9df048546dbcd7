//! A suite with two wrong answers.

use spec_runtime::{Case, spec_tests};

#[spec_tests("*.yml", known = "known.yml")]
fn s(case: Case) {
    case.check("double", case.get::<u8>("n") * 2);
    case.check("n", 1);
}
