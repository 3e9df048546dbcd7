//! `cargo spec report`.

use std::process::ExitCode;

use crate::args::ReportOptions;
use crate::report::{self, Changes, ReportError};
use crate::system::output::print;

pub(crate) fn run(options: &ReportOptions) -> Result<ExitCode, ReportError> {
    let mut report = report::read_saved(&options.files)?;
    if !options.against.is_empty() {
        report.changes =
            Some(Changes::between(&report::read_saved(&options.against)?.cells, &report.cells)?);
    }
    print(&report::to_text(&report))?;
    options.reports.iter().try_for_each(|file| file.write(&report))?;
    let has_regression = report.changes.as_ref().is_some_and(Changes::has_regression);
    Ok(if has_regression || !report.is_finished() { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}
