//! What `check_beside` says of a file, and what `SPEC_UPDATE` does to it.

use spec_core::files::find::Syntax;

use super::on_disk::{Attribute, Folder, staleness_report};
use super::planned::report_of;
use crate::function::{Case, Source};
use crate::harness::function::source;
use crate::harness::{Suite, staleness};

fn suite(folder: &Folder, pattern: &str) -> &'static Suite {
    let beside = &[("out", "{stem}.out")];
    folder.suite(Attribute { pattern, read: Some(Syntax::Bytes), beside, ..Attribute::default() })
}

fn upper(case: Case) {
    case.check_beside("out", case.text().to_uppercase());
}

/// The report of test number `index` under `SPEC_UPDATE`.
fn update(suite: &'static Suite, index: usize, function: fn(Case)) -> String {
    report_of(
        suite,
        Source { may_update: true, has_own_process: false, ..source(suite, index) },
        function,
    )
}

#[test]
fn a_file_that_two_cases_dispute_is_kept_and_both_are_named() {
    for (before, order) in [Some("ONE"), Some("old"), None]
        .into_iter()
        .flat_map(|before| [&[0, 1][..], &[1, 0], &[0]].map(|order| (before, order)))
    {
        let folder = Folder::of(&[("a.sql", "one"), ("a.prql", "two")]);
        before.inspect(|text| folder.write("a.out", text));
        let suite = suite(&folder, "*.{sql,prql}");
        let reports: String = order.iter().map(|index| update(suite, *index, upper)).collect();
        assert_eq!(folder.read("a.out").as_deref(), before, "{order:?}");
        assert!(reports.contains("a_sql") && reports.contains("a_prql"), "{reports}");
    }
}

#[test]
fn a_file_on_which_its_cases_agree_is_written_by_the_last() {
    let folder = Folder::of(&[("a.sql", "one"), ("a.prql", "One"), ("a.out", "old")]);
    let suite = suite(&folder, "*.{sql,prql}");
    assert!(update(suite, 0, upper).contains("share it"));
    assert_eq!(folder.read("a.out").unwrap(), "old");
    assert!(update(suite, 1, upper).contains("SPEC_UPDATE wrote a.out"));
    assert_eq!(folder.read("a.out").unwrap(), "ONE");
}

#[test]
fn a_file_that_only_one_case_of_its_fixture_checks_is_written() {
    let folder = Folder::of(&[("a.yml", "tests: [{n: 1}, {n: 2}]"), ("a.out", "old")]);
    let beside = &[("out", "{stem}.out")];
    let suite = folder.suite(Attribute { pattern: "*.yml", beside, ..Attribute::default() });
    let number: fn(Case) = |case| case.check_beside("out", case.get::<u8>("n").to_string());
    let apart = Source { may_update: true, has_own_process: true, ..source(suite, 0) };
    assert!(report_of(suite, apart, number).contains("share it"));
    assert!(update(suite, 0, number).contains("SPEC_UPDATE wrote a.out"));
    assert!(update(suite, 1, number).contains("give different output"));
    assert_eq!(folder.read("a.out").unwrap(), "old");
}

#[test]
fn a_write_is_taken_back_if_another_suite_or_another_check_disputes_it() {
    let folder = Folder::of(&[("a.sql", "one"), ("b.in", ""), ("a.prql", "two"), ("a.out", "ONE")]);
    let [sql, prql, twice] = ["*.sql", "*.prql", "*.in"].map(|pattern| suite(&folder, pattern));
    assert!(update(prql, 0, upper).contains("SPEC_UPDATE wrote a.out"));
    assert!(update(sql, 0, upper).contains("give different output"));
    assert_eq!(folder.read("a.out").unwrap(), "ONE");

    let report =
        update(twice, 0, |case| ["x", "y"].iter().for_each(|it| case.check_beside("out", it)));
    assert!(report.contains("give different output"), "{report}");
    assert_eq!(folder.read("b.out"), None);
}

#[test]
fn only_what_the_update_wrote_is_not_stale() {
    let folder = Folder::of(&[("a.in", "a"), ("a.out", "old"), ("b.in", "b"), ("c.in", "c")]);
    let suite = suite(&folder, "*.in");
    for index in [0, 1] {
        assert!(update(suite, index, upper).contains("SPEC_UPDATE wrote"));
    }
    staleness::check(suite, true).unwrap();
    assert!(staleness_report(suite).contains("edited: a.out\n  added: b.out"));

    folder.write("a.out", "by hand");
    folder.write("c.out", "by hand");
    let report = staleness::check(suite, true).unwrap_err().to_string();
    assert!(report.contains("edited: a.out\n  added: c.out"), "{report}");
}

#[test]
fn a_difference_that_saving_makes_is_named() {
    for (input, expected, note) in [
        ("a\nb\n", "A\r\nB\r\n", Some(".gitattributes")),
        ("a\r\nb\r\n", "A\nB\n", Some(".gitattributes")),
        ("a\nb\n", "A\r\nB\n", Some(".gitattributes")),
        ("a\n", "\u{feff}A\n", Some("byte-order mark")),
        ("a", "A\r\n", Some("after the last line")),
        ("a\nb\n", "A\r\nC\r\n", None),
    ] {
        let folder = Folder::of(&[("a.in", input), ("a.out", expected)]);
        let suite = suite(&folder, "*.in");
        let report = report_of(suite, source(suite, 0), upper);
        assert!(report.contains("does not match"), "{report}");
        assert!(note.map_or(!report.contains("= only"), |note| report.contains(note)), "{report}");
    }
    let reports = super::planned::reports(r#"a: "x\ny""#, None, |case| case.check("a", "x\r\ny"));
    assert!(reports[0].contains("only the line ends differ"), "{reports:?}");
}
