//! The choices that shape a suite.

use std::sync::Arc;

use spec_core::files::glob::Glob;
use spec_core::table::CASES_KEY;

use super::formats::Formats;
use crate::query::selector::Selector;
use crate::query::{Filter, QueryError, Template};
use crate::read::Syntax;

/// A pattern over test or operation names, with the user's reason.
#[derive(Clone, Debug)]
pub struct Rule {
    /// The names it applies to.
    pub pattern: Glob,
    /// Why.
    pub reason: String,
}

impl Rule {
    /// Whether the rule names the test `name`, or a module that holds it.
    pub fn applies_to(&self, name: &str) -> bool {
        self.pattern.covers(name, "::")
    }
}

/// The value of `cases` that stands for the file itself, where a key would stand for one of its values.
pub const TOP_ARRAY: &str = "$";

/// Where a file's cases are.
#[derive(Clone, Debug)]
pub enum Cases {
    /// Each file is one.
    WholeFiles,
    /// In the array under this top-level key, or in a file that is an array if the key is
    /// [`TOP_ARRAY`]. A file that has no such array is one case.
    Under(String),
    /// Wherever this leads.
    Selected(Selector),
}

impl Cases {
    /// Where the cases are, unless a suite says otherwise, in files that are read as `read`.
    pub fn usual_for(read: Option<Syntax>) -> Self {
        match read {
            Some(Syntax::YamlDocuments | Syntax::JsonLines | Syntax::Split) => {
                Self::new("$[*]").expect("this selector is valid")
            }
            _ => Self::Under(CASES_KEY.to_owned()),
        }
    }

    /// Reads the value of `cases`, which is a selector or else a key.
    pub fn new(text: &str) -> Result<Self, QueryError> {
        if Selector::is_meant(text) {
            Selector::new(text).map(Self::Selected)
        } else {
            Ok(Self::Under(text.to_owned()))
        }
    }
}

/// The choices that shape a suite.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The formats that files are recognised as, on a module.
    pub formats: Option<Arc<dyn Formats>>,
    /// The syntax of every file, whatever its extension.
    pub read: Option<Syntax>,
    /// The expression that divides each file, if that is how files are read.
    #[cfg(feature = "text")]
    pub split: Option<crate::read::Split>,
    /// Where the cases are.
    pub cases: Cases,
    /// The template that cases are named from.
    pub template: Option<Template>,
    /// Tests to ignore.
    pub skip: Vec<Rule>,
    /// Cases to ignore, and why.
    pub skip_where: Vec<(Filter, String)>,
    /// Tests that must fail.
    pub expect_fail: Vec<Rule>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            formats: None,
            read: None,
            #[cfg(feature = "text")]
            split: None,
            skip_where: Vec::new(),
            cases: Cases::usual_for(None),
            template: None,
            skip: Vec::new(),
            expect_fail: Vec::new(),
        }
    }
}
