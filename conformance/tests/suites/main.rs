//! Other public suites, unmodified, from the folder that `SPEC_SUITES` names.

#[cfg(suites)]
mod commonmark;
#[cfg(suites)]
mod regex;
#[cfg(suites)]
mod toml;
#[cfg(suites)]
mod url;

#[cfg(not(suites))]
#[test]
#[ignore = "needs SPEC_SUITES"]
fn public_suites() {
    panic!("needs SPEC_SUITES");
}
