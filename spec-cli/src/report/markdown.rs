//! The report as Markdown, which always fits in a comment on GitHub.
//!
//! All text from a fixture, a test or a tool is in a code span or a code block. Only there does
//! GitHub make no link, mention or tag of it.

use std::io::{self, Write};

use super::changes::Changes;
use super::grid::Grid;
use super::matrix::{Report, Sighting};
use super::notices::{self, Notice};
use super::suite::Counts;
use super::test::Outcome;

// The most bytes that each section takes. With all nine kinds of change, they come to 54,000, and a
// comment may have 65,536 characters.
const NOTICE_BYTES: usize = 8_000;
const BYTES_FOR_EACH_KIND_OF_CHANGE: usize = 2_000;
const CAUSE_BYTES: usize = 4_000;
const FAILURE_BYTES: usize = 18_000;
const TABLE_BYTES: usize = 12_000;
const REASON_BYTES: usize = 6_000;

/// A comparison shows fewer failures, since its changes name those that are new.
const FAILURE_BYTES_IN_A_COMPARISON: usize = 6_000;
const MAX_SPAN_BYTES: usize = 300;
const MAX_BLOCK_BYTES: usize = 2_500;
const MAX_COLUMNS: usize = 40;

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let grid = Grid::new(&report.cells);
    let title = match report.only_cell() {
        Some(cell) if !cell.id.is_in_our_words() => {
            format!("Conformance on {}", code(&cell.id.to_string()))
        }
        _ => report.title(),
    };
    let mut text = format!("# {title}\n\n**{}** {}\n", report.verdict(), report.total());
    text += &list(notices::of(report).iter().map(notice), NOTICE_BYTES);
    text.extend(report.changes.as_ref().map(changes));
    text += &failures(report);
    if report.only_cell().is_some() {
        text += &section("Suites", counts(&grid));
        text += &section("Behind the counts", remarks(&grid));
    } else {
        let summary = "Each suite: cases that passed, of those that ran";
        text +=
            &format!("\n<details><summary>{summary}</summary>\n{}\n</details>\n", scores(&grid));
        let never_ran = report.never_ran();
        let reasons =
            never_ran.iter().map(|(why, tests)| format!("{} × {}", tests.len(), code(why)));
        text += &section("Cases that never ran", list(reasons, REASON_BYTES));
    }
    out.write_all(text.as_bytes())
}

fn notice(Notice { cell, sentence, detail, .. }: &Notice) -> String {
    let subject = cell.as_ref().map(|cell| format!("The cell {} ", code(cell)));
    let end = match detail {
        None => ".**".to_owned(),
        Some(detail) if !detail.contains('\n') => format!(":** {}", code(detail)),
        Some(detail) => format!(":**{}", block(detail)),
    };
    format!("**{}{sentence}{end}", subject.unwrap_or_default())
}

fn changes(changes: &Changes) -> String {
    let sections = changes.kinds.iter().map(|(kind, tests)| {
        let lines =
            tests.iter().map(|(id, change)| match change.details(changes.compared).trim() {
                "" => code(&id.name),
                details => format!("{} {}", code(&id.name), code(details)),
            });
        let title = format!("{} ({})", kind.heading(), tests.len());
        section(&title, list(lines, BYTES_FOR_EACH_KIND_OF_CHANGE))
    });
    format!("\n{}\n{}", changes.summary(), String::from_iter(sections))
}

/// The causes, and then as many whole failures as fit.
fn failures(report: &Report) -> String {
    let groups = report.by_cause(Outcome::Failed);
    let causes = groups.iter().map(|(cause, tests)| {
        format!("{} × {}, such as {}", tests.len(), code(cause), code(&tests[0].id.name))
    });
    let whole = |test: &&Sighting<'_>| {
        let (mut text, result) = (code(&test.id.name), test.result);
        text.extend(result.description.iter().map(|words| format!(", {},", code(words))));
        text += " failed";
        text.extend(result.place().map(|place| format!(" at {}", code(&place.to_string()))));
        if report.only_cell().is_none() {
            text += &format!(" on {}", code(&test.cells()));
        }
        text += &block(result.message.as_deref().unwrap_or(result.cause()));
        text.extend(result.rerun.iter().map(|command| block(command)));
        text
    };
    // Each cause shows one failure before any shows two.
    let firsts = groups.iter().map(|(_, tests)| &tests[0]);
    let tests = Vec::from_iter(firsts.chain(groups.iter().flat_map(|(_, tests)| &tests[1..])));
    let bytes = report.changes.as_ref().map_or(FAILURE_BYTES, |_| FAILURE_BYTES_IN_A_COMPARISON);
    section("Failures by cause", list(causes, CAUSE_BYTES))
        + &section("Failures", list(tests.iter().map(whole), bytes))
}

