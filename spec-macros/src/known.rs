//! Loads the `known` file, and applies it.

use proc_macro2::Span;
use spec_planner::known::{self, Entry, Predicate, Setting};
use spec_planner::mongodb::server::check_entries;
use spec_planner::plan::{self, Plan};
use spec_planner::read;
use syn::{Error, LitStr, Result};

use crate::item::{Item, Role};
use crate::package::{Located, Package};
use crate::when;

pub(crate) struct AppliedKnown {
    pub(crate) file: Located,
    /// The line and the `test` of each entry that names no test.
    pub(crate) stale: Vec<(usize, String)>,
    /// The `when` predicates that hold.
    pub(crate) holding: Vec<String>,
    pub(crate) depends_on_server: bool,
}

/// A `known` file that has been read.
pub(crate) struct UnappliedKnown {
    file: Located,
    entries: Vec<Entry>,
    /// The span of the file's path in the attribute.
    span: Span,
}

impl UnappliedKnown {
    pub(crate) fn read(path: &LitStr, package: &Package) -> Result<Self> {
        let (file, span) = (package.locate(&path.value()), path.span());
        if !file.path.is_file() {
            let message = format!(
                "there is no file {}; create it empty, and `cargo spec bless` will fill it in",
                file.shown
            );
            return Err(Error::new(span, message));
        }
        let in_file = |cause| Error::new(span, format!("{}:{cause}", file.shown));
        let entries = read::content(&file.path)
            .and_then(|content| known::entries(&content))
            .map_err(in_file)?;
        check_entries(&entries).map_err(in_file)?;
        Ok(Self { file, entries, span })
    }

    /// Each `when` of its entries.
    pub(crate) fn predicates(&self) -> Vec<&Predicate> {
        let mut distinct = Vec::new();
        for predicate in self.entries.iter().filter_map(|entry| entry.when.as_ref()) {
            if !distinct.contains(&predicate) {
                distinct.push(predicate);
            }
        }
        distinct
    }

    pub(crate) fn apply(self, item: &Item, plan: &mut Plan) -> Result<AppliedKnown> {
        let Self { file, entries, span } = self;
        let error = |message: String| Error::new(span, message);
        let depends_on_server = entries.iter().any(|entry| {
            entry.servers.is_some() || entry.except.iter().any(|exception| exception.on.is_some())
        });
        let server = if depends_on_server { crate::package::declared_server(span)? } else { None };
        let holding = when::holding(item);
        let setting = Setting::new(server.as_ref(), &holding);
        let stale = plan::declare(plan, &item.plain_name(), &entries, setting);
        let contradicting = plan
            .tests
            .iter()
            .filter(|test| test.expected_failure.is_some())
            .find_map(|test| test.known.as_ref());
        if let Some(entry) = contradicting.filter(|_| item.has(Role::ShouldPanic)) {
            return Err(error(format!(
                "{}:{}: `expect_fail` contradicts `#[should_panic]`; remove one",
                file.shown, entry.line
            )));
        }
        let stale =
            stale.into_iter().map(|entry| (entry.line, spec_core::one_line(&entry.test))).collect();
        Ok(AppliedKnown { file, stale, holding, depends_on_server })
    }
}
