//! Has nextest build and list the tests, and then run that same build.

use std::collections::HashSet;
use std::env;
use std::ffi::OsString;
use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use super::list::TestList;
use super::{junit, profile};
use crate::report::{Problem, Trouble};
use crate::runs::arguments::{Argument, Arguments, Role};
use crate::runs::binaries::Binaries;
use crate::runs::build;
use crate::runs::error::Result;
use crate::runs::events::Event;
use crate::runs::listing::{Choice, Listing};
use crate::runs::observed::{Observed, OnListed};
use crate::runs::session::{Captured, Messages, Session};
use crate::runs::settings::Settings;
use crate::runs::workspace::Workspace;
use crate::system::{children, files};

pub(in crate::runs) fn run(session: &Session<'_>, on_listed: OnListed<'_>) -> Result<Observed> {
    let arguments = session.arguments;
    let mut nextest = Nextest { session, saved: Vec::new(), is_built: false };
    // Nextest refuses saved metadata beside `--manifest-path`, and it is saved only for the host.
    let is_for_host = !arguments.has(&["--target"]) && !Settings::load(arguments).has_target();
    if is_for_host && !arguments.has_role(Role::Reuse) && !arguments.has_role(Role::Manifest) {
        nextest.save_cargo_metadata()?;
    }
    let listed = nextest.list(&[], &[], Messages::Shown)?;
    if listed.code != ExitCode::SUCCESS {
        // Cargo exits as from a failed build if nextest is not installed.
        let version =
            session.capture(session.cargo("nextest").arg("--version"), Messages::Captured)?;
        if version.code == ExitCode::SUCCESS {
            return build::failed(session, listed.code);
        }
        let problem = Problem::new(Trouble::DidNotBuild, "nextest is not installed");
        return Ok(Observed::unlisted(listed.code, Some(problem)));
    }
    let list = TestList::read(&listed.stdout)?;
    if !arguments.has_role(Role::Reuse) {
        nextest.save("--binaries-metadata", &list.binaries_metadata())?;
        nextest.is_built = true;
    }
    // A build that is reused may be of a workspace in any folder.
    let member = list.rust_suites.values().next().filter(|_| arguments.has_role(Role::Reuse));
    let workspace = Workspace::find(session, member.map(|binary| &*binary.cwd))?;
    let mut listing = listing_of(&nextest, &list, &workspace)?;
    on_listed(&listing)?;

    let remapped = arguments.values(&["--workspace-remap"]).last().map(PathBuf::from);
    let report = profile::junit_report(session, &remapped.unwrap_or(workspace.workspace_root))?;
    let mut command = nextest.command("run", |_| true);
    // A division may leave one of its parts with no tests, which is no mistake.
    let is_empty_part = listing.has(Choice::InOtherPart) && !listing.has(Choice::Chosen);
    if is_empty_part && !arguments.has(&["--no-tests"]) && env::var_os("NEXTEST_NO_TESTS").is_none()
    {
        command.arg("--no-tests=pass");
    }
    let code = children::run(command.args(report.argument).args(arguments.tail()))?;
    let events = verdicts(&report.path, &list, &listing);
    if arguments.has(&["-R", "--rerun"]) && code == ExitCode::SUCCESS {
        leave_out_unjudged(&mut listing, &events);
    }
    Ok(Observed { code, listing: Some(listing), events, binaries: Binaries::default() })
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

struct Nextest<'a> {
    session: &'a Session<'a>,
    /// The arguments that name what was saved of the workspace and of its build.
    saved: Vec<OsString>,
    /// Whether the build is among those, so that nextest refuses the arguments that would make another.
    is_built: bool,
}

impl Nextest<'_> {
    /// Nextest's command `name`, with those of the user's arguments before any `--` that are `wanted`.
    fn command(&self, name: &str, wanted: impl Fn(&Argument) -> bool) -> Command {
        let mut arguments: Arguments = self.session.arguments.clone();
        arguments.nextest_command().map(|place| arguments.own.remove(place));
        let is_for_the_build = |argument: &Argument| {
            use Role::{Build, Building, Packages, Resolving, Targets};
            [Packages, Targets, Build, Resolving, Building].contains(&argument.role)
        };
        let mut command = self.session.cargo("nextest");
        command.arg(name).args(&self.saved);
        command
            .args(arguments.words(|own| wanted(own) && !(self.is_built && is_for_the_build(own))));
        command
    }

    /// Lists the tests, with the options `added` and without the options `left_out`.
    fn list(&self, added: &[&str], left_out: &[&str], messages: Messages) -> Result<Captured> {
        let is_wanted =
            |own: &Argument| own.role != Role::Running && !left_out.contains(&&*own.name);
        let mut command = self.command("list", is_wanted);
        command.arg("--message-format=json").args(added).args(self.session.arguments.tail());
        self.session.capture(&mut command, messages)
    }

    /// Saves `content`, for every later command to get through `option`.
    fn save(&mut self, option: &str, content: &[u8]) -> Result {
        let path = self.session.folder.join(option.trim_start_matches('-'));
        files::write(&path, content)?;
        self.saved.extend([option.into(), path.into()]);
        Ok(())
    }

    /// Asks cargo once for what each of nextest's commands would ask it. If cargo fails, nextest will
    /// ask again, and show the error.
    fn save_cargo_metadata(&mut self) -> Result {
        let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()));
        let Ok(host) = rustc.args(["--print", "host-tuple"]).output() else { return Ok(()) };
        let mut cargo = self.session.cargo("metadata");
        cargo.args(["--format-version=1", "--all-features", "--filter-platform"]);
        cargo.arg(String::from_utf8_lossy(&host.stdout).trim());
        cargo.args(self.session.arguments.for_cargo(&[Role::Configuration, Role::Resolving]));
        match self.session.capture(&mut cargo, Messages::Shown)? {
            metadata if metadata.code == ExitCode::SUCCESS => {
                self.save("--cargo-metadata", &metadata.stdout)
            }
            _ => Ok(()),
        }
    }
}

fn listing_of(nextest: &Nextest<'_>, list: &TestList, workspace: &Workspace) -> Result<Listing> {
    let mut with_ignored = None;
    if list.may_hide_filtered_tests() {
        let left_out = ["--run-ignored", "--partition"];
        let listed = nextest.list(&["--run-ignored=all"], &left_out, Messages::Captured)?;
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
