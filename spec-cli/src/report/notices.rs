//! What the reader of a report must not miss: what did not finish, and what is to be done.

use std::fmt;

use serde::Serialize;

use super::cell::Cell;
use super::changes::{Limit, Uncompared};
use super::matrix::{Report, Sighting};
use super::problem::{Problem, Trouble};
use super::test::State;
use super::text::{Text, counted};

/// How many tests a notice names.
const MAX_NAMES: usize = 10;

/// What a notice is about.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Topic {
    /// Why a cell did not finish, or is missing.
    Unfinished,
    /// A cell did not run some tests, which the detail names.
    NotRun,
    /// The tests that the detail names ended in a way that needs a look.
    Tests,
    /// What the report does not cover. This does not make it red.
    Caveat,
    /// What could not be compared.
    Comparison,
}

pub(super) struct Notice {
    pub(super) topic: Topic,
    /// The name of the cell that is the subject of the sentence, if it is one of several.
    pub(super) cell: Option<Text>,
    /// Our own words, without the last full stop. They follow the cell's name, if there is one.
    pub(super) sentence: String,
    /// Text from a compiler, a server or a fixture, which may take several lines.
    pub(super) detail: Option<String>,
}

impl Notice {
    /// The sentence with its subject, and without its detail.
    pub(super) fn opening(&self) -> String {
        let subject = self.cell.as_ref().map(|cell| format!("The cell {cell} "));
        subject.unwrap_or_default() + &self.sentence
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.opening())?;
        match &self.detail {
            None => f.write_str("."),
            Some(detail) if !detail.contains('\n') => write!(f, ": {detail}"),
            Some(detail) => write!(f, ":\n    {}", detail.replace('\n', "\n    ")),
        }
    }
}

