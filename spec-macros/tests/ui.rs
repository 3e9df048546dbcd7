//! Each mistake is one compile error, at the user's own token, with the remedy.

#[test]
fn compile_errors() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
