//! The files that `--report` names.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;

use super::error::ReportError;
use super::matrix::Report;
use super::{badge, json, junit, markdown, page};
use crate::system::files;

/// Where `--report` asks for the report, in the format that the extension names.
#[derive(Clone)]
pub(crate) struct ReportFile {
    path: PathBuf,
    format: fn(&Report, &mut dyn Write) -> io::Result<()>,
}

impl ReportFile {
    pub(crate) fn new(path: OsString) -> Result<Self, ReportError> {
        let path = PathBuf::from(path);
        let format = match path.extension().and_then(|extension| extension.to_str()) {
            Some("md") => markdown::write,
            Some("json") => json::write,
            Some("html") => page::write,
            Some("svg") => badge::write,
            Some("xml") => junit::write,
            _ => return Err(ReportError::UnknownFormat(path)),
        };
        Ok(Self { path, format })
    }

    pub(crate) fn write(&self, report: &Report) -> Result<(), ReportError> {
        self.path.parent().map_or(Ok(()), files::make_folder)?;
        Ok(files::write_with(&self.path, &|out| (self.format)(report, out))?)
    }
}