pub(super) fn of(report: &Report) -> Vec<Notice> {
    let general = |topic, sentence, detail| Notice { topic, cell: None, sentence, detail };
    let cell_count = cell_count(report).map(|sentence| general(Topic::Unfinished, sentence, None));
    let mut notices = Vec::from_iter(cell_count);
    for cell in &report.cells {
        notices.extend(of_cell(cell).into_iter().map(|(topic, predicate, detail)| {
            match report.only_cell() {
                Some(_) => general(topic, format!("The run {predicate}"), detail),
                None => Notice { cell: Some(cell.name()), ..general(topic, predicate, detail) },
            }
        }));
    }
    if let count @ 2.. = report.about().commits.len() {
        let sentence = format!("The report mixes the results of {count} different commits");
        notices.push(general(Topic::Caveat, sentence, None));
    }
    let names = |tests: &[Sighting<'_>]| Some(names(tests.iter().map(|test| &*test.id.name)));
    for (declaration, tests) in report.sightings(|result| result.declared_to_fail) {
        let subject = match tests.len() {
            1 => "1 case now passes, though it is".to_owned(),
            count => format!("{count} cases now pass, though they are"),
        };
        notices.push(general(Topic::Tests, format!("{subject} declared to fail"), names(&tests)));
        notices.push(general(Topic::Tests, declaration.remedy().to_owned(), None));
    }
    for ((), tests) in report.sightings(|result| result.flaky.then_some(())) {
        let sentence = format!("{} passed only on a retry", counted(tests.len(), "flaky test"));
        notices.push(general(Topic::Tests, sentence, names(&tests)));
    }
    let limits = report.changes.iter().flat_map(|changes| &changes.limits);
    notices.extend(limits.map(of_limit));
    notices
}

/// The sentence for a report that has another number of cells than `--cells` asked for.
pub(super) fn cell_count(report: &Report) -> Option<String> {
    let (expected, found) = (report.unmet_cell_count()?, counted(report.cells.len(), "cell"));
    Some(format!("The report has {found}, and it should have {expected}"))
}

/// What there is to say of `cell`: the topic, the words that follow its name, and their detail.
fn of_cell(cell: &Cell) -> Vec<(Topic, String, Option<String>)> {
    let problems = cell.problems();
    let mut said = Vec::new();
    let is_said_better = |own: &&Problem| {
        own.detail.is_none() && problems.iter().any(|other| other.kind == own.kind && other != *own)
    };
    for problem in problems.iter().filter(|own| !is_said_better(own)) {
        let status = problem.kind.status().words();
        said.push(if problem.kind == Trouble::TestsNotRun {
            let not_run = cell.tests.iter().filter(|(_, test)| test.state == State::NotRun);
            let (chosen, stopped_at_a_failure) = (
                counted(not_run.clone().count(), "chosen test"),
                problems.len() == 1 && cell.tests.values().any(|test| test.is_red()),
            );
            let remedy = if stopped_at_a_failure { " (try --no-fail-fast)" } else { "" };
            let names = names(not_run.map(|(id, _)| &*id.name));
            (Topic::NotRun, format!("{status}: {chosen} did not run{remedy}"), Some(names))
        } else {
            let detail = problem.detail.as_deref().map(str::to_owned);
            (Topic::Unfinished, format!("{status}: {}", problem.kind.words()), detail)
        });
    }
    if let ([part], false) = (&cell.parts[..], cell.is_merged) {
        let sentence = "is only one part, which `cargo spec report` can merge with the others";
        said.extend(
            part.partition
                .iter()
                .map(|own| (Topic::Caveat, sentence.to_owned(), Some(own.to_string()))),
        );
    }
    if cell.parts.iter().any(|part| part.is_rerun) {
        let sentence =
            "has a part made by --failed, which runs only what was red or did not run before";
        let alone = "is only a part: --failed runs only what was red or did not run before";
        said.push((
            Topic::Caveat,
            if cell.parts.len() > 1 { sentence } else { alone }.to_owned(),
            None,
        ));
    }
    if problems.is_empty() && (cell.total().ran() == 0 || !cell.has_cases()) {
        said.push((Topic::Caveat, "finished, but no case ran".to_owned(), None));
    }
    if !cell.unnamed.is_empty() {
        let sentence = "has a report from an older release, which names only the tests that failed. It cannot tell \
                        which cases passed or never ran, whether the run finished, or whether two parts count the same case";
        said.push((Topic::Caveat, sentence.to_owned(), None));
    }
    said
}

fn of_limit(Uncompared { cell, limit }: &Uncompared) -> Notice {
    let sentence = match limit {
        Limit::OnlyNow => "was not compared, since the earlier report lacks it".to_owned(),
        Limit::OnlyBefore => "was not compared, since only the earlier report has it".to_owned(),
        Limit::NoResultsNow => "could not be compared, since none of its tests ran".to_owned(),
        Limit::NoResultsBefore => {
            "could not be compared, since none of its tests ran in the earlier report".to_owned()
        }
        Limit::EarlierRun { status } => format!(
            "{} in the earlier run, so only the cases that it has were compared",
            status.words()
        ),
        Limit::OnlyCounts => {
            "has a report from an older release on one side. That names only the tests that \
                              failed, so the other cases were compared only by their counts"
                .to_owned()
        }
        Limit::Passes { before, now, .. } => {
            format!("has a suite that passed {before} cases and now passes {now}")
        }
    };
    let detail =
        if let Limit::Passes { suite, .. } = limit { Some(suite.to_string()) } else { None };
    Notice { topic: Topic::Comparison, cell: Some(cell.clone()), sentence, detail }
}

/// The first few of `names`, each on a line.
fn names<'a>(mut names: impl Iterator<Item = &'a str>) -> String {
    let first = Vec::from_iter(names.by_ref().take(MAX_NAMES)).join("\n");
    match names.count() {
        0 => first,
        more => format!("{first}\n… and {more} more, which `--report FILE.json` lists"),
    }
}
