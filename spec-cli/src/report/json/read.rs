//! Reads the JSON report of any release. Only this file knows what the earlier ones lack.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use serde::Deserialize;
use serde::de::{DeserializeOwned, Error as _, IgnoredAny};
use spec_planner::mongodb::server::ServerFacts;

use super::schema::{
    self, Names, SavedCell, SavedChange, SavedChanges, SavedComparison, SavedSuite, THE_RUN,
    VERSION,
};
use crate::report::cell::Cell;
use crate::report::cell_id::{CellId, Server, Setup};
use crate::report::changes::{Change, Changes, Kind};
use crate::report::error::ReportError;
use crate::report::matrix::Report;
use crate::report::problem::{Problem, Status, Trouble};
use crate::report::standing::{Mark, Standing};
use crate::report::suite::{Counts, Row, Unnamed};
use crate::report::test::{State, Test, TestId, TestResult};
use crate::report::text::Text;
use crate::system::error::cannot_do;

/// The report at `path`, as it was written: its parts are not merged.
pub(crate) fn read(path: &Path) -> Result<Report, ReportError> {
    #[derive(Deserialize)]
    struct Head {
        version: u32,
    }
    let saved = parse::<SavedCell<Loaded>>(path);
    // A later version may not fit the schema at all.
    let version = saved.as_ref().ok().and_then(|saved| saved.version);
    match version.map_or_else(|| parse(path).map(|head: Head| head.version), Ok)? {
        VERSION => {}
        version => return Err(ReportError::TooNew { path: path.to_owned(), version }),
    }
    let mut saved = saved?;
    let expected_cells = saved.expected_cells;
    let (changes, comparison) = (saved.changes.take(), saved.comparison.take());
    let about = saved.about.clone();
    let cells = match saved.cells.take().filter(|cells| !cells.is_empty()) {
        Some(cells) => cells.into_iter().map(|Loaded(cell)| cell).collect(),
        None => cell(saved).map(|only| vec![only]),
    };
    let path = path.to_owned();
    let mut cells = cells.map_err(|damage| match damage {
        Damage::Malformed(cause) => ReportError::Malformed { path, cause },
        Damage::Miscounted(suite) => ReportError::Inconsistent { path, suite: suite.to_string() },
    })?;
    if cells.iter().all(|cell| cell.about.is_empty()) {
        cells.iter_mut().for_each(|cell| cell.about.clone_from(&about));
    }
    let changes = changes.map(|changes| changes_of(changes, comparison, &cells));
    Ok(Report { cells, expected_cells, changes })
}

/// The comparison that was saved with `cells`. An earlier release saved only its `changes`, and not
/// what each test did before.
fn changes_of(saved: SavedChanges, comparison: Option<SavedComparison>, cells: &[Cell]) -> Changes {
    let by_name = HashMap::<_, _>::from_iter(cells.iter().map(|own| (own.id.to_string(), own)));
    let change = |kind, saved: SavedChange| {
        let target = saved.target.unwrap_or_else(|| target_of(&saved.suite));
        let id = TestId { target, name: saved.test };
        let (earlier_name, description) = (saved.earlier_name, saved.description);
        let row = Row::named(saved.suite);
        let mut change = Change { row, earlier_name, description, shifts: saved.shifts };
        if change.shifts.is_empty() {
            let before = match kind {
                Kind::NoLongerPasses => Mark::Passed,
                Kind::Added => Mark::Absent,
                _ => Mark::Unknown,
            };
            for name in &saved.cells {
                let test = by_name.get(&**name).and_then(|cell| cell.tests.get(&id));
                let gone = if kind == Kind::Removed { Mark::Absent } else { Mark::Unknown };
                change.add(name, before.into(), test.map_or(gone.into(), Standing::of));
            }
        }
        (id, change)
    };
    let of_kind = |(kind, tests): (Kind, Vec<_>)| {
        (kind, tests.into_iter().map(|saved| change(kind, saved)).collect())
    };
    let kinds: BTreeMap<Kind, BTreeMap<_, _>> = saved.into_iter().map(of_kind).collect();
    let Some(comparison) = comparison else {
        let mut shifts = kinds.values().flat_map(BTreeMap::values).flat_map(|own| &own.shifts);
        let has_regression = kinds.contains_key(&Kind::NoLongerPasses)
            || shifts.any(|shift| shift.now.mark == Mark::Failed);
        return Changes { compared: cells.len(), kinds, has_regression, ..Changes::default() };
    };
    Changes {
        compared: comparison.compared_cells,
        has_regression: comparison.has_regression || kinds.contains_key(&Kind::NoLongerPasses),
        kinds,
        renamed: of_kind((Kind::Renamed, comparison.renamed)).1,
        limits: comparison.limits,
        earlier: comparison.earlier,
    }
}

fn parse<T: DeserializeOwned>(path: &Path) -> Result<T, ReportError> {
    let file = File::open(path).map_err(cannot_do("read", path))?;
    serde_json::from_reader(BufReader::new(file)).map_err(|cause| {
        if cause.is_io() {
            cannot_do("read", path)(cause.into()).into()
        } else {
            ReportError::Malformed { path: path.to_owned(), cause }
        }
    })
}

/// A cell of a matrix. It is converted as soon as it is read, so the file is never in memory whole.
#[derive(Deserialize)]
#[serde(from = "SavedCell<IgnoredAny>")]
struct Loaded(Result<Cell, Damage>);

impl From<SavedCell<IgnoredAny>> for Loaded {
    fn from(saved: SavedCell<IgnoredAny>) -> Self {
        Self(cell(saved))
    }
}

enum Damage {
    Malformed(serde_json::Error),
    /// The counts of this suite are not those of its tests.
    Miscounted(Text),
}

