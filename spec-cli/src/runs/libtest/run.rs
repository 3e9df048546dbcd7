//! Runs `cargo test`, lists its tests before the first of them runs, and reads what the stand-ins kept.

use std::ffi::OsString;
use std::fs::File;
use std::process::ExitCode;

use super::doctests::Doctests;
use super::dry_run::{self, Content, Planned};
use super::exchange::{self, Exchange, ListedUnit, Selection, Unit};
use super::log::{self, Logged};
use super::redirect::Redirect;
use crate::cells::Extent;
use crate::report::{Problem, TestId, Text, Trouble};
use crate::runs::binaries::{Binaries, Binary};
use crate::runs::build;
use crate::runs::error::Result;
use crate::runs::events::{CaseReport, Event, Verdict};
use crate::runs::listing::{Choice, Entry, Listing};
use crate::runs::observed::{Observed, OnListed};
use crate::runs::session::Session;
use crate::runs::workspace::Workspace;
use crate::system::children;
use crate::system::error::cannot;

/// What cargo will run, with the tests in it, or else why that is not known.
type Found = std::result::Result<(Listing, Vec<Planned>), Problem>;

pub(in crate::runs) fn run(session: &Session<'_>, on_listed: OnListed<'_>) -> Result<Observed> {
    let exchange = Exchange(session.folder.to_owned());
    let redirect = Redirect::new(session, &exchange)?;
    let session = &Session { arguments: &redirect.arguments, ..session.clone() };
    let lock =
        File::create(exchange.lock()).and_then(|lock| fs4::FileExt::lock(&lock).map(|()| lock));
    let mut lock = Some(lock.map_err(cannot("prepare the run"))?);
    let mut find_tests = |workspace: Result<Workspace>| -> Result<Found> {
        let found = match dry_run::plan(session, &exchange, redirect.cargo(session))? {
            Ok(planned) => Ok((listing_of(&planned, &workspace?, session.extent), planned)),
            Err(problem) => Err(problem),
        };
        let mut units = Vec::new();
        if let Ok((listing, planned)) = &found {
            on_listed(listing)?;
            units.extend(planned.iter().map(|own| ListedUnit {
                unit: own.call.unit.clone(),
                has_log: !matches!(own.content, Content::OwnHarness(_)),
                selection: selection(own, listing),
            }));
        }
        exchange::store(exchange.units(), &units).map_err(cannot("prepare the run"))?;
        Ok(found)
    };

    let mut cargo = redirect.cargo(session);
    cargo.args(session.arguments.words(|_| true)).args(session.arguments.tail());
    let (mut workspace, mut found) = (None, None);
    let find_workspace = || Workspace::find(session);
    let code = children::run_watching(&mut cargo, &mut || {
        // The workspace is read while cargo builds, so that the tests need not wait for it.
        if lock.is_some() && workspace.is_none() {
            workspace = Some(find_workspace());
        }
        // The lock is released even after an error. The stand-ins then find no units, and run nothing.
        if let Some(_lock) = lock.take_if(|_| exchange.build_ended().exists()) {
            found = workspace.take().map(&mut find_tests);
        }
    })?;
    let found = match found {
        Some(found) => found?,
        None if code != ExitCode::SUCCESS => return build::failed(session, code),
        // Either there is nothing to run, or cargo passed the stand-ins over.
        None => find_tests(workspace.unwrap_or_else(find_workspace))?,
    };
    let (mut listing, planned) = match found {
        Ok(found) => found,
        Err(problem) => return Ok(Observed::unlisted(code, Some(problem))),
    };
    let mut events = Vec::new();
    for (number, planned) in planned.iter().enumerate() {
        events.extend(events_of(&exchange, number, planned, &mut listing)?);
    }
    let binary = |Planned { call, content }| {
        let Content::Tests(_, entries) = content else { return None };
        let chosen = entries.into_iter().filter(|entry| entry.choice == Choice::Chosen);
        let threads = thread_arguments(&call.for_libtest);
        let command = Box::new(move || call.command(&threads));
        Some(Binary { command, tests: chosen.map(|entry| entry.name).collect() })
    };
    let binaries = Binaries(planned.into_iter().filter_map(binary).collect());
    Ok(Observed { code, listing: Some(listing), events, binaries })
}

/// The `--test-threads` among libtest's `arguments`, with its value.
fn thread_arguments(arguments: &[OsString]) -> Vec<OsString> {
    let is_option = |word: &&OsString| word.to_string_lossy().starts_with("--test-threads");
    let rest =
        Vec::from_iter(arguments.iter().skip_while(|word| !is_option(word)).take(2).cloned());
    let length = if rest.first().is_some_and(|word| word == "--test-threads") { 2 } else { 1 };
    rest.into_iter().take(length).collect()
}

fn doctests_of(planned: &Planned) -> Option<Doctests<'_>> {
    let Unit::Doctests { package, library } = &planned.call.unit else { return None };
    Some(Doctests::new(&planned.call, package, library))
}

