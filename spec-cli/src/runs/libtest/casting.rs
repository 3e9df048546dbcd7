//! Has cargo call the stand-ins, and remembers what it would have called.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use cargo_config2::Config;
use toml_edit::{Array, DocumentMut};

use super::stage::{self, FOLDER_VARIABLE, REHEARSAL_VARIABLE, RUNNER_WORD, Script, Stage};
use crate::runs::arguments::{Argument, Arguments};
use crate::runs::error::Result;
use crate::runs::session::Session;
use crate::system::error::cannot;

/// This program. It is looked up once, since a build may replace the file.
static PROGRAM: LazyLock<PathBuf> =
    LazyLock::new(|| env::current_exe().unwrap_or_else(|_| "cargo-spec".into()));

pub(super) struct Casting {
    /// The user's arguments, without those that the stand-ins take over.
    pub(super) arguments: Arguments,
    variables: Vec<(String, OsString)>,
    settings: Vec<String>,
}

impl Casting {
    /// Writes the stand-ins' script.
    pub(super) fn new(users: &Arguments, stage: &Stage) -> Result<Self> {
        let config = Config::load()?;
        let mut casting =
            Self { arguments: users.clone(), variables: Vec::new(), settings: Vec::new() };
        let mut script = Script {
            rustdoc: config.build.rustdoc.clone().map_or("rustdoc".into(), Into::into),
            log: take_log(&mut casting.arguments.for_tests),
            ..Script::default()
        };
        let asked = users.values(&["--target"]).map(|target| target.to_string_lossy().into_owned());
        let mut platforms = config.build_target_for_config(asked)?;
        // The tests of a procedural macro run on the host, whatever the target.
        platforms.push(config.host_triple()?.to_owned().into());
        platforms.dedup();
        for platform in &platforms {
            let configured =
                config.runner(platform)?.map(|own| [vec![own.path.into()], own.args].concat());
            casting.replace_runner(platform.triple(), script.runners.len());
            script
                .runners
                .push(casting.take_runner(platform.triple()).or(configured).unwrap_or_default());
        }
        casting.variables.push(("RUSTDOC".into(), PROGRAM.clone().into()));
        casting.variables.push((FOLDER_VARIABLE.into(), stage.0.clone().into()));
        let names = casting.variables.iter().map(|(name, _)| &**name).chain([REHEARSAL_VARIABLE]);
        script.variables = names.map(|name| (name.to_owned(), env::var_os(name))).collect();
        stage::store(stage.script(), &script).map_err(cannot("prepare the run"))?;
        Ok(casting)
    }

    /// `cargo test` with the stand-ins, and with none of the user's arguments.
    pub(super) fn cargo(&self, session: &Session<'_>) -> Command {
        let mut cargo = session.cargo("test");
        cargo.envs(self.variables.iter().cloned());
        cargo.args(self.settings.iter().flat_map(|setting| ["--config", setting]));
        cargo
    }

    /// Makes a stand-in the runner for the platform `triple`. It will call the user's runner `number`.
    fn replace_runner(&mut self, triple: &str, number: usize) {
        let words =
            [PROGRAM.to_string_lossy().into_owned(), RUNNER_WORD.into(), number.to_string()];
        // A variable outranks a setting of any form, but cargo splits it at white space.
        if words[0].contains(char::is_whitespace) {
            self.settings.push(format!("target.{triple:?}.runner={}", Array::from_iter(words)));
        } else {
            let name =
                format!("CARGO_TARGET_{}_RUNNER", triple.to_uppercase().replace(['-', '.'], "_"));
            self.variables.push((name, words.join(" ").into()));
        }
    }

    /// Takes out each `--config` that gives `triple` a runner, and gives the last such runner.
    fn take_runner(&mut self, triple: &str) -> Option<Vec<OsString>> {
        let runner_in = |argument: &Argument| {
            let setting = argument.value.as_ref().filter(|_| argument.name == "--config")?;
            let setting: DocumentMut = setting.to_str()?.parse().ok()?;
            let runner = setting.get("target")?.get(triple)?.get("runner")?;
            let listed = runner.as_array().into_iter().flatten().filter_map(|word| word.as_str());
            let words = runner.as_str().into_iter().flat_map(str::split_whitespace).chain(listed);
            Some(words.map(Into::into).collect())
        };
        let last = self.arguments.own.iter().rev().find_map(runner_in);
        self.arguments.own.retain(|argument| runner_in(argument).is_none());
        last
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
