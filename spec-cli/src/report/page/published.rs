//! Makes a report's texts fit to be published.

use std::borrow::Cow;
use std::ops::Deref;

use serde::Serialize;

use crate::report::cell::Cell;
use crate::report::local_folders::Hider;
use crate::report::matrix::Report;

/// A text that names no folder of the machine. The page's data holds no other text from a run.
#[derive(Clone, Serialize)]
pub(super) struct Published<'a>(Cow<'a, str>);

impl Deref for Published<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

pub(super) struct Publisher(Hider);

impl Publisher {
    pub(super) fn new(report: &Report) -> Self {
        let mut folders = Cell::local_folders(&report.cells);
        report.changes.iter().for_each(|changes| folders.add(&changes.earlier.local_folders));
        Self(folders.hider())
    }

    pub(super) fn text<'a>(&self, text: &'a str) -> Published<'a> {
        Published(self.0.hidden_in(text))
    }

    /// As [`Self::text`], for a text that does not outlive the call.
    pub(super) fn copy(&self, text: &str) -> Published<'static> {
        Published(self.0.hidden_in(text).into_owned().into())
    }
}

/// `address`, if it is that of a web page and has no password. A saved report may hold any other.
pub(super) fn link(address: &str) -> Option<&str> {
    let rest = address.strip_prefix("https://").or(address.strip_prefix("http://"))?;
    (!rest.split('/').next()?.contains('@')).then_some(address)
}
