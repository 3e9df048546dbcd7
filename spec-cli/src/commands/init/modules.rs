//! Works out, from a suite's files, the annotated modules that run it.

use std::collections::{BTreeMap, BTreeSet};

use spec_planner::known::NOT_IMPLEMENTED;
use spec_planner::mongodb::Runners;
use spec_planner::names::{self, Label};
use spec_planner::plan::FixturePlan;
use spec_planner::read::{self, Syntax};

use super::adapters::{ADAPTERS, Adapter};
use super::error::{InitError, Result};
use crate::commands::sync::Files;

/// By default, rustfmt keeps an attribute's arguments on one line up to this width.
const RUSTFMT_ATTRIBUTE_WIDTH: usize = 70;

/// The part of a suite that is in one format.
pub(super) struct Module {
    pub(super) name: String,
    pub(super) adapter: &'static Adapter,
    pub(super) needs_server: bool,
    pattern: String,
    excludes: BTreeSet<String>,
}

/// A fixture's format, and whether any of its cases needs a server.
struct Recognised {
    format: String,
    needs_server: bool,
}

/// A module for each format in the suite, and the number of its files that no runner reads.
pub(super) fn of(suite: &str, files: &Files) -> Result<(Vec<Module>, usize)> {
    let fixtures: BTreeMap<&str, Option<Recognised>> = (files.iter())
        .filter_map(|(path, source)| Some((path.as_str(), source, Syntax::of(path.as_str())?)))
        .map(|(path, source, syntax)| (path, recognise(path, source, syntax)))
        .collect();
    let mut modules = Vec::new();
    // The unified format is first there, but a suite is named for its own format if it has one.
    for adapter in ADAPTERS.iter().rev() {
        let is_own = |found: &Option<Recognised>| {
            found.as_ref().is_some_and(|found| found.format == adapter.format)
        };
        let (own, others): (Vec<&str>, Vec<&str>) =
            fixtures.keys().partition(|path| is_own(&fixtures[**path]));
        if own.is_empty() {
            continue;
        }
        let name = if modules.is_empty() {
            suite.to_owned()
        } else {
            format!("{suite} {}", adapter.format)
        };
        let (pattern, excludes) = selection(suite, &own, &others);
        modules.push(Module {
            name: names::assign(&[Label { text: &name, identity: &name }], &[]).remove(0),
            adapter,
            needs_server: own
                .iter()
                .flat_map(|path| &fixtures[path])
                .any(|found| found.needs_server),
            pattern,
            excludes,
        });
    }
    if modules.is_empty() {
        return Err(InitError::NoRunner(suite.to_owned()));
    }
    Ok((modules, fixtures.values().filter(|found| found.is_none()).count()))
}

fn recognise(path: &str, source: &[u8], syntax: Syntax) -> Option<Recognised> {
    let document = read::bytes(source, syntax).ok()?;
    let plan = FixturePlan::new(path, &document, &Runners::default().into_settings());
    Some(Recognised {
        format: plan.format?,
        needs_server: plan.cases.iter().any(|case| case.assessment.requirements.is_some()),
    })
}

/// A pattern for the files `own`, and the fewest paths that leave the `others` out of it.
fn selection(suite: &str, own: &[&str], others: &[&str]) -> (String, BTreeSet<String>) {
    fn folders(path: &str) -> impl DoubleEndedIterator<Item = &str> {
        path.match_indices('/').map(|(end, _)| &path[..=end])
    }
    // A brace would be read as part of the pattern.
    let literal = |path: &str| path.trim_end_matches('/').replace(['{', '}'], "?");
    let shared = folders(own[0]).rfind(|folder| own.iter().all(|path| path.starts_with(folder)));
    let Some(shared) = shared.filter(|_| own != [suite]) else {
        return (literal(suite), BTreeSet::new());
    };
    let widest = |other: &&str| {
        let has_none = |folder: &&str| !own.iter().any(|path| path.starts_with(folder));
        literal(&folders(other).find(has_none).unwrap_or(other)[shared.len()..])
    };
    let excludes = others.iter().filter(|other| other.starts_with(shared)).map(widest);
    (format!("{}/**/*", literal(shared)), excludes.collect())
}

impl Module {
    /// The module as Rust, with its `known` file.
    pub(super) fn source(&self, known: &str) -> String {
        let excludes: Vec<_> = self.excludes.iter().map(|path| format!("{path:?}")).collect();
        let exclude = (!excludes.is_empty()).then(|| format!("exclude({})", excludes.join(", ")));
        let arguments = [format!("{:?}", self.pattern), format!("known = {known:?}")]
            .into_iter()
            .chain(exclude);
        let arguments: Vec<_> = arguments.collect();
        let arguments = match arguments.join(", ") {
            line if line.len() <= RUSTFMT_ATTRIBUTE_WIDTH => line,
            _ => format!("\n    {}\n", arguments.join(",\n    ")),
        };
        let (name, adapter) = (&self.name, self.adapter.module());
        format!(
            "#[spec_runtime::spec_tests({arguments})]\nmod {name} {{\n    type Driver = crate::{adapter}::Adapter;\n}}\n"
        )
    }

    pub(super) fn known_file(&self) -> String {
        format!(
            "# The cases that fail. `cargo spec bless` lists them here by their causes.\n\
             version: 1\ncases:\n  - test: {}\n    expect_fail: {NOT_IMPLEMENTED}\n",
            self.name
        )
    }
}