fn cell<Inner>(saved: SavedCell<Inner>) -> Result<Cell, Damage> {
    let facts = saved.server.as_deref().map(str::parse::<ServerFacts>).transpose();
    let facts = facts.map_err(|cause| Damage::Malformed(serde_json::Error::custom(cause)))?;
    let id = CellId { server: server(facts.as_ref(), saved.cell), label: saved.label };
    let mut cell = Cell::new(id, facts, saved.parts);
    (cell.about, cell.seconds) = (saved.about, saved.seconds);

    add_names(&mut cell, saved.filtered_out, &State::FilteredOut);
    add_names(&mut cell, saved.in_other_parts, &State::InOtherPart);
    add_names(&mut cell, saved.other_tests_not_run, &State::NotRun);
    let has_other_tests = saved.problems.is_some();
    for (key, other) in saved.other_tests {
        let name = key.strip_suffix(&schema::qualifier(&other.target)).map(Text::new);
        let id = TestId { name: name.unwrap_or(key), target: other.target };
        cell.tests.insert(id, Test::reported(None, other.result));
    }
    let missing = || Damage::Malformed(serde_json::Error::missing_field("suites"));
    let mut suites = saved.suites.ok_or_else(missing)?;
    let the_run = suites.remove(THE_RUN);
    let mut counts = Vec::new();
    for (name, suite) in suites {
        let row = Row::named(name);
        counts.push((row.clone(), suite.counts()));
        if row != Row::OtherTests || !has_other_tests {
            add_suite(&mut cell, &row, suite);
        }
    }
    let found = cell.suites();
    let count = |row: &Row| found.get(row).map(|suite| suite.counts).unwrap_or_default();
    if let Some((row, _)) = counts.iter().find(|(row, counts)| count(row) != *counts) {
        return Err(Damage::Miscounted(Text::new(row.name())));
    }

    for problem in saved.problems.into_iter().flatten() {
        // These are worked out again, since a merge may bring what was missing.
        cell.is_merged |= problem.kind.is_about_parts();
        if !problem.kind.is_about_parts() && problem.kind != Trouble::TestsNotRun {
            cell.incidents.insert(problem);
        }
    }
    // An earlier release gives its problem only in words. No report is greener than it says it is.
    let says_red = saved.ok == Some(false) && saved.expected_cells.is_none();
    if cell.status() < saved.status || (says_red && cell.is_green()) {
        let kind = match saved.status {
            Status::DidNotStart => Trouble::DidNotStart,
            Status::DidNotBuild => Trouble::DidNotBuild,
            Status::DidNotFinish | Status::Finished => Trouble::Other,
        };
        let detail = the_run.and_then(|suite| suite.cases?.into_values().next()?.cause);
        cell.incidents.insert(Problem { kind, detail });
    }
    Ok(cell)
}

/// The server of the cell that has these `facts` and this `name`. The first reports have no name.
fn server(facts: Option<&ServerFacts>, name: Option<Text>) -> Server {
    let whole = name.as_deref().unwrap_or_default();
    let (rest, tls) = whole.strip_suffix(" tls").map_or((whole, false), |rest| (rest, true));
    let members = rest.rsplit_once(" members=");
    let members = members.and_then(|(rest, count)| Some((rest, count.parse().ok()?)));
    let (rest, members) = members.unwrap_or((rest, 1));
    let setup = Setup { members, tls };
    let planned = || {
        let (source, topology) = rest.rsplit_once(' ')?;
        Some(Server::Planned { source: Text::new(source), topology: topology.parse().ok()?, setup })
    };
    let server = match facts {
        Some(facts) => Server::running(facts, setup),
        None => planned().unwrap_or(Server::Absent),
    };
    name.filter(|name| **name != server.to_string()).map_or(server, Server::Named)
}

/// The target that a suite's name starts with.
fn target_of(suite: &str) -> Text {
    Text::new(suite.split("::").next().unwrap_or_default())
}

fn add_names(cell: &mut Cell, names: Names, state: &State) {
    for (owner, names) in names {
        let target = target_of(&owner);
        let test = Test { state: state.clone(), suite: (owner != target).then_some(owner) };
        let id = |name| TestId { target: target.clone(), name };
        cell.tests.extend(names.into_iter().map(|name| (id(name), test.clone())));
    }
}

fn add_suite(cell: &mut Cell, row: &Row, saved: SavedSuite) {
    let (suite, counts) =
        (if let Row::Suite(name) = row { Some(name) } else { None }, saved.counts());
    let target = suite.map(|name| target_of(name)).unwrap_or_default();
    let id = |name| TestId { target: target.clone(), name };
    let not_run = Test { state: State::NotRun, suite: suite.cloned() };
    cell.tests.extend(saved.not_run.into_iter().map(|name| (id(name), not_run.clone())));
    if let Some(cases) = saved.cases {
        let test = |(name, result)| (id(name), Test::reported(suite.cloned(), result));
        return cell.tests.extend(cases.into_iter().map(test));
    }
    let causes = Vec::from_iter(saved.failed_by_cause.0.into_keys());
    let cause = match &causes[..] {
        [only] => only,
        _ => "this older report does not give each test's cause",
    };
    let failure = Test::reported(suite.cloned(), TestResult::failure(cause));
    let failed = saved.failed_tests.iter().map(|test| TestId::in_suite(row.name(), test));
    cell.tests.extend(failed.map(|id| (id, failure.clone())));
    let unnamed = Unnamed {
        counts: Counts { failed: 0, not_run: 0, ..counts },
        expected_failures: saved.expected_failures_by_reason,
        ignored: saved.ignored_by_reason,
    };
    cell.unnamed.extend(suite.map(|name| (name.clone(), unnamed)));
}
