//! The report as an SVG badge: the cases that pass, of those that ran.

use std::io::{self, Write};

use super::cell::Cell;
use super::matrix::Report;
use super::suite::{Counts, Row};

const SUBJECT: &str = "conformance";
const GREEN: &str = "#1a7f37";
const RED: &str = "#cf222e";
const GREY: &str = "#6e6e6e";
const PIXELS_FOR_EACH_CHARACTER: f32 = 6.6;
const MARGIN_PIXELS: usize = 6;

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let suites = report.cells.iter().flat_map(Cell::suites);
    let cases: Counts =
        suites.filter(|(row, _)| *row != Row::OtherTests).map(|(_, suite)| suite.counts).sum();
    // The words say what the colour says.
    let (colour, words) = match cases.passed {
        _ if !report.is_finished() => (RED, ", incomplete"),
        _ if !report.is_green() => (RED, ", failing"),
        _ if report.fails_its_comparison() => (RED, ", worse"),
        _ if report.is_only_a_part() => (GREY, ", incomplete"),
        0 => (GREY, ""),
        _ if report.has_a_case_that_no_cell_chose() => (GREY, ", filtered"),
        _ => (GREEN, ""),
    };
    let score = format!("{}/{}{words}", cases.passed, cases.ran());
    let [subject_length, score_length] =
        [SUBJECT, &score].map(|text| (text.len() as f32 * PIXELS_FOR_EACH_CHARACTER) as usize);
    let [left, right] = [subject_length, score_length].map(|length| length + 2 * MARGIN_PIXELS);
    let (width, score_start) = (left + right, left + MARGIN_PIXELS);
    write!(
        out,
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="20" role="img" aria-label="{SUBJECT}: {score}">
<title>{SUBJECT}: {score}</title>
<clipPath id="corners"><rect width="{width}" height="20" rx="3"/></clipPath>
<g clip-path="url(#corners)"><rect width="{left}" height="20" fill="#444"/><rect x="{left}" width="{right}" height="20" fill="{colour}"/></g>
<g fill="#fff" font-family="Verdana,DejaVu Sans,sans-serif" font-size="11">
<text x="{MARGIN_PIXELS}" y="14" textLength="{subject_length}">{SUBJECT}</text>
<text x="{score_start}" y="14" textLength="{score_length}">{score}</text>
</g>
</svg>
"##
    )
}
