//! Learns what `cargo test` is about to run, and lists the tests in each test binary.
//!
//! Cargo is run a second time, with stand-ins that only note how they were called. So each binary is
//! listed with cargo's own variables and through the user's own runner, and one that has a harness of
//! its own is not run at all.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitCode, Stdio};

use spec_core::protocol::unsuited;
use toml_edit::DocumentMut;

use super::exchange::{Call, DRY_RUN_VARIABLE, Exchange, Unit};
use super::{filters, log, stand_in};
use crate::report::{Problem, Trouble};
use crate::runs::build::{self, TestBinary};
use crate::runs::error::{Result, RunError};
use crate::runs::events::{self, Event};
use crate::runs::listing::{Binary, Choice, Entry};
use crate::runs::session::{Messages, Session};
use crate::system::error::{cannot, cannot_do};
use crate::system::{children, files};

/// How many binaries are listed at a time.
const BATCH: usize = 8;

/// A unit that cargo will run.
pub(super) struct Planned {
    pub(super) call: Call,
    pub(super) content: Content,
}

pub(super) enum Content {
    Tests(Binary, Vec<Entry>),
    /// A binary with a harness of its own, which counts as one test.
    OwnHarness(Binary),
    /// Doctests are not listed here, since rustdoc would compile them to do that.
    Doctests,
}

/// What `cargo`, which has the stand-ins and no arguments yet, will run. If that cannot be found out,
/// this gives the problem.
pub(super) fn plan(
    session: &Session<'_>,
    exchange: &Exchange,
    mut cargo: Command,
) -> Result<std::result::Result<Vec<Planned>, Problem>> {
    let unaccounted = |detail: String| Ok(Err(Problem::new(Trouble::Unaccounted, &detail)));
    let is_kept = |name: &str| !["--message-format", "--color", "--no-fail-fast"].contains(&name);
    cargo.args(session.arguments.words(|argument| is_kept(&argument.name))).args(build::AS_JSON);
    // With `--list`, no test runs even if cargo passes the stand-ins over.
    cargo.args(["--", "--list"]).args(&session.arguments.for_tests).env(DRY_RUN_VARIABLE, "1");
    let output = session.capture(&mut cargo, Messages::Captured)?;
    if output.code != ExitCode::SUCCESS {
        return unaccounted(format!(
            "the tests could not be listed\n{}",
            build::first_error(&output)
        ));
    }
    let mut binaries: HashMap<_, _> =
        build::test_binaries(&output.stdout).map(|own| (own.path.clone(), own)).collect();
    let calls = files::read_if_there(&exchange.calls())?.unwrap_or_default();
    let (mut planned, mut manifests) = (Vec::new(), HashMap::new());
    for call in serde_json::Deserializer::from_slice(&calls).into_iter::<Call>() {
        let call =
            call.map_err(|cause| RunError::Unreadable { what: "a stand-in's note", cause })?;
        let content = match &call.unit {
            Unit::Doctests { .. } => Content::Doctests,
            Unit::Binary(path) => match binaries.remove(Path::new(path)) {
                Some(built) => content_of(built, &mut manifests)?,
                None => return unaccounted(format!("cargo runs {path:?}, which it did not build")),
            },
        };
        planned.push(Planned { call, content });
    }
    if let Some(passed_over) = binaries.keys().min() {
        return unaccounted(format!(
            "cargo runs {} by itself. If it has a runner for it, give that in .cargo/config.toml",
            passed_over.display()
        ));
    }
    for batch in planned.chunks_mut(BATCH) {
        let mut unlisted =
            Vec::from_iter(batch.iter_mut().filter_map(|own| match &mut own.content {
                Content::Tests(binary, entries) => Some((&own.call, &*binary, entries)),
                _ => None,
            }));
        let calls = Vec::from_iter(unlisted.iter().map(|(call, ..)| *call));
        for ((_, binary, entries), listed) in unlisted.iter_mut().zip(list(exchange, &calls)?) {
            match listed {
                Some(listed) => **entries = listed,
                None => {
                    return unaccounted(format!(
                        "the tests of {} could not be listed",
                        binary.target()
                    ));
                }
            }
        }
    }
    Ok(Ok(planned))
}

