//! The report as one HTML page that loads nothing else.
//!
//! The verdict and what the run is of are written here, so they can be read without scripts. All else
//! travels as JSON, from which the modules in `script/` draw the view that the address names.

mod data;
mod facts;
mod published;

use std::io::{self, Write};

use self::data::Data;
use self::facts::Fact;
use self::published::Publisher;
use super::grid::Grid;
use super::matrix::Report;

const TEMPLATE: &str = include_str!("page.html");

/// Each module comes after those that it imports.
const MODULES: &[&str] = &[
    include_str!("script/elements.js"),
    include_str!("script/report.js"),
    include_str!("script/address.js"),
    include_str!("script/outcomes.js"),
    include_str!("script/search.js"),
    include_str!("script/selection.js"),
    include_str!("script/notices.js"),
    include_str!("script/table.js"),
    include_str!("script/grid.js"),
    include_str!("script/entries.js"),
    include_str!("script/causes.js"),
    include_str!("script/change_summary.js"),
    include_str!("script/changes.js"),
    include_str!("script/overview.js"),
    include_str!("script/cases.js"),
    include_str!("script/one_case.js"),
    include_str!("script/main.js"),
];

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let (grid, publisher, about) =
        (Grid::new(&report.cells), Publisher::new(report), report.about());
    let title =
        facts::packages(&about).map(|own| format!("{own}: ")).unwrap_or_default() + &report.title();
    // The parts' names are between `@@`, so they are the pieces with odd numbers.
    for (index, piece) in TEMPLATE.split("@@").enumerate() {
        let text = match piece {
            _ if index % 2 == 0 => piece.to_owned(),
            "title" => escaped(&publisher.text(&title)),
            "verdict" => verdict(report),
            "facts" => facts::of(&about, &publisher).iter().map(fact).collect(),
            "scores" => scores(&grid, &publisher),
            "style" => include_str!("page.css").to_owned(),
            "script" => script(),
            // With no `<` in it, the JSON cannot end its element.
            "data" => serde_json::to_string(&Data::new(report, &grid, &publisher))?
                .replace('<', "\\u003c"),
            other => unreachable!("page.html names the unknown part {other:?}"),
        };
        out.write_all(text.as_bytes())?;
    }
    Ok(())
}

/// The modules as one. They then share a scope, so their imports are left out.
fn script() -> String {
    let mut script = String::new();
    let mut is_in_import = false;
    for line in MODULES.iter().flat_map(|module| module.lines()) {
        is_in_import |= line.starts_with("import ");
        if !is_in_import {
            script.extend([line, "\n"]);
        }
        is_in_import &= !line.ends_with(';');
    }
    script
}

fn verdict(report: &Report) -> String {
    let (class, sign, rider) = match report.is_green() {
        false if !report.is_finished() => ("red", "✗", " It is incomplete."),
        false => ("red", "✗", ""),
        true if report.fails_its_comparison() => ("red", "✗", ""),
        true if report.is_only_a_part() => ("grey", "○", " It is only a part."),
        true if report.total().ran() == 0 => ("grey", "○", " No case ran."),
        true if report.has_a_case_that_no_cell_chose() => ("green", "✓", " It was filtered."),
        true => ("green", "✓", ""),
    };
    let words = report.verdict();
    format!(
        "<p id=\"verdict\" class=\"{class}\"><span aria-hidden=\"true\">{sign}</span> {words}{rider}</p>"
    )
}

fn fact(Fact { name, value, link }: &Fact<'_>) -> String {
    let value = match link {
        Some(link) => format!("<a href=\"{}\">{}</a>", escaped(link), escaped(value)),
        None => escaped(value),
    };
    format!("<div><dt>{name}</dt><dd>{value}</dd></div>")
}

/// The grid in plain words, for a browser that runs no scripts.
fn scores(grid: &Grid<'_>, publisher: &Publisher) -> String {
    let entry = |tag, text: &str| format!("<{tag}>{}</{tag}>", escaped(&publisher.text(text)));
    let row = |tag, name: &str, texts: Vec<String>| {
        let entries = String::from_iter(texts.iter().map(|text| entry(tag, text)));
        format!("<tr>{}{entries}</tr>\n", entry("th", name))
    };
    let mut html =
        row("th", "Suite", grid.columns.iter().map(|own| own.cell.id.to_string()).collect());
    html += &row("td", "All suites", grid.columns.iter().map(|own| own.summary()).collect());
    for (name, suites) in &grid.rows {
        let scores = suites
            .iter()
            .map(|suite| suite.as_ref().map_or("–".to_owned(), |own| own.counts.score()));
        html += &row("td", name.name(), scores.collect());
    }
    html
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
