//! The report as JUnit XML. It has a failure exactly if the run is red, and only a case that passed
//! is a pass.

use std::io::{self, Write};

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::grid::Grid;
use super::matrix::Report;
use super::notices;
use super::suite::{Row, Suite};
use super::test::{Outcome, Place, Test, TestId, Time};

type Xml<'a> = Writer<&'a mut dyn Write>;

/// A `testsuite` element.
struct TestSuite<'a> {
    name: String,
    cell: Option<String>,
    /// Makes the elements inside it. They are made as they are needed, since there may be a million.
    cases: Box<dyn Fn() -> Vec<TestCase> + 'a>,
}

/// A `testcase` element.
#[derive(Default)]
struct TestCase {
    name: String,
    time: Time,
    place: Option<Place>,
    /// The element inside it, unless the test simply passed.
    mark: Option<Mark>,
    /// One line that says why the test has that mark.
    message: String,
    /// The lines that follow the message in the element's text. GitLab shows only that text.
    details: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Failure,
    Skipped,
    /// Maven's mark for a test that passed on a retry.
    Flaky,
}

#[derive(Clone, Copy, Default)]
struct Totals {
    tests: usize,
    failures: usize,
    skipped: usize,
    time: Time,
}

impl Totals {
    fn with(self, case: &TestCase) -> Self {
        Self {
            tests: self.tests + 1,
            failures: self.failures + usize::from(case.mark == Some(Mark::Failure)),
            skipped: self.skipped + usize::from(case.mark == Some(Mark::Skipped)),
            time: self.time + case.time,
        }
    }

    fn attributes(self, name: &str) -> [(&'static str, String); 6] {
        [
            ("name", name.to_owned()),
            ("tests", self.tests.to_string()),
            ("failures", self.failures.to_string()),
            ("errors", "0".to_owned()),
            ("skipped", self.skipped.to_string()),
            ("time", seconds(self.time)),
        ]
    }
}

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let grid = Grid::new(&report.cells);
    let suites = test_suites(report, &grid);
    let cases = suites.iter().flat_map(|suite| (suite.cases)());
    let totals = cases.fold(Totals::default(), |totals, case| totals.with(&case));
    let mut xml = Writer::new_with_indent(out, b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    element(&mut xml, "testsuites", totals.attributes(&report.title()))
        .write_inner_content(|xml| suites.iter().try_for_each(|suite| write_suite(xml, suite)))?;
    writeln!(xml.get_mut())
}

fn test_suites<'a>(report: &'a Report, grid: &'a Grid<'a>) -> Vec<TestSuite<'a>> {
    let mut suites = Vec::new();
    let problem = |name: &str, message: String, detail: Option<&str>| TestCase {
        name: name.to_owned(),
        mark: Some(Mark::Failure),
        message,
        details: detail.filter(|text| text.contains('\n')).map(str::to_owned).into_iter().collect(),
        ..TestCase::default()
    };
    if let Some(message) = notices::cell_count(report) {
        let cases = Box::new(move || vec![problem("every cell is there", message.clone(), None)]);
        suites.push(TestSuite { name: "the report".to_owned(), cell: None, cases });
    }
    for (index, column) in grid.columns.iter().enumerate() {
        let cell = column.cell.id.to_string();
        let mut add = |name: &str, cases| {
            let name =
                report.only_cell().map_or_else(|| format!("{name} ({cell})"), |_| name.into());
            suites.push(TestSuite { name, cell: Some(cell.clone()), cases });
        };
        for (row, suite) in grid.suites_of(index) {
            add(row.name(), Box::new(move || test_cases(row, suite)));
        }
        let is_flaky = |test: &Test| test.result().is_some_and(|result| result.flaky);
        let flaky = column
            .cell
            .tests
            .iter()
            .filter(move |(_, test)| test.suite.is_none() && is_flaky(test));
        if flaky.clone().next().is_some() {
            let case = |(id, test)| test_case(&Row::OtherTests, id, test);
            add("flaky other tests", Box::new(move || flaky.clone().map(case).collect()));
        }
        let problems = column.cell.problems();
        if let Some(worst) = problems.first() {
            let (name, message) = (column.status.words(), worst.summary());
            let all = problems.iter().map(|own| match &own.detail {
                Some(detail) => format!("{}: {detail}", own.kind.words()),
                None => own.kind.words().to_owned(),
            });
            let all = Vec::from_iter(all).join("\n");
            add("the run", Box::new(move || vec![problem(name, message.clone(), Some(&all))]));
        }
    }
    suites
}

