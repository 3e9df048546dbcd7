//! The report as the terminal shows it.

use super::changes::Changes;
use super::grid::{Column, Grid};
use super::matrix::Report;
use super::notices;
use super::suite::Counts;
use super::test::Outcome;

/// The JSON report has every item of a longer list.
const MAX_ITEMS: usize = 50;
const MAX_MESSAGE_LINES: usize = 20;
const INDENT: &str = "       ";

pub(crate) fn render(report: &Report) -> String {
    let grid = Grid::new(&report.cells);
    let mut text = match report.only_cell() {
        Some(_) if grid.rows.is_empty() => String::new(),
        Some(_) => {
            counts(report, &grid)
                + &causes(report, Outcome::ExpectedFailure)
                + &examples(report)
                + &causes(report, Outcome::Failed)
        }
        None => {
            never_ran(report)
                + &examples(report)
                + &causes(report, Outcome::Failed)
                + &scores(report, &grid)
        }
    };
    text.extend(report.changes.as_ref().map(changes));
    text.extend(notices::of(report).iter().map(|notice| format!("\n{notice}\n")));
    text + &format!("\n{}\n", report.verdict())
}

/// One cell's counts, with the reasons behind them.
fn counts(report: &Report, grid: &Grid<'_>) -> String {
    let total = grid.columns[0].total;
    let width = grid.rows.keys().map(|row| row.name().len()).fold("suite".len(), usize::max);
    let line = |name: &str, counts: Counts| {
        let columns = counts.columns(total);
        let columns = columns.map(|(heading, count)| format!("  {count:>0$}", heading.len()));
        format!("{name:width$}{}\n", String::from_iter(columns))
    };
    let headings = Vec::from_iter(total.columns(total).map(|(heading, _)| heading)).join("  ");
    let mut text = format!("\n{}\n\n{:width$}  {headings}\n", report.title(), "suite");
    for (row, suite) in grid.suites_of(0) {
        text += &line(row.name(), suite.counts);
        text.extend(
            suite.remarks(row, str::to_owned).iter().map(|remark| format!("    {remark}\n")),
        );
    }
    text + &line("total", total)
}

/// Suites by cells. A cell's name takes two lines, to keep its column narrow.
fn scores(report: &Report, grid: &Grid<'_>) -> String {
    let of_cells = |name: &str, entry: &dyn Fn(&Column<'_>) -> String| {
        Vec::from_iter([name.to_owned()].into_iter().chain(grid.columns.iter().map(entry)))
    };
    let mut rows = Vec::from_iter(
        ["", "suite"]
            .iter()
            .enumerate()
            .map(|(line, name)| of_cells(name, &|column| column.cell.id.heading()[line].clone())),
    );
    for (row, suites) in &grid.rows {
        let scores = suites
            .iter()
            .map(|suite| suite.as_ref().map_or("-".to_owned(), |own| own.counts.score()));
        rows.push([row.name().to_owned()].into_iter().chain(scores).collect());
    }
    rows.push(of_cells("total", &|column| column.summary()));
    rows.push(of_cells("ignored", &|column| column.total.ignored.to_string()));
    rows.push(of_cells("seconds: servers + build + tests", &|column| {
        column.cell.seconds.map_or("-".to_owned(), |own| {
            let [servers, build, tests] = [own.servers, own.build, own.tests].map(f64::from);
            format!("{servers:.0}+{build:.0}+{tests:.0}")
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

/// The whole of one failure for each cause.
fn examples(report: &Report) -> String {
    let items = report.by_cause(Outcome::Failed).into_iter().filter_map(|(_, tests)| {
        let (name, result) = (&tests[0].id.name, tests[0].result);
        let description = result.description.as_ref().map(|words| format!(": {words}"));
        let mut lines = result.message.as_ref()?.lines();
        let shown = Vec::from_iter(lines.by_ref().take(MAX_MESSAGE_LINES));
        let note = lines.next().map(|_| "[cut here: `--report FILE.json` has more]");
        let mut text = format!("  {name}{}\n", description.unwrap_or_default());
        for line in shown.into_iter().chain(note) {
            text = text + format!("  │ {line}").trim_end() + "\n";
        }
        Some(text)
    });
    section("One failure of each cause", Vec::from_iter(items).into_iter())
}

/// Each cause, with one test to rerun.
fn causes(report: &Report, outcome: Outcome) -> String {
    let items = report.by_cause(outcome).into_iter().map(|(cause, tests)| {
        let example = &tests[0];
        let rerun = example.result.rerun.as_ref().unwrap_or(&example.id.name);
        let mut text = format!("{:>5}  {cause}\n{INDENT}{rerun}\n", tests.len());
        if report.only_cell().is_none() {
            text += &format!("{INDENT}on {}\n", example.cells());
        }
        text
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
        let lines = tests.iter();
        let lines = lines
            .map(|(id, change)| format!("  {}{}\n", id.name, change.details(changes.compared)));
        section(kind.heading(), lines)
    });
    format!("{}\n{}\n", String::from_iter(sections), changes.summary())
}

fn section(title: &str, items: impl ExactSizeIterator<Item = String>) -> String {
    let rest = match items.len() {
        0 => return String::new(),
        1..=MAX_ITEMS => String::new(),
        all => {
            format!("{INDENT}… and {} more, which `--report FILE.json` lists\n", all - MAX_ITEMS)
        }
    };
    format!("\n{title}\n\n{}{rest}", String::from_iter(items.take(MAX_ITEMS)))
}
