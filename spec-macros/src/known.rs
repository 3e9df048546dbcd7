//! Loads the `known` file, and applies it.

use std::env;

use proc_macro2::Span;
use spec_core::one_line;
use spec_core::variables::LABEL_VARIABLE;
use spec_planner::known::{self, Entry, Predicate, Setting};
use spec_planner::mongodb::server::{check_entries, pack_servers};
use spec_planner::plan::{self, Cells, Declared, Plan};
use spec_planner::read;
use syn::{Error, LitStr, Result};

use crate::item::{Item, Role};
use crate::package::{self, Located, Package};
use crate::when;

pub(crate) struct AppliedKnown {
    pub(crate) file: Located,
    /// The line and the `test` of each entry that names no test, and the cells in which that is a mistake.
    pub(crate) stale: Vec<(usize, String, String)>,
    /// The `when` predicates that hold.
    pub(crate) holding: Vec<String>,
    pub(crate) depends_on_server: bool,
    pub(crate) depends_on_label: bool,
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
        let [depends_on_server, depends_on_label] =
            [Entry::depends_on_server, Entry::depends_on_label].map(|own| entries.iter().any(own));
        let server = if depends_on_server { package::declared_server(span)? } else { None };
        let label = env::var(LABEL_VARIABLE).unwrap_or_default();
        let holding = when::holding(item);
        let cells = if package::serves_any() {
            Cells::Any { holding: &holding, pack_servers }
        } else {
            Cells::One(Setting::new(server.as_ref(), &label, &holding))
        };
        let Declared { stale, failing } = plan::declare(plan, &item.plain_name(), &entries, cells);
        if let Some(Entry { line, .. }) = failing.filter(|_| item.has(Role::ShouldPanic)) {
            let problem = "`expect_fail` contradicts `#[should_panic]`; remove one";
            return Err(Error::new(span, format!("{}:{line}: {problem}", file.shown)));
        }
        let stale = stale.into_iter().map(|(own, cells)| (own.line, one_line(&own.test), cells));
        Ok(AppliedKnown {
            file,
            stale: stale.collect(),
            holding,
            depends_on_server,
            depends_on_label,
        })
    }
}
