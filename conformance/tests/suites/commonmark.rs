//! `pulldown-cmark`, on the examples in the CommonMark specification.

use pulldown_cmark::{Parser, html};
use spec_runtime::{Case, spec_tests};

#[spec_tests(
    "commonmark/spec.txt",
    root = "${SPEC_SUITES}",
    split = r"(?ms)^`{32} example\n(?<markdown>.*?)^\.\n(?<html>.*?)^`{32}$",
    name = "{markdown}",
    strict,
    known = "known/commonmark.yml"
)]
fn commonmark(case: Case) {
    let markdown = case.get::<String>("markdown").replace('→', "\t");
    let mut actual = String::new();
    html::push_html(&mut actual, Parser::new(&markdown));
    case.check("html", actual.replace('\t', "→"));
}
