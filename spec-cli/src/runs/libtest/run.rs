//! Runs `cargo test`, lists its tests before the first of them runs, and reads what the stand-ins kept.

use std::ffi::OsString;
use std::fs::File;
use std::process::ExitCode;

use super::doctests::Doctests;
use super::dry_run::{self, Content, Planned};
use super::exchange::{self, Exchange, ListedUnit, Unit};
use super::log::{self, Logged};
use super::redirect::Redirect;
use crate::report::{Problem, Text, Trouble};
use crate::runs::binaries::{Binaries, Binary};
use crate::runs::build;
use crate::runs::error::Result;
use crate::runs::events::{Event, Verdict};
use crate::runs::listing::{Choice, Listing};
use crate::runs::observed::{Observed, OnListed};
use crate::runs::session::Session;
use crate::runs::workspace::Workspace;
use crate::system::error::cannot;
use crate::system::{children, files};

/// What cargo will run, with the tests in it, or else why that is not known.
type Found = std::result::Result<(Listing, Vec<Planned>), Problem>;

pub(in crate::runs) fn run(session: &Session<'_>, on_listed: OnListed<'_>) -> Result<Observed> {
    let exchange = Exchange(session.folder.to_owned());
    let redirect = Redirect::new(session.arguments, &exchange)?;
    let session = &Session { arguments: &redirect.arguments, ..session.clone() };
    let lock =
        File::create(exchange.lock()).and_then(|lock| fs4::FileExt::lock(&lock).map(|()| lock));
    let mut lock = Some(lock.map_err(cannot("prepare the run"))?);
    let mut find_tests = |workspace: Result<Workspace>| -> Result<Found> {
        let planned = dry_run::plan(session, &exchange, redirect.cargo(session))?;
        let units = Vec::from_iter(planned.iter().flatten().map(|own| ListedUnit {
            unit: own.call.unit.clone(),
            has_log: !matches!(own.content, Content::OwnHarness(_)),
        }));
        let found = match planned {
            Ok(planned) => Ok((listing_of(&planned, &workspace?), planned)),
            Err(problem) => Err(problem),
        };
        found.iter().try_for_each(|(listing, _)| on_listed(listing))?;
        exchange::store(exchange.units(), &units).map_err(cannot("prepare the run"))?;
        Ok(found)
    };

    let mut cargo = redirect.cargo(session);
    cargo.args(session.arguments.words(|_| true)).args(session.arguments.tail());
    let (mut workspace, mut found) = (None, None);
    let find_workspace = || Workspace::find(session, None);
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

fn listing_of(planned: &[Planned], workspace: &Workspace) -> Listing {
    let binaries = planned.iter().filter_map(|own| match &own.content {
        Content::Tests(binary, entries) => Some((binary, Some(&entries[..]))),
        Content::OwnHarness(binary) => Some((binary, None)),
        Content::Doctests => None,
    });
    let mut listing = Listing::new(binaries.collect(), workspace);
    for doctests in planned.iter().filter_map(doctests_of) {
        doctests.add_whole(&mut listing);
    }
    listing
}

/// The events of the unit that has this `number`, from its log and from how it ended.
fn events_of(
    exchange: &Exchange,
    number: usize,
    planned: &Planned,
    listing: &mut Listing,
) -> Result<Vec<Event>> {
    let log = files::read_if_there(&exchange.log(number))?;
    let text = String::from_utf8_lossy(log.as_deref().unwrap_or_default());
    let is_success: Option<bool> = exchange::load(exchange.ending(number)).ok();
    let incident = |trouble, detail: &str| Event::Incident(Problem::new(trouble, detail));
    let unaccounted =
        |line: log::StrangeLine| vec![incident(Trouble::Unaccounted, &line.to_string())];
    match &planned.content {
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
            let expected =
                entries.iter().filter(|entry| entry.choice != Choice::FilteredOut).count();
            let has_failed_test = verdicts.iter().any(Logged::is_failure);
            let trouble = match is_success {
                _ if log.is_some() && verdicts.len() < expected => Some(Trouble::ProcessEnded),
                Some(false) if !has_failed_test => Some(Trouble::RunnerFailed),
                _ => None,
            };
            let mut events = Vec::from_iter(trouble.map(|own| incident(own, &binary.target())));
            for Logged { name, verdict, reason } in verdicts {
                let id = listing.id_of(binary, name);
                events.extend(reason.map(|own| Event::IgnoredBecause(id.clone(), Text::new(own))));
                events.push(Event::Judged(id, verdict));
            }
            Ok(events)
        }
    }
}