fn listing_of(planned: &[Planned], workspace: &Workspace, extent: &Extent) -> Listing {
    let binaries = planned.iter().filter_map(|own| match &own.content {
        Content::Tests(binary, entries) => Some((binary, Some(&entries[..]))),
        Content::OwnHarness(binary) => Some((binary, None)),
        Content::Doctests => None,
    });
    let mut listing = Listing::new(binaries.collect(), workspace);
    for doctests in planned.iter().filter_map(doctests_of) {
        doctests.add_whole(&mut listing);
    }
    if let Extent::Only(wanted) = extent {
        listing.keep_only(wanted);
    }
    listing
}

/// Which tests of a unit are run. They are named if cargo's arguments would run one that `listing` does not choose.
fn selection(planned: &Planned, listing: &Listing) -> Selection {
    let choice = |id: TestId| listing.tests[&id].choice;
    let whole = |id| match choice(id) {
        Choice::InOtherPart => Selection::Named(Vec::new()),
        _ => Selection::AsAsked,
    };
    let (binary, entries) = match &planned.content {
        Content::Tests(binary, entries) => (binary, entries),
        Content::OwnHarness(binary) => return whole(listing.id_of(binary, &binary.name)),
        Content::Doctests => {
            return doctests_of(planned).map_or(Selection::AsAsked, |own| whole(own.whole()));
        }
    };
    let (mut names, mut is_as_asked) = (Vec::new(), true);
    for Entry { name, unsuited, .. } in entries {
        let choice = choice(listing.id_of(binary, name));
        let is_unsuited = unsuited.is_some() && choice != Choice::FilteredOut;
        is_as_asked &= !matches!(choice, Choice::InOtherPart | Choice::Owed) && !is_unsuited;
        // Libtest itself reports a test that has `#[ignore]`, with its reason.
        if choice == Choice::Chosen || (choice == Choice::Ignored && !is_unsuited) {
            names.push(name.clone());
        }
    }
    if is_as_asked { Selection::AsAsked } else { Selection::Named(names) }
}

/// What libtest, or the test itself, would have said of an unsuited test that had `#[ignore]`.
fn as_if_marked(id: TestId, report: &CaseReport, listing: &Listing) -> Option<Event> {
    let listed = Some(&listing.tests[&id]).filter(|listed| listed.choice == Choice::Ignored)?;
    Some(match listed.suite {
        Some(_) => Event::IgnoredBecause(id, report.result.reason.clone()?),
        None => Event::Ended(report.clone()),
    })
}

/// The events of the unit that has this `number`, from its log and from how it ended.
fn events_of(
    exchange: &Exchange,
    number: usize,
    planned: &Planned,
    listing: &mut Listing,
) -> Result<Vec<Event>> {
    let selection = selection(planned, listing);
    let is_left_out = matches!(&selection, Selection::Named(names) if names.is_empty());
    let log = exchange.whole_log(number).map_err(cannot("read libtest's log"))?;
    let text = String::from_utf8_lossy(log.as_deref().unwrap_or_default());
    let is_success: Option<bool> = exchange::load(exchange.ending(number)).ok();
    let incident = |trouble, detail: &str| Event::Incident(Problem::new(trouble, detail));
    let unaccounted =
        |line: log::StrangeLine| vec![incident(Trouble::Unaccounted, &line.to_string())];
    match &planned.content {
        Content::OwnHarness(_) | Content::Doctests if is_left_out => Ok(Vec::new()),
        Content::OwnHarness(binary) => {
            let verdict = |is_success| {
                if is_success { Verdict::PASSED } else { Verdict::Failed }
            };
            let id = listing.id_of(binary, &binary.name);
            Ok(Vec::from_iter(is_success.map(|own| Event::Judged(id, verdict(own)))))
        }
        Content::Doctests => {
            match (log::verdicts(&text, log::doctest_at_end), doctests_of(planned)) {
                (Ok(verdicts), Some(own)) => own.settle(exchange, listing, &verdicts, is_success),
                (verdicts, _) => Ok(verdicts.err().map(unaccounted).unwrap_or_default()),
            }
        }
        Content::Tests(binary, entries) => {
            let is_listed = |name: &&str| listing.tests.contains_key(&listing.id_of(binary, name));
            let verdicts =
                match log::verdicts(&text, |line| line.rsplit(' ').next().filter(is_listed)) {
                    Ok(verdicts) => verdicts,
                    Err(line) => return Ok(unaccounted(line)),
                };
            let expected = match &selection {
                Selection::Named(names) => names.len(),
                Selection::AsAsked => {
                    entries.iter().filter(|own| own.choice != Choice::FilteredOut).count()
                }
            };
            let has_failed_test = verdicts.iter().any(Logged::is_failure);
            let trouble = match is_success {
                _ if log.is_some() && verdicts.len() < expected => Some(Trouble::ProcessEnded),
                Some(false) if !has_failed_test => Some(Trouble::RunnerFailed),
                _ => None,
            };
            let mut events = Vec::from_iter(trouble.map(|own| incident(own, &binary.target())));
            events.extend(entries.iter().filter_map(|own| {
                as_if_marked(listing.id_of(binary, &own.name), own.unsuited.as_ref()?, listing)
            }));
            for Logged { name, verdict, reason } in verdicts {
                let id = listing.id_of(binary, name);
                events.extend(reason.map(|own| Event::IgnoredBecause(id.clone(), Text::new(own))));
                events.push(Event::Judged(id, verdict));
            }
            Ok(events)
        }
    }
}
