//! `cargo spec report`.

use std::process::ExitCode;

use crate::args::ReportOptions;
use crate::report::{self, Changes, ReportError};
use crate::system::output::print;

pub(crate) fn run(options: &ReportOptions) -> Result<ExitCode, ReportError> {
    let mut report = report::read_saved(&options.files)?;
    report.expected_cells = options.cells.map(usize::from).or(report.expected_cells);
    if !options.against.is_empty() {
        report.changes =
            Some(Changes::between(&report::read_saved(&options.against)?.cells, &report.cells)?);
    }
    print(&report::to_text(&report))?;
    options.reports.iter().try_for_each(|file| file.write(&report))?;
    // A comparison that was saved earlier is shown, but only one that is asked for now can fail.
    let is_good = if options.check { report.is_green() } else { report.is_finished() }
        && (options.against.is_empty() || !report.fails_its_comparison());
    Ok(if is_good { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