fn content_of(built: TestBinary, manifests: &mut HashMap<PathBuf, DocumentMut>) -> Result<Content> {
    if !manifests.contains_key(&built.manifest) {
        let parsed = files::read_text(&built.manifest)?.parse().map_err(io::Error::other);
        manifests
            .insert(built.manifest.clone(), parsed.map_err(cannot_do("read", &built.manifest))?);
    }
    let manifest = &manifests[&built.manifest];
    let package = manifest.get("package").and_then(|package| package.get("name")?.as_str());
    let has_own_harness = built.target.has_own_harness(manifest);
    let binary = Binary {
        package: package.unwrap_or_default().to_owned(),
        kind: built.target.kind(),
        name: built.target.name,
    };
    Ok(if has_own_harness {
        Content::OwnHarness(binary)
    } else {
        Content::Tests(binary, Vec::new())
    })
}

/// The tests of each of `calls`, unless they cannot be listed. Libtest itself applies the user's filters.
pub(super) fn list(exchange: &Exchange, calls: &[&Call]) -> Result<Vec<Option<Vec<Entry>>>> {
    let unsuited_file = |number: usize| exchange.0.join(format!("unsuited-{number}"));
    let mut asked = Vec::new();
    for (number, call) in calls.iter().enumerate() {
        files::write(&unsuited_file(number), b"")?;
        let [all, ignored] = [vec!["--list".into()], vec!["--list".into(), "--ignored".into()]];
        // In a dry run, cargo's arguments have `--list` already. With no others, they choose all.
        let chosen = Some(filters::widened(&call.for_libtest)).filter(|chosen| *chosen != all);
        let questions = [all, ignored].into_iter().chain(chosen).enumerate();
        let ask = |(index, arguments): (usize, Vec<OsString>)| {
            let log = exchange.0.join(format!("list-{number}-{index}"));
            files::remove_if_there(&log)?;
            let start = |mut command: Command| {
                command.env(unsuited::FILE_VARIABLE, unsuited_file(number));
                start(call, command)
            };
            Ok((stand_in::with_log(call, &arguments, log.clone(), start).ok(), log))
        };
        asked.push(questions.map(ask).collect::<Result<Vec<_>>>()?);
    }
    let answer = |(child, log): (Option<Child>, PathBuf)| {
        let status = child.map(children::wait).transpose().map_err(cannot("list the tests"))?;
        let is_success = status.flatten().is_some_and(|status| status.success());
        Ok(files::read_text(&log).ok().filter(|_| is_success))
    };
    let entries_of = |(number, questions): (usize, Vec<_>)| {
        let logs = questions.into_iter().map(answer).collect::<Result<Vec<_>>>()?;
        let unsuited = events::of_cases(&files::read_text(&unsuited_file(number))?);
        Ok(entries(&logs, unsuited, &calls[number].for_libtest))
    };
    asked.into_iter().enumerate().map(entries_of).collect()
}

/// Starts the `command` that lists the tests of `call`.
fn start(call: &Call, mut command: Command) -> io::Result<Child> {
    let mut child =
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    // The log of doctests is a pipe, which is read only until this function returns.
    if matches!(call.unit, Unit::Doctests { .. }) {
        child.wait()?;
    }
    Ok(child)
}

/// The entries for the `logs` of all tests, of the ignored tests, and of those that the filters among
/// `arguments` chose. The tests that this cell ignores have told of themselves in `unsuited`.
fn entries(
    logs: &[Option<String>],
    unsuited: Vec<Event>,
    arguments: &[OsString],
) -> Option<Vec<Entry>> {
    let lists: Vec<_> =
        logs.iter().map(|log| log::names(log.as_ref()?).ok()).collect::<Option<_>>()?;
    let [marked, chosen] =
        [&lists[1], lists.get(2).unwrap_or(&lists[0])].map(HashSet::<&&str>::from_iter);
    let mut unsuited =
        HashMap::<_, _>::from_iter(unsuited.into_iter().filter_map(|own| match own {
            Event::Ended(report) => Some((report.id.name.clone(), Box::new(report))),
            _ => None,
        }));
    let [only_ignored, with_ignored] =
        ["--ignored", "--include-ignored"].map(|flag| arguments.iter().any(|word| word == flag));
    let entry = |name: &&str| {
        let unsuited = unsuited.remove(*name);
        let is_marked_ignore = marked.contains(name) || unsuited.is_some();
        let choice = match is_marked_ignore {
            _ if !chosen.contains(name) => Choice::FilteredOut,
            false if only_ignored => Choice::FilteredOut,
            true if !only_ignored && !with_ignored => Choice::Ignored,
            _ => Choice::Chosen,
        };
        Entry { name: (*name).to_owned(), choice, is_marked_ignore, unsuited }
    };
    Some(lists[0].iter().map(entry).collect())
}
