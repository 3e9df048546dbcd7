//! What a test function is given.

use std::fmt;
use std::sync::OnceLock;

use serde_json::Value;
use spec_core::table::Entry;

use crate::value::embedded::parse;

/// One case of a fixture. Key order, and the difference between `1` and `1.0`, are as written.
#[derive(Clone)]
pub struct Case {
    entry: Entry<'static>,
    value: OnceLock<Value>,
    file: OnceLock<Value>,
}

impl Case {
    pub(crate) fn new(entry: Entry<'static>) -> Self {
        Self { entry, value: OnceLock::new(), file: OnceLock::new() }
    }

    /// The fixture's path from the suite's root, with `/` on every platform.
    pub fn path(&self) -> &str {
        self.entry.path
    }

    /// The case: an element of the file's array of cases, or the whole file if it has none.
    pub fn value(&self) -> &Value {
        self.value.get_or_init(|| parse(self.entry.case_json))
    }

    /// The whole file. It is parsed only if this is called.
    pub fn file(&self) -> &Value {
        match self.entry.case_index {
            Some(_) => self.file.get_or_init(|| parse(self.entry.file_json)),
            None => self.value(),
        }
    }

    pub(crate) fn entry(&self) -> &Entry<'static> {
        &self.entry
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Case").field("path", &self.path()).field("value", self.value()).finish()
    }
}
