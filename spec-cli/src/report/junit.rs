//! The report as JUnit XML, in which only a case that passed is a pass.

use std::time::Duration;

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::error::ReportError;
use super::matrix::Report;
use super::suite::{Case, Outcome, test_name};

pub(super) fn render(report: &Report) -> Result<String, ReportError> {
    let mut junit = quick_junit::Report::new(report.title());
    for cell in &report.cells {
        for (name, suite) in &cell.suites {
            let class = if report.only_cell().is_some() {
                name.clone()
            } else {
                format!("{name} ({})", cell.name)
            };
            let mut tests = TestSuite::new(class.clone());
            tests.add_property(("cell", &*cell.name));
            tests.add_test_cases(
                suite
                    .cases
                    .iter()
                    .map(|(test, case)| test_case(&class, test_name(name, test), case)),
            );
            if let Some(unnamed) = &suite.unnamed {
                let reason = format!(
                    "an older report does not name its other cases, of which {} passed",
                    unnamed.counts.passed
                );
                tests.add_test_case(test_case(
                    &class,
                    "other cases".to_owned(),
                    &Case { reason: Some(reason), ..Case::new(Outcome::Ignored) },
                ));
            }
            junit.add_test_suite(tests);
        }
    }
    Ok(junit.to_string()?)
}

fn test_case(class: &str, name: String, case: &Case) -> TestCase {
    let (mut status, message) = match case.outcome {
        Outcome::Passed => (TestCaseStatus::success(), String::new()),
        Outcome::Failed => {
            (TestCaseStatus::non_success(NonSuccessKind::Failure), case.explanation())
        }
        Outcome::ExpectedFailure => {
            (TestCaseStatus::skipped(), format!("expected failure: {}", case.explanation()))
        }
        Outcome::Ignored => (TestCaseStatus::skipped(), case.explanation()),
    };
    status.set_message(message);
    if let Some(rerun) = &case.rerun {
        status.set_description(format!("rerun: {rerun}"));
    }
    let mut test = TestCase::new(name, status);
    test.set_classname(class);
    test.time = case.seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let place = [("file", case.file.clone()), ("line", case.line.map(|line| line.to_string()))];
    test.extra
        .extend(place.into_iter().filter_map(|(key, value)| Some((key.into(), value?.into()))));
    test
}