/// The table of one cell, with a column for each count.
fn counts(grid: &Grid<'_>) -> String {
    let total = grid.columns[0].total;
    let row = |name: String, counts: Counts| {
        Vec::from_iter([name].into_iter().chain(counts.columns(total).map(|(_, n)| n.to_string())))
    };
    let rows = Vec::from_iter(grid.suites_of(0).map(|(own, suite)| (own.name(), suite.counts)));
    table(
        total.columns(total).map(|(heading, _)| heading.to_owned()).collect(),
        rows.into_iter().map(|(name, counts)| row(code(name), counts)),
        row("**total**".to_owned(), total),
    )
}

fn remarks(grid: &Grid<'_>) -> String {
    let remarks = grid.suites_of(0).flat_map(|(row, suite)| {
        let lines = suite.remarks(row, code).into_iter();
        lines.map(|remark| format!("{remark}, in {}", code(row.name())))
    });
    list(Vec::from_iter(remarks).into_iter(), REASON_BYTES)
}

/// The table of a matrix, with a column for each cell.
fn scores(grid: &Grid<'_>) -> String {
    let columns = &grid.columns[..grid.columns.len().min(MAX_COLUMNS)];
    let rows = grid.rows.iter().map(|(row, suites)| {
        let scores = suites
            .iter()
            .take(MAX_COLUMNS)
            .map(|suite| suite.as_ref().map_or("–".to_owned(), |suite| suite.counts.score()));
        [code(row.name())].into_iter().chain(scores).collect()
    });
    let headings = columns.iter().map(|column| code(cut(&column.cell.id.to_string(), 100)));
    let totals = columns.iter().map(|column| format!("**{}**", column.summary()));
    let text = table(
        headings.collect(),
        rows,
        ["**total**".to_owned()].into_iter().chain(totals).collect(),
    );
    match grid.columns.len() - columns.len() {
        0 => text,
        more => format!("{text}\nThere is no room for {more} more cells.\n"),
    }
}

fn table(
    headings: Vec<String>,
    rows: impl ExactSizeIterator<Item = Vec<String>>,
    totals: Vec<String>,
) -> String {
    let line = |cells: &[String]| {
        let cells = Vec::from_iter(cells.iter().map(|cell| cell.replace('|', r"\|")));
        format!("| {} |\n", cells.join(" | "))
    };
    let head =
        format!("\n| suite {}| --- |{}\n", line(&headings), " ---: |".repeat(headings.len()));
    let foot = line(&totals);
    let room = TABLE_BYTES.saturating_sub(head.len() + foot.len());
    let (body, more) = fitting(rows.map(|row| line(&row)), room);
    let more = if more > 0 { format!("| and {more} more suites |\n") } else { String::new() };
    [head, body, more, foot].concat()
}

fn section(title: &str, body: String) -> String {
    if body.is_empty() { body } else { format!("\n## {title}\n{body}") }
}

fn list(items: impl ExactSizeIterator<Item = String>, max_bytes: usize) -> String {
    match fitting(items.map(|item| format!("- {item}\n")), max_bytes) {
        (none, 0) if none.is_empty() => none,
        (text, 0) => format!("\n{text}"),
        (text, more) => format!("\n{text}- and {more} more, which the JSON report has\n"),
    }
}

/// The first of `items` that fit in `max_bytes`, and the number of the others.
fn fitting(items: impl ExactSizeIterator<Item = String>, max_bytes: usize) -> (String, usize) {
    let (mut text, mut left) = (String::new(), items.len());
    for item in items {
        if text.len() + item.len() > max_bytes {
            break;
        }
        text += &item;
        left -= 1;
    }
    (text, left)
}

/// One line of `text` as a code span.
fn code(text: &str) -> String {
    let kept = cut(text, MAX_SPAN_BYTES);
    let (ticks, end) = (backticks(kept, 1), if kept.len() < text.len() { "…" } else { "" });
    let padding = if ticks.len() > 1 || kept.is_empty() { " " } else { "" };
    format!("{ticks}{padding}{kept}{end}{padding}{ticks}")
}

/// `text` as a code block, within an item of a list.
fn block(text: &str) -> String {
    // The indent counts too, or a text of many short lines would outgrow its section.
    let indented = text.replace('\n', "\n  ");
    let kept = cut(&indented, MAX_BLOCK_BYTES);
    let note = if kept.len() < indented.len() {
        "…\n  [cut here: the JSON report has more]"
    } else {
        ""
    };
    let fence = backticks(kept, 3);
    format!("\n  {fence}\n  {kept}{note}\n  {fence}")
}

/// At least `fewest` backticks, and more than `text` has in a row.
fn backticks(text: &str, fewest: usize) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(fewest.max(longest + 1))
}

fn cut(text: &str, max_bytes: usize) -> &str {
    let end = (0..=max_bytes.min(text.len())).rev().find(|end| text.is_char_boundary(*end));
    &text[..end.unwrap_or(0)]
}
