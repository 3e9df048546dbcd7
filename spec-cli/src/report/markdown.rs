//! The report as Markdown.

use super::cell::{Cell, Status};
use super::changes::Changes;
use super::matrix::Report;
use super::suite::{Counts, Outcome, Suite, grouped};

/// With these limits a summary stays well under the 65,536 characters of a comment on GitHub.
const MAX_ITEMS: usize = 10;
const MAX_TEXT_CHARS: usize = 200;
const MAX_GRID_BYTES: usize = 12_000;

pub(super) fn render(report: &Report) -> String {
    let mut text = format!("# {}\n", escaped(&report.title()));
    let notices = report.notices();
    text += &list(
        notices.iter().map(|notice| format!("**{}**", shortened(notice, 2 * MAX_TEXT_CHARS))),
    );
    text + &report
        .only_cell()
        .filter(|_| !report.was_saved)
        .map_or_else(|| summary(report), whole_cell)
}

/// Every failure and every reason.
fn whole_cell(cell: &Cell) -> String {
    let counts = |name: String, counts: Counts| {
        row([name].into_iter().chain(counts.columns().map(|count| count.to_string())))
    };
    let mut text = format!("\n{}", heading("suite", Counts::HEADINGS.map(str::to_owned)));
    text.extend(cell.suites.iter().map(|(name, suite)| counts(code(name), suite.counts())));
    text += &counts("**total**".to_owned(), cell.total());
    for (name, suite) in &cell.suites {
        let details = details(suite);
        if !details.is_empty() {
            text += &format!("\n## {}\n\n{details}", code(name));
        }
    }
    text
}

fn details(suite: &Suite) -> String {
    let mut text = String::new();
    for (cause, tests) in
        grouped(suite.with(Outcome::Failed).map(|(test, case)| (case.cause(), test)))
    {
        text.extend(
            tests.iter().map(|test| format!("- failed: {}\n  - {}\n", code(test), escaped(cause))),
        );
    }
    for (test, name) in suite.idle_fail_points() {
        text += &format!("- passed, but {} never fired: {}\n", escaped(name), code(test));
    }
    text.extend(
        suite
            .remarks()
            .iter()
            .map(|(subject, remark)| format!("- {subject}: {}\n", escaped(remark))),
    );
    text
}

/// The report, cut short enough for a comment on a pull request.
fn summary(report: &Report) -> String {
    let Counts { passed, failed, expected_failures, ignored } = report.total();
    let mut text = format!(
        "\n{passed} passed, {failed} failed, {expected_failures} failed as expected and {ignored} were ignored.\n"
    );
    text.extend(report.changes.as_ref().map(changes));
    let failures = report.by_cause(Outcome::Failed).into_iter().map(|(cause, tests)| {
        let cells = if report.only_cell().is_some() {
            String::new()
        } else {
            format!(" on {}", tests[0].cells.join(", "))
        };
        format!(
            "{} × {}, such as {}{}",
            tests.len(),
            short(cause),
            code(&tests[0].test),
            short(&cells)
        )
    });
    text += &section("Failures by cause", failures);
    text += &format!(
        "\n<details><summary>Each suite: cases that passed, of those that ran</summary>\n\n{}\n</details>\n",
        grid(report)
    );
    let never_ran = report
        .never_ran()
        .into_iter()
        .map(|(reason, tests)| format!("{} × {}", tests.len(), short(reason)));
    text + &section("Cases that never ran", never_ran)
}

fn changes(changes: &Changes) -> String {
    let sections = changes.kinds.iter().map(|(kind, tests)| {
        let lines = tests
            .values()
            .map(|change| code(&change.test) + &short(&change.details(changes.compared)));
        section(&format!("{} ({})", kind.heading(), tests.len()), lines)
    });
    format!("\n{}\n{}", changes.summary(), String::from_iter(sections))
}

fn grid(report: &Report) -> String {
    let mut text = heading("suite", report.cells.iter().map(|cell| short(&cell.name)));
    let names = report.suite_names();
    for (shown, name) in names.iter().enumerate() {
        if text.len() > MAX_GRID_BYTES {
            text += &row([format!("and {} more suites", names.len() - shown)]);
            break;
        }
        let scores = report.cells.iter().map(|cell| {
            cell.suites.get(*name).map_or("–".to_owned(), |suite| suite.counts().score())
        });
        text += &row([code(name)].into_iter().chain(scores));
    }
    let total = |cell: &Cell| match cell.status {
        Status::Finished => cell.total().score(),
        other => format!("**{}**", other.words()),
    };
    text + &row(["**total**".to_owned()].into_iter().chain(report.cells.iter().map(total)))
}

fn section(title: &str, items: impl ExactSizeIterator<Item = String>) -> String {
    if items.len() == 0 { String::new() } else { format!("\n## {title}\n{}", list(items)) }
}

fn list(items: impl ExactSizeIterator<Item = String>) -> String {
    let (start, more) =
        (if items.len() == 0 { "" } else { "\n" }, items.len().saturating_sub(MAX_ITEMS));
    let lines = items.take(MAX_ITEMS).chain((more > 0).then(|| format!("and {more} more")));
    start.to_owned() + &String::from_iter(lines.map(|line| format!("- {line}\n")))
}

fn heading(first: &str, others: impl IntoIterator<Item = String>) -> String {
    let others = Vec::from_iter(others);
    format!("| {first} | {} |\n| --- |{}\n", others.join(" | "), " ---: |".repeat(others.len()))
}

fn row(cells: impl IntoIterator<Item = String>) -> String {
    format!("| {} |\n", Vec::from_iter(cells).join(" | "))
}

/// A name in backticks, unless it could break out of them.
fn code(name: &str) -> String {
    if name.contains(['`', '|']) || name.len() > 2 * MAX_TEXT_CHARS {
        short(name)
    } else {
        format!("`{name}`")
    }
}

fn short(text: &str) -> String {
    shortened(text, MAX_TEXT_CHARS)
}

fn shortened(text: &str, max_chars: usize) -> String {
    text.char_indices()
        .nth(max_chars)
        .map_or_else(|| escaped(text), |(end, _)| escaped(&text[..end]) + "…")
}

/// A reason may come from a fixture, and must not become a link, a tag or a mention.
fn escaped(text: &str) -> String {
    let escape = |character| {
        r"\`*_[]<>|&!#~@$".contains(character).then_some('\\').into_iter().chain([character])
    };
    text.chars().flat_map(escape).collect::<String>().replace("://", r"\://")
}
