//! Has cargo call the stand-ins, and saves what it would have called.
//!
//! Each of the user's runners is replaced under its own key, and one more stand-in covers the platforms
//! that have none. So cargo still decides which runner applies. If it has one that is not found here,
//! it passes the stand-ins over or refuses the two, and the run is red: no runner is dropped silently.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use spec_core::variables::DECLARATION_VARIABLE;
use toml_edit::{Array, Value};

use super::exchange::{self, DRY_RUN_VARIABLE, Exchange, FOLDER_VARIABLE, Originals, RUNNER_WORD};
use crate::runs::arguments::Arguments;
use crate::runs::error::{Result, RunError};
use crate::runs::session::Session;
use crate::runs::settings::{self, Settings};
use crate::system::error::cannot;
use crate::system::files;

/// This program. It is looked up once, since a build may replace the file.
static PROGRAM: LazyLock<PathBuf> =
    LazyLock::new(|| env::current_exe().unwrap_or_else(|_| "cargo-spec".into()));

pub(super) struct Redirect {
    /// The user's arguments, with the settings that name the stand-ins.
    pub(super) arguments: Arguments,
    variables: Vec<(String, OsString)>,
}

impl Redirect {
    pub(super) fn new(session: &Session<'_>, exchange: &Exchange) -> Result<Self> {
        let (settings, here) = (Settings::load(session.arguments), files::current_folder()?);
        let mut arguments = session.arguments.clone();
        let log = take_log(&mut arguments.for_tests);
        let mut originals = Originals { rustdoc: settings.rustdoc(), log, ..Originals::default() };
        let mut stand_in_for = |runner: Vec<OsString>| {
            originals.runners.push(runner);
            let number = (originals.runners.len() - 1).to_string();
            [PROGRAM.to_string_lossy().into_owned(), RUNNER_WORD.into(), number]
        };
        let mut variables = vec![
            ("RUSTDOC".to_owned(), PROGRAM.clone().into()),
            (FOLDER_VARIABLE.to_owned(), exchange.0.clone().into()),
        ];
        for (name, runner) in env::vars_os().filter_map(runner_variable) {
            let words = stand_in_for(settings::command(runner.split_whitespace(), &here));
            variables.push((name, as_string(words)?.into()));
        }
        let mut set_runner = |key: &str, value: Value| {
            arguments.push("--config", &format!("target.{}.runner={value}", Value::from(key)));
        };
        let mut conditions = Vec::new();
        for (key, runner) in settings.runners() {
            conditions.extend(key.strip_prefix("cfg(").and_then(|rest| rest.strip_suffix(')')));
            let name =
                format!("CARGO_TARGET_{}_RUNNER", key.to_uppercase().replace(['-', '.'], "_"));
            // A variable outranks a file, and has a stand-in already.
            if runner.is_argument || env::var_os(name).is_none() {
                let words = stand_in_for(runner.words);
                set_runner(
                    key,
                    if runner.is_array {
                        Array::from_iter(words).into()
                    } else {
                        as_string(words)?.into()
                    },
                );
            }
        }
        let elsewhere = format!("cfg(not(any({})))", conditions.join(", "));
        set_runner(&elsewhere, Array::from_iter(stand_in_for(Vec::new())).into());

        let names = variables
            .iter()
            .map(|(name, _)| &**name)
            .chain([DRY_RUN_VARIABLE])
            .chain(session.builds_for_any.then_some(DECLARATION_VARIABLE));
        originals.variables = names.map(|name| (name.to_owned(), session.variable(name))).collect();
        exchange::store(exchange.originals(), &originals).map_err(cannot("prepare the run"))?;
        Ok(Self { arguments, variables })
    }

    /// `cargo test` with the stand-ins' variables, and with no arguments yet.
    pub(super) fn cargo(&self, session: &Session<'_>) -> Command {
        let mut cargo = session.building("test");
        cargo.envs(self.variables.iter().cloned());
        cargo
    }
}

/// The name and the value of a variable, if it gives a target a runner.
fn runner_variable((name, value): (OsString, OsString)) -> Option<(String, String)> {
    let name = name.into_string().ok()?;
    (name.starts_with("CARGO_TARGET_") && name.ends_with("_RUNNER"))
        .then_some((name, value.into_string().ok()?))
}

/// A runner's `words` as one string, which cargo will split at white space.
fn as_string(words: [String; 3]) -> Result<String> {
    match words[0].contains(char::is_whitespace) {
        true => Err(RunError::SpaceInOwnPath(PROGRAM.clone())),
        false => Ok(words.join(" ")),
    }
}

/// Takes the user's own `--logfile` out of libtest's `arguments`, since libtest accepts only one.
fn take_log(arguments: &mut Vec<OsString>) -> Option<OsString> {
    let attached =
        |word: &OsString| Some(OsString::from(word.to_str()?.strip_prefix("--logfile=")?));
    let place =
        arguments.iter().position(|word| word == "--logfile" || attached(word).is_some())?;
    attached(&arguments.remove(place))
        .or_else(|| (place < arguments.len()).then(|| arguments.remove(place)))
}
