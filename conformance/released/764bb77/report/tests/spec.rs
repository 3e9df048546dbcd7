use spec_runtime::{Case, spec_tests};

#[spec_tests("*.yml", skip("a::slow" = "it is slow"), expect_fail("a::known" = "it rounds"))]
fn s(case: Case) {
    case.check("double", case.get::<i64>("n") * 2);
}

#[test]
fn passes() {}

#[test]
fn fails() {
    panic!()
}
