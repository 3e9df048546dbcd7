//! The report as one HTML page that loads nothing else.
//!
//! The grid is written here, so it can be read without scripts. The cases travel as JSON, and
//! `page.js` makes rows of only those that are in view.

mod data;

use std::io::{self, Write};

use self::data::Data;
use super::grid::{Column, Grid};
use super::matrix::Report;
use super::notices;
use super::problem::Status;
use super::suite::Counts;

const TEMPLATE: &str = include_str!("page.html");

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let grid = Grid::new(&report.cells);
    // The parts' names are between `@@`, so they are the pieces with odd numbers.
    for (index, piece) in TEMPLATE.split("@@").enumerate() {
        let text = match piece {
            _ if index % 2 == 0 => piece.to_owned(),
            "title" => escaped(&report.title()),
            "style" => include_str!("page.css").to_owned(),
            "script" => include_str!("page.js").to_owned(),
            // With no `<` in it, the JSON cannot end its element.
            "data" => serde_json::to_string(&Data::new(report, &grid))?.replace('<', "\\u003c"),
            "summary" => summary(report),
            "grid" => table(&grid),
            other => unreachable!("page.html names the unknown part {other:?}"),
        };
        out.write_all(text.as_bytes())?;
    }
    Ok(())
}

fn summary(report: &Report) -> String {
    let class = if report.is_green() { "" } else { " class=\"alarm\"" };
    let mut html = format!("<p><b{class}>{}</b> {}", report.verdict(), report.total());
    if report.only_cell().is_none() {
        let never_ran: usize = report.never_ran().iter().map(|(_, tests)| tests.len()).sum();
        html += &format!(" Cases that ran in no cell: {never_ran}.");
    }
    html.extend(report.changes.iter().map(|changes| format!("</p><p>{}", changes.summary())));
    html += "</p>";
    for notice in notices::of(report) {
        html += &format!("<p class=\"notice\">{}</p>", escaped(&notice.to_string()));
    }
    html
}

fn table(grid: &Grid<'_>) -> String {
    let each_cell =
        |html: &dyn Fn(&Column<'_>) -> String| String::from_iter(grid.columns.iter().map(html));
    let headings = each_cell(&|column| {
        let [first, second] = column.cell.id.heading().map(|line| escaped(&line));
        format!("<th scope=\"col\">{first} <br>{second}</th>")
    });
    let mut html = format!("<thead><tr><th scope=\"col\">Suite</th>{headings}</tr></thead>\n");
    for (row, suites) in &grid.rows {
        let scores = String::from_iter(suites.iter().map(|suite| {
            suite.as_ref().map_or("<td>–</td>".to_owned(), |suite| score(suite.counts))
        }));
        let button = format!("<button aria-expanded=\"false\">{}</button>", escaped(row.name()));
        html += &format!(
            "<tbody><tr class=\"suite\"><th scope=\"row\">{button}</th>{scores}</tr></tbody>\n"
        );
    }
    let totals = each_cell(&|column| match column.status {
        Status::Finished => score(column.total),
        other => format!("<td class=\"failed\">✗ {}</td>", other.words()),
    });
    html + &format!("<tfoot><tr><th scope=\"row\">Total</th>{totals}</tr></tfoot>")
}

fn score(counts: Counts) -> String {
    let note = |count: usize, class: &str, words: &str| match count {
        0 => String::new(),
        _ => format!("<small class=\"{class}\">{count} {words}</small>"),
    };
    let notes = note(counts.failed, "alarm", "failed")
        + &note(counts.not_run, "alarm", "did not run")
        + &note(counts.ignored, "", "ignored");
    let Some(percent) = (100 * counts.passed).checked_div(counts.ran()) else {
        return format!("<td>none ran {notes}</td>");
    };
    let band = match percent {
        100 => "all",
        90.. => "most",
        50.. => "half",
        _ => "few",
    };
    format!(
        "<td class=\"share {band}\" style=\"--share:{percent}%\"><b>{} / {}</b> {notes}</td>",
        counts.passed,
        counts.ran()
    )
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
