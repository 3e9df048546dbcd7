//! Has nextest build and list the tests, and then run that same build.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use super::command::Nextest;
use super::list::TestList;
use super::{junit, profile};
use crate::cells::Extent;
use crate::report::{Problem, Trouble};
use crate::runs::arguments::Argument;
use crate::runs::binaries::Binaries;
use crate::runs::error::Result;
use crate::runs::events::Event;
use crate::runs::listing::{Choice, Listing};
use crate::runs::observed::{Observed, OnListed};
use crate::runs::session::{Messages, Session};
use crate::runs::workspace::Workspace;
use crate::runs::{build, names};
use crate::system::{children, files, signals};

/// The options that choose tests, with the empty name of a positional filter.
const FILTERS: [&str; 7] =
    ["", "-E", "--filterset", "--filter-expr", "--partition", "--run-ignored", "--no-tests"];

pub(in crate::runs) fn run(session: &Session<'_>, on_listed: OnListed<'_>) -> Result<Observed> {
    let (arguments, mut nextest) = (session.arguments, Nextest::new(session)?);
    let (list, workspace) = match nextest.build()? {
        Ok(built) => built,
        Err(code) => return not_built(session, code),
    };
    let mut listing = listing_of(&nextest, &list, &workspace)?;
    if let Extent::Only(wanted) = session.extent {
        listing.keep_only(wanted);
    }
    on_listed(&listing)?;

    let remapped = arguments.values(&["--workspace-remap"]).last().map(PathBuf::from);
    let report = profile::junit_report(session, &remapped.unwrap_or(workspace.workspace_root))?;
    let commands = match session.extent {
        Extent::Whole => vec![as_asked(session, &nextest, &listing)],
        Extent::Only(_) => by_name(&nextest, &list, &listing),
    };
    let (mut code, mut events) = (ExitCode::SUCCESS, Vec::new());
    for (mut command, tail) in commands.into_iter().take_while(|_| signals::received().is_none()) {
        // An earlier run's report must not be taken for this one's.
        files::remove_if_there(&report.path)?;
        let own = children::run(command.args(&report.argument).args(tail))?;
        code = if code == ExitCode::SUCCESS { own } else { code };
        events.extend(verdicts(&report.path, &list, &listing));
    }
    if arguments.has(&["-R", "--rerun"]) && code == ExitCode::SUCCESS {
        leave_out_unjudged(&mut listing, &events);
    }
    Ok(Observed { code, listing: Some(listing), events, binaries: Binaries::default() })
}

fn not_built(session: &Session<'_>, code: ExitCode) -> Result<Observed> {
    // Cargo exits as from a failed build if nextest is not installed.
    let version = session.capture(session.cargo("nextest").arg("--version"), Messages::Captured)?;
    if version.code == ExitCode::SUCCESS {
        return build::failed(session, code);
    }
    let problem = Problem::new(Trouble::DidNotBuild, "nextest is not installed");
    Ok(Observed::unlisted(code, Some(problem)))
}

/// A command that runs tests, and the arguments that must come last in it.
type Run = (Command, Vec<OsString>);

/// The run that the user's arguments ask for.
fn as_asked(session: &Session<'_>, nextest: &Nextest<'_>, listing: &Listing) -> Run {
    let mut command = nextest.command("run", |_| true);
    // A division may leave one of its parts with no tests, which is no mistake.
    let is_empty_part =
        listing.count(Choice::InOtherPart) > 0 && listing.count(Choice::Chosen) == 0;
    let has_said =
        session.arguments.has(&["--no-tests"]) || session.variable("NEXTEST_NO_TESTS").is_some();
    command.args((is_empty_part && !has_said).then_some("--no-tests=pass"));
    (command, session.arguments.tail().collect())
}

/// The runs that name each test that `listing` chooses. Two binaries may have tests of one name, so
/// each has runs of its own.
fn by_name(nextest: &Nextest<'_>, list: &TestList, listing: &Listing) -> Vec<Run> {
    let mut runs = Vec::new();
    for (id, own) in &list.rust_suites {
        let binary = own.binary();
        let is_chosen =
            |name: &String| listing.tests[&listing.id_of(&binary, name)].choice == Choice::Chosen;
        let all = own.entries(None).into_iter().flatten().map(|entry| entry.name);
        for batch in
            names::batches(&Vec::from_iter(all.filter(is_chosen)), own.binary_path.as_ref())
        {
            let mut command =
                nextest.command("run", |own: &Argument| !FILTERS.contains(&&*own.name));
            command.args(["--run-ignored=all", &format!("--filterset=binary_id(={id})")]);
            let tail = ["--", "--exact"].into_iter().chain(batch.iter().map(String::as_str));
            runs.push((command, tail.map(Into::into).collect()));
        }
    }
    runs
}

/// `--rerun` is a filter that `nextest list` does not take, so only a run that succeeds shows what it chose.
fn leave_out_unjudged(listing: &mut Listing, events: &[Event]) {
    let judged: HashSet<_> = events.iter().filter_map(Event::judged).collect();
    for (id, listed) in &mut listing.tests {
        if listed.choice == Choice::Chosen && !judged.is_empty() && !judged.contains(id) {
            listed.choice = Choice::FilteredOut;
        }
    }
}

fn listing_of(nextest: &Nextest<'_>, list: &TestList, workspace: &Workspace) -> Result<Listing> {
    let mut with_ignored = None;
    if list.may_hide_filtered_tests() {
        let left_out = ["--run-ignored", "--partition"];
        let listed =
            nextest.list(&["--run-ignored=all".as_ref()], &left_out, Messages::Captured)?;
        with_ignored = Some(TestList::read(&listed.stdout)?);
    }
    let binaries = Vec::from_iter(list.rust_suites.iter().filter_map(|(id, own)| {
        let other = with_ignored.as_ref().and_then(|list| list.rust_suites.get(id));
        Some((own.binary(), own.entries(other)?))
    }));
    let binaries = binaries.iter().map(|(binary, entries)| (binary, Some(&entries[..])));
    Ok(Listing::new(binaries.collect(), workspace))
}

/// The events in the JUnit report at `path`. A nextest that was killed has written none.
fn verdicts(path: &Path, list: &TestList, listing: &Listing) -> Vec<Event> {
    let unaccounted = |detail: String| Event::Incident(Problem::new(Trouble::Unaccounted, &detail));
    let Ok(file) = File::open(path) else { return Vec::new() };
    let event = |run: junit::TestRun| match list.rust_suites.get(&run.binary) {
        Some(own) => Event::Judged(listing.id_of(&own.binary(), &run.name), run.verdict),
        None => unaccounted(format!("{} ran, and was not listed", run.binary)),
    };
    match junit::read(BufReader::new(file)) {
        Ok(runs) => runs.into_iter().map(event).collect(),
        Err(error) => vec![unaccounted(format!("nextest's JUnit report is damaged: {error}"))],
    }
}
