//! The report as the page's script reads it. `script/report.js` declares the same types.

mod cases;
mod results;

use std::collections::{BTreeMap, HashMap};

use serde::Serialize;

use self::cases::{Cases, ShownFile, ShownSuite};
use self::results::ShownResult;
use super::facts::{self, Fact};
use super::published::{Published, Publisher};
use crate::report::about::About;
use crate::report::changes::{Changes, EarlierCell, Kind};
use crate::report::grid::{Column, Grid};
use crate::report::matrix::Report;
use crate::report::notices::{self, Notice, Topic};
use crate::report::problem::Status;
use crate::report::suite::Counts;
use crate::report::text::Text;

#[derive(Serialize)]
pub(super) struct Data<'a> {
    cells: Vec<ShownCell>,
    suites: Vec<ShownSuite<'a>>,
    /// A case has one result for each cell, and many are alike. So each distinct result is listed once
    /// here, and a case gives their indexes.
    results: Vec<ShownResult<'a>>,
    files: Vec<ShownFile<'a>>,
    notices: Vec<ShownNotice>,
    comparison: Option<Comparison<'a>>,
}

#[derive(Serialize)]
struct ShownCell {
    name: Published<'static>,
    /// The name in two lines.
    heading: [Published<'static>; 2],
    /// How far the cell got, unless it finished.
    trouble: Option<&'static str>,
    is_green: bool,
    total: Counts,
    facts: Vec<Fact<'static>>,
}

#[derive(Serialize)]
struct ShownNotice {
    topic: Topic,
    cell: Option<usize>,
    sentence: Published<'static>,
    detail: Option<Published<'static>>,
}

#[derive(Serialize)]
struct Comparison<'a> {
    is_harmless: bool,
    compared_cells: usize,
    /// Each kind of change that there is, with its heading.
    kinds: Vec<(Kind, &'static str)>,
    earlier_facts: Vec<Fact<'static>>,
    earlier_cells: Vec<ShownEarlierCell<'a>>,
}

#[derive(Serialize)]
struct ShownEarlierCell<'a> {
    name: Published<'a>,
    compared_with: Vec<usize>,
    trouble: Option<&'static str>,
    is_green: bool,
    total: Counts,
    suites: Vec<(Published<'a>, Counts)>,
}

/// The index of each cell, by its name.
type Columns = HashMap<Text, usize>;

impl<'a> Data<'a> {
    pub(super) fn new(report: &'a Report, grid: &Grid<'a>, publisher: &Publisher) -> Self {
        let columns = Columns::from_iter(report.cells.iter().map(|cell| cell.name()).zip(0..));
        let (suites, results, files) = Cases::of(report, grid, &columns, publisher);
        // The page has a link to the tests of each outcome, so it needs no notice's list of them.
        let notices = notices::of(report).into_iter().filter_map(|notice| match notice.topic {
            Topic::Tests => None,
            Topic::NotRun => Some(Notice { topic: Topic::Unfinished, detail: None, ..notice }),
            _ => Some(notice),
        });
        let notice = |notice: Notice| ShownNotice {
            topic: notice.topic,
            cell: notice.cell.as_ref().and_then(|name| columns.get(name).copied()),
            sentence: publisher.copy(&notice.opening()),
            detail: notice.detail.map(|detail| publisher.copy(&detail)),
        };
        Self {
            cells: cells(grid, publisher),
            suites,
            results,
            files,
            notices: notices.map(notice).collect(),
            comparison: report.changes.as_ref().map(|own| comparison(own, &columns, publisher)),
        }
    }
}

fn cells(grid: &Grid<'_>, publisher: &Publisher) -> Vec<ShownCell> {
    // An address names its cell, and two names may differ only in the folders that are left out.
    let mut namesakes = BTreeMap::<String, usize>::new();
    let cell = |Column { cell, status, total }: &Column<'_>| {
        let name = publisher.copy(&cell.name()).to_string();
        let count = namesakes.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
        let number = if *count > 1 { format!(" ({count})") } else { String::new() };
        let [first, second] = cell.id.heading();
        ShownCell {
            name: publisher.copy(&(name + &number)),
            heading: [first, second + &number].map(|line| publisher.copy(&line)),
            trouble: trouble(*status),
            is_green: cell.is_green(),
            total: *total,
            facts: all_facts(&cell.about, publisher),
        }
    };
    grid.columns.iter().map(cell).collect()
}

fn comparison<'a>(
    changes: &'a Changes,
    columns: &Columns,
    publisher: &Publisher,
) -> Comparison<'a> {
    let cell = |cell: &'a EarlierCell| ShownEarlierCell {
        name: publisher.text(&cell.name),
        compared_with: cell
            .compared_with
            .iter()
            .filter_map(|own| columns.get(own).copied())
            .collect(),
        trouble: trouble(cell.status),
        is_green: cell.ok,
        total: cell.suites.values().copied().sum(),
        suites: cell.suites.iter().map(|(name, counts)| (publisher.text(name), *counts)).collect(),
    };
    Comparison {
        is_harmless: changes.are_harmless(),
        compared_cells: changes.compared,
        kinds: changes.with_renamed().map(|(kind, _)| (kind, kind.heading())).collect(),
        earlier_facts: all_facts(&changes.earlier.about, publisher),
        earlier_cells: changes.earlier.cells.iter().map(cell).collect(),
    }
}

fn trouble(status: Status) -> Option<&'static str> {
    (status != Status::Finished).then(|| status.words())
}

fn all_facts(about: &About, publisher: &Publisher) -> Vec<Fact<'static>> {
    let package =
        |value: String| Fact { name: "Package", value: publisher.copy(&value), link: None };
    facts::packages(about).map(package).into_iter().chain(facts::of(about, publisher)).collect()
}
