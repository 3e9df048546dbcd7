//! The report as the terminal shows it.

use super::cell::{Cell, Status};
use super::changes::Changes;
use super::matrix::Report;
use super::suite::{Counts, Outcome};

/// The JSON report has every item of a longer list.
const MAX_ITEMS: usize = 50;

pub(crate) fn to_text(report: &Report) -> String {
    let mut text = match report.only_cell() {
        Some(cell)
            if cell.suites.is_empty() || !cell.has_cases() && cell.status != Status::Finished =>
        {
            String::new()
        }
        Some(cell) => {
            table(cell)
                + &causes(report, Outcome::ExpectedFailure)
                + &causes(report, Outcome::Failed)
        }
        None => never_ran(report) + &causes(report, Outcome::Failed) + &grid(report),
    };
    text.extend(report.changes.as_ref().map(changes));
    text.extend(report.notices().iter().map(|notice| format!("\n{notice}\n")));
    text
}

/// One cell's counts, with the reasons behind them.
fn table(cell: &Cell) -> String {
    let width = cell.suites.keys().map(String::len).fold("suite".len(), usize::max);
    let row = |name: &str, counts: Counts| {
        let columns = counts.columns().into_iter().zip(Counts::HEADINGS);
        format!(
            "{name:width$}{}\n",
            String::from_iter(
                columns.map(|(count, heading)| format!("  {count:>0$}", heading.len()))
            )
        )
    };
    let mut text =
        format!("\n{}\n\n{:width$}  {}\n", cell.title(), "suite", Counts::HEADINGS.join("  "));
    for (name, suite) in &cell.suites {
        text += &row(name, suite.counts());
        text.extend(
            suite.remarks().iter().map(|(subject, remark)| format!("    {subject}: {remark}\n")),
        );
        text.extend(
            suite
                .idle_fail_points()
                .map(|(test, name)| format!("    passed, but {name} never fired: {test}\n")),
        );
    }
    text + &row("total", cell.total())
}

/// Suites by cells. A cell's name takes two lines, to keep its column narrow.
fn grid(report: &Report) -> String {
    let row = |name: &str, entry: &dyn Fn(&Cell) -> String| {
        Vec::from_iter([name.to_owned()].into_iter().chain(report.cells.iter().map(entry)))
    };
    let halves = |cell: &Cell| {
        cell.name
            .split_once(' ')
            .map_or((cell.name.clone(), String::new()), |(first, rest)| (first.into(), rest.into()))
    };
    let mut rows = vec![row("", &|cell| halves(cell).0), row("suite", &|cell| halves(cell).1)];
    for name in report.suite_names() {
        rows.push(row(name, &|cell| {
            cell.suites.get(name).map_or("-".to_owned(), |suite| suite.counts().score())
        }));
    }
    rows.push(row("total", &|cell| match cell.status {
        Status::Finished => cell.total().score(),
        other => other.words().to_owned(),
    }));
    rows.push(row("ignored", &|cell| cell.total().ignored.to_string()));
    rows.push(row("seconds: servers + build + tests", &|cell| {
        cell.seconds.map_or("-".to_owned(), |own| {
            format!("{:.0}+{:.0}+{:.0}", own.servers, own.build, own.tests)
        })
    }));
    let widths: Vec<_> = (0..rows[0].len())
        .map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0))
        .collect();
    let line = |row: &Vec<String>| {
        let cells =
            row.iter().zip(&widths).skip(1).map(|(text, width)| format!("  {text:>width$}"));
        format!("{:1$}{2}\n", row[0], widths[0], String::from_iter(cells))
    };
    format!(
        "\n{}: cases that passed, of those that ran\n\n{}",
        report.title(),
        String::from_iter(rows.iter().map(line))
    )
}

fn causes(report: &Report, outcome: Outcome) -> String {
    let items = report.by_cause(outcome).into_iter().map(|(cause, tests)| {
        let example = &tests[0];
        let cells = if report.only_cell().is_some() {
            String::new()
        } else {
            format!("       on {}\n", example.cells.join(", "))
        };
        format!(
            "{:>5}  {cause}\n       {}\n{cells}",
            tests.len(),
            example.case.rerun.as_ref().unwrap_or(&example.test)
        )
    });
    section(
        if outcome == Outcome::Failed { "Failures by cause" } else { "Expected failures by cause" },
        items,
    )
}

fn never_ran(report: &Report) -> String {
    let items = report
        .never_ran()
        .into_iter()
        .map(|(reason, tests)| format!("{:>5}  {reason}\n", tests.len()));
    section("Cases that never ran, by reason", items)
}

fn changes(changes: &Changes) -> String {
    let sections = changes.kinds.iter().map(|(kind, tests)| {
        section(
            kind.heading(),
            tests
                .values()
                .map(|change| format!("  {}{}\n", change.test, change.details(changes.compared))),
        )
    });
    format!("{}\n{}\n", String::from_iter(sections), changes.summary())
}

fn section(title: &str, items: impl ExactSizeIterator<Item = String>) -> String {
    let rest = match items.len() {
        0 => return String::new(),
        1..=MAX_ITEMS => String::new(),
        all => format!("       … and {} more, which `--report FILE.json` lists\n", all - MAX_ITEMS),
    };
    format!("\n{title}\n\n{}{rest}", String::from_iter(items.take(MAX_ITEMS)))
}
