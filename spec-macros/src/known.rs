//! Loads the `known` file, and applies it.

use spec_planner::known::{self, Entry};
use spec_planner::mongodb::server::{Requirements, holds_on};
use spec_planner::plan::{self, Plan};
use spec_planner::read;
use syn::{Error, LitStr, Result};

use crate::item::{Item, Role};
use crate::package::{Located, Package};

pub(crate) struct AppliedKnown {
    pub(crate) file: Located,
    /// The line and the `test` of each entry that names no test.
    pub(crate) stale: Vec<(usize, String)>,
    pub(crate) depends_on_server: bool,
}

impl AppliedKnown {
    pub(crate) fn apply(
        path: &LitStr,
        package: &Package,
        item: &Item,
        plan: &mut Plan,
    ) -> Result<Self> {
        let error = |message: String| Error::new(path.span(), message);
        let file = package.locate(&path.value());
        if !file.path.is_file() {
            return Err(error(format!(
                "there is no file {}; create it empty, and `cargo spec bless` will fill it in",
                file.shown
            )));
        }
        let in_file = |cause| error(format!("{}:{cause}", file.shown));
        let entries = read::content(&file.path)
            .and_then(|content| known::entries(&content))
            .map_err(in_file)?;
        let depends_on_server = entries.iter().any(|entry| entry.servers.is_some());
        let server =
            if depends_on_server { crate::package::declared_server(path.span())? } else { None };
        for servers in entries.iter().filter_map(|entry| entry.servers.as_ref()) {
            Requirements::any_of(servers).map_err(in_file)?;
        }
        let applies = |entry: &Entry| holds_on(entry, server.as_ref());
        let stale = plan::declare(plan, &item.plain_name(), &entries, &applies);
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
        Ok(Self { file, stale, depends_on_server })
    }
}
