//! Cargo's JSON messages: the test binaries that it built, or the error that stopped it.

use std::path::PathBuf;
use std::process::ExitCode;

use serde::Deserialize;
use spec_core::variables::DECLARATION_VARIABLE;

use super::arguments::Role;
use super::error::Result;
use super::observed::Observed;
use super::session::{Captured, Messages, Session};
use super::workspace::Target;
use crate::report::{Problem, Trouble};
use crate::system::signals;

/// The arguments that have cargo print its messages as JSON, and its own errors without colours.
pub(super) const AS_JSON: [&str; 2] = ["--message-format=json", "--color=never"];
/// Cargo and nextest both exit with this code if the build fails.
const BUILD_FAILED: u8 = 101;

/// The keys of a message that matter here. Each kind of message has only some of them.
#[derive(Deserialize)]
struct Message {
    manifest_path: Option<PathBuf>,
    target: Option<Target>,
    profile: Option<Profile>,
    executable: Option<PathBuf>,
    message: Option<Diagnostic>,
}

#[derive(Deserialize)]
struct Profile {
    test: bool,
}

#[derive(Deserialize)]
struct Diagnostic {
    level: String,
    rendered: Option<String>,
}

pub(super) struct TestBinary {
    pub(super) path: PathBuf,
    pub(super) manifest: PathBuf,
    pub(super) target: Target,
}

/// The messages that have `key`. The others are not parsed, since there is one for every dependency.
fn messages<'a>(stdout: &'a [u8], key: &'a str) -> impl Iterator<Item = Message> {
    let lines = stdout.utf8_chunks().flat_map(|chunk| chunk.valid().lines());
    lines.filter(move |line| line.contains(key)).filter_map(|line| serde_json::from_str(line).ok())
}

pub(super) fn test_binaries(stdout: &[u8]) -> impl Iterator<Item = TestBinary> {
    messages(stdout, r#""executable":""#).filter_map(|message| {
        message.profile.filter(|profile| profile.test)?;
        let (path, manifest) = (message.executable?, message.manifest_path?);
        Some(TestBinary { path, manifest, target: message.target? })
    })
}

/// The compiler's first error in the output of a cargo that failed, or else cargo's own.
pub(super) fn first_error(cargo: &Captured) -> String {
    let diagnostics = messages(&cargo.stdout, r#""rendered":"#).filter_map(|own| own.message);
    let mut errors = diagnostics.filter(|diagnostic| diagnostic.level.starts_with("error"));
    errors.find_map(|error| error.rendered).unwrap_or_else(|| {
        // Cargo has no JSON for its own errors. They follow its lines of progress.
        let lines = cargo.stderr.lines().skip_while(|line| !line.starts_with("error"));
        Vec::from_iter(lines).join("\n")
    })
}

/// Whether `problem` is that the tests have a spec-runtime which cannot be built for any server.
pub(super) fn is_from_older_runtime(problem: &Problem) -> bool {
    let refusal = format!("{DECLARATION_VARIABLE} is malformed");
    problem.kind == Trouble::DidNotBuild
        && problem.detail.as_ref().is_some_and(|own| own.contains(&refusal))
}

/// The outcome of a run that exited with `code` before it could list its tests.
///
/// The user has seen the error in cargo's own form. To have it for the report too, the build is
/// tried again with JSON messages, which compiles only what failed.
pub(super) fn failed(session: &Session<'_>, code: ExitCode) -> Result<Observed> {
    let mut error = String::new();
    let has_built = !session.arguments.has_role(Role::Reuse);
    if has_built && code == ExitCode::from(BUILD_FAILED) && signals::received().is_none() {
        use Role::{Build, Configuration, Manifest, Packages, Resolving, Targets};
        let roles = [Packages, Targets, Build, Manifest, Configuration, Resolving];
        let mut cargo = session.building("test");
        cargo.args(session.arguments.for_cargo(&roles)).arg("--no-run").args(AS_JSON);
        error = first_error(&session.capture(&mut cargo, Messages::Captured)?);
    }
    Ok(Observed::unlisted(code, Some(Problem::new(Trouble::DidNotBuild, &error))))
}
