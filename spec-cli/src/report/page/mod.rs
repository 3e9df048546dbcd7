//! The report as one HTML page that loads nothing else.
//!
//! The grid is written here, so it can be read without scripts. The cases travel as JSON, and
//! `page.js` makes rows of only those that are in view.

mod data;

use super::cell::{Cell, Status};
use super::matrix::Report;
use super::suite::Counts;

const TEMPLATE: &str = include_str!("page.html");

pub(super) fn render(report: &Report) -> String {
    let part = |name: &str| match name {
        "title" => escaped(&report.title()),
        "style" => include_str!("page.css").to_owned(),
        "script" => include_str!("page.js").to_owned(),
        // With no `<` in it, the JSON cannot end its element.
        "data" => data::of(report).to_string().replace('<', "\\u003c"),
        "summary" => summary(report),
        "grid" => grid(report),
        other => unreachable!("page.html names the unknown part {other:?}"),
    };
    // The parts' names are between `@@`, so they are the pieces with odd numbers.
    TEMPLATE
        .split("@@")
        .enumerate()
        .map(|(index, piece)| if index % 2 == 1 { part(piece) } else { piece.to_owned() })
        .collect()
}

fn summary(report: &Report) -> String {
    let Counts { passed, failed, expected_failures, ignored } = report.total();
    let never_ran: usize = report.never_ran().iter().map(|(_, tests)| tests.len()).sum();
    let mut html = format!(
        "<p>{passed} passed, {failed} failed, {expected_failures} failed as expected and {ignored} were ignored."
    );
    if report.only_cell().is_none() {
        html += &format!(" Cases that ran in no cell: {never_ran}.");
    }
    html.extend(report.changes.iter().map(|changes| format!("</p><p>{}", changes.summary())));
    html += "</p>";
    html.extend(
        report
            .notices()
            .iter()
            .map(|notice| format!("<p class=\"notice\">{}</p>", escaped(notice))),
    );
    html
}

fn grid(report: &Report) -> String {
    let each_cell =
        |html: &dyn Fn(&Cell) -> String| String::from_iter(report.cells.iter().map(html));
    let headings = each_cell(&|cell| {
        format!("<th scope=\"col\">{}</th>", escaped(&cell.name).replacen(' ', " <br>", 1))
    });
    let mut html = format!("<thead><tr><th scope=\"col\">Suite</th>{headings}</tr></thead>\n");
    for name in report.suite_names() {
        let scores = each_cell(&|cell| {
            cell.suites.get(name).map_or("<td>–</td>".to_owned(), |suite| score(suite.counts()))
        });
        let button = format!("<button aria-expanded=\"false\">{}</button>", escaped(name));
        html += &format!(
            "<tbody><tr class=\"suite\"><th scope=\"row\">{button}</th>{scores}</tr></tbody>\n"
        );
    }
    let totals = each_cell(&|cell| match cell.status {
        Status::Finished => score(cell.total()),
        other => format!("<td class=\"failed\">✗ {}</td>", other.words()),
    });
    html + &format!("<tfoot><tr><th scope=\"row\">Total</th>{totals}</tr></tfoot>")
}

fn score(counts: Counts) -> String {
    let note = |count: usize, class: &str, words: &str| match count {
        0 => String::new(),
        _ => format!("<small class=\"{class}\">{count} {words}</small>"),
    };
    let notes = note(counts.failed, "alarm", "failed") + &note(counts.ignored, "", "ignored");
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
