//! The files that `--report` names.

use std::ffi::OsString;
use std::path::PathBuf;

use super::error::ReportError;
use super::matrix::Report;
use super::{json, junit, markdown, page};
use crate::system::files;

/// Where `--report` asks for the report, in the format that the extension names.
#[derive(Clone)]
pub(crate) struct ReportFile {
    path: PathBuf,
    render: fn(&Report) -> Result<String, ReportError>,
}

impl ReportFile {
    pub(crate) fn new(path: OsString) -> Result<Self, ReportError> {
        let path = PathBuf::from(path);
        let render: fn(&Report) -> _ =
            match path.extension().and_then(|extension| extension.to_str()) {
                Some("md") => |report| Ok(markdown::render(report)),
                Some("json") => |report| Ok(json::render(report)),
                Some("html") => |report| Ok(page::render(report)),
                Some("xml") => junit::render,
                _ => return Err(ReportError::UnknownFormat(path)),
            };
        Ok(Self { path, render })
    }

    pub(crate) fn write(&self, report: &Report) -> Result<(), ReportError> {
        self.path.parent().map_or(Ok(()), files::make_folder)?;
        Ok(files::write(&self.path, (self.render)(report)?.as_bytes())?)
    }
}
