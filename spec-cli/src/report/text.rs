//! The report as the terminal shows it.

use super::tally::{COLUMNS, Conformance, Failed, by_cause};

/// The JSON report has every cause.
const MAX_CAUSES: usize = 50;

pub(crate) fn to_text(conformance: &Conformance) -> String {
    if conformance.is_empty() {
        return String::new();
    }
    let declared = conformance.suites.values().flat_map(|tally| &tally.failed_as_declared);
    table(conformance)
        + &causes("Expected failures", declared)
        + &causes("Failures", conformance.failed())
}

fn table(conformance: &Conformance) -> String {
    let width = conformance.suites.keys().map(String::len).fold(COLUMNS[0].len(), usize::max);
    let row = |name: &str, counts: [usize; 4]| {
        let cells = counts.iter().zip(&COLUMNS[1..]);
        let cells = cells.map(|(count, column)| format!("  {count:>0$}", column.len()));
        format!("{name:width$}{}\n", cells.collect::<String>())
    };
    let (title, headings) = (conformance.title(), COLUMNS[1..].join("  "));
    let mut text = format!("\n{title}\n\n{:width$}  {headings}\n", COLUMNS[0]);
    for (name, tally) in &conformance.suites {
        text += &row(name, tally.counts());
        text.extend(
            tally.remarks().iter().map(|(subject, remark)| format!("    {subject}: {remark}\n")),
        );
        for (test, name) in &tally.idle_fail_points {
            text += &format!("    passed, but {name} never fired: {test}\n");
        }
    }
    text + &row("total", conformance.total())
}

fn causes<'a>(title: &str, failures: impl Iterator<Item = &'a Failed>) -> String {
    let groups = by_cause(failures);
    if groups.is_empty() {
        return String::new();
    }
    let mut text = format!("\n{title} by cause\n\n");
    for group in groups.iter().take(MAX_CAUSES) {
        let Failed { cause, rerun, test } = group[0];
        let example = if rerun.is_empty() { test } else { rerun };
        text += &format!("{:>5}  {cause}\n       {example}\n", group.len());
    }
    if groups.len() > MAX_CAUSES {
        let more = groups.len() - MAX_CAUSES;
        text += &format!("       … and {more} more causes, which `--report FILE.json` lists\n");
    }
    text
}