fn test_cases(row: &Row, suite: &Suite<'_>) -> Vec<TestCase> {
    let unnamed = suite.unnamed.map(|unnamed| TestCase {
        name: "other cases".to_owned(),
        mark: Some(Mark::Skipped),
        message: format!(
            "an older report does not name its other cases, of which {} passed",
            unnamed.counts.passed
        ),
        ..TestCase::default()
    });
    suite.tests.iter().map(|(id, test)| test_case(row, id, test)).chain(unnamed).collect()
}

fn test_case(row: &Row, id: &TestId, test: &Test) -> TestCase {
    let name = id.name.to_string();
    let mut details =
        Vec::from_iter((*row == Row::OtherTests).then(|| format!("in {}", id.target)));
    let Some(result) = test.result() else {
        let message = "the test was chosen, and did not run".to_owned();
        return TestCase {
            name,
            mark: Some(Mark::Skipped),
            message,
            details,
            ..TestCase::default()
        };
    };
    let (mark, message) = match (result.outcome, result.declared_to_fail) {
        (_, Some(declaration)) => {
            let problem = "The case now passes, though it is declared to fail.";
            (Some(Mark::Failure), format!("{problem} {}.", declaration.remedy()))
        }
        (Outcome::Passed, _) => (result.flaky.then_some(Mark::Flaky), result.explanation()),
        (Outcome::Failed, _) => (Some(Mark::Failure), result.explanation()),
        (Outcome::ExpectedFailure, _) => {
            (Some(Mark::Skipped), format!("expected failure: {}", result.explanation()))
        }
        (Outcome::Ignored, _) => (Some(Mark::Skipped), result.reason().to_owned()),
    };
    if mark.is_some() {
        details.extend(result.description.iter().map(|text| format!("description: {text}")));
        details.extend(result.message.iter().map(ToString::to_string));
        details.extend(result.rerun.iter().map(|command| format!("rerun: {command}")));
    }
    let (time, place) = (result.seconds.unwrap_or_default(), result.place());
    TestCase { name, time, place, mark, message, details }
}

fn write_suite(xml: &mut Xml<'_>, suite: &TestSuite<'_>) -> io::Result<()> {
    let cases = (suite.cases)();
    let totals = cases.iter().fold(Totals::default(), Totals::with);
    // Jenkins takes all before a class name's last dot for a package.
    let class = suite.name.replace('.', "_");
    element(xml, "testsuite", totals.attributes(&suite.name)).write_inner_content(|xml| {
        if let Some(cell) = &suite.cell {
            let property = [("name", "cell".to_owned()), ("value", cell.clone())];
            element(xml, "properties", []).write_inner_content(|xml| {
                element(xml, "property", property).write_empty().map(drop)
            })?;
        }
        cases.into_iter().try_for_each(|case| write_case(xml, &class, case))
    })?;
    Ok(())
}

fn write_case(xml: &mut Xml<'_>, class: &str, case: TestCase) -> io::Result<()> {
    let TestCase { name, time, place, mark, message, details } = case;
    let place = place.map(|at| [("file", at.file.to_string()), ("line", at.line.to_string())]);
    let attributes = [("name", name), ("classname", class.to_owned()), ("time", seconds(time))];
    let test_case =
        element(xml, "testcase", attributes.into_iter().chain(place.into_iter().flatten()));
    let tag = match mark {
        None => return test_case.write_empty().map(drop),
        Some(Mark::Failure) => "failure",
        Some(Mark::Skipped) => "skipped",
        Some(Mark::Flaky) => "flakyFailure",
    };
    let text = valid(Vec::from_iter([message.clone()].into_iter().chain(details)).join("\n\n"));
    test_case.write_inner_content(|xml| {
        element(xml, tag, [("message", message)])
            .write_text_content(BytesText::new(&text))
            .map(drop)
    })?;
    Ok(())
}

fn element<'a, 'w>(
    xml: &'a mut Xml<'w>,
    tag: &'static str,
    attributes: impl IntoIterator<Item = (&'static str, String)>,
) -> quick_xml::ElementWriter<'a, &'w mut dyn Write> {
    attributes.into_iter().fold(xml.create_element(tag), |element, (key, value)| {
        element.with_attribute((key, &*valid(value)))
    })
}

/// `text` with an escape for each of the two characters, besides controls, that XML cannot hold.
fn valid(text: String) -> String {
    if text.is_ascii() {
        return text;
    }
    text.replace('\u{fffe}', r"\u{fffe}").replace('\u{ffff}', r"\u{ffff}")
}

fn seconds(time: Time) -> String {
    format!("{:.3}", f64::from(time))
}
