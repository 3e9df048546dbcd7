//! This program, when cargo calls it in place of a test binary or of rustdoc.
//!
//! It runs what cargo would have run, with the same variables and the same standard output, and ends
//! as that does. On the way it has libtest write a log.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::{Command, ExitCode, ExitStatus};
use std::{env, iter};

use spec_core::protocol::{observation, outcomes};

use super::log;
use super::stage::{
    self, Call, FOLDER_VARIABLE, Member, REHEARSAL_VARIABLE, RUNNER_WORD, Script, Stage, Unit,
};
use crate::system::children;
use crate::system::relay::Relay;

/// Acts as a stand-in, if that is how this process was called.
pub(crate) fn main() -> Option<ExitCode> {
    let stage = Stage(env::var_os(FOLDER_VARIABLE)?.into());
    let arguments = Vec::from_iter(env::args_os().skip(1));
    // A build script inherits the variable, and may run `cargo spec` itself.
    let first = arguments.first()?.to_string_lossy();
    (first == RUNNER_WORD || first.starts_with('-')).then(|| {
        act(&stage, &arguments).map_or_else(
            |error| {
                eprintln!("error: `cargo spec` cannot run what cargo asked it to: {error}");
                ExitCode::from(2)
            },
            children::end_like,
        )
    })
}

fn act(stage: &Stage, arguments: &[OsString]) -> io::Result<ExitStatus> {
    let script: Script = stage::load(stage.script())?;
    let call = match arguments {
        [word, number, binary, for_libtest @ ..] if word == RUNNER_WORD => {
            let words = [script.runner(number), std::slice::from_ref(binary)].concat();
            call(&script, Unit::Binary(binary.clone()), words, for_libtest.to_vec())?
        }
        _ => as_rustdoc(&script, arguments)?,
    };
    // What a build script runs is no test, and to wait there would hold up the build for ever.
    if env::var_os("CARGO_CFG_TARGET_ARCH").is_some() {
        return call.command(&call.for_libtest).status();
    }
    if env::var_os(REHEARSAL_VARIABLE).is_some() {
        return note(stage, call).map(|()| ExitStatus::default());
    }
    File::create(stage.knock())?;
    fs4::FileExt::lock_shared(&File::open(stage.gate())?)?;
    let cast: Vec<Member> = stage::load(stage.cast())?;
    // If the tests could not be listed, they still run, and the run is red.
    let Some(number) = cast.iter().position(|member| member.unit == call.unit) else {
        return call.command(&call.for_libtest).status();
    };
    File::create(stage.log(number))?;
    let status = match cast[number].has_log {
        true => run_with_log(&call, stage.log(number))?,
        false => call.command(&call.for_libtest).status()?,
    };
    stage::store(stage.ending(number), &status.success())?;
    if let Some(users) = script.log.filter(|_| cast[number].has_log) {
        fs::copy(stage.log(number), PathBuf::from(call.folder).join(users))?;
    }
    Ok(status)
}

/// The call of rustdoc with `arguments`.
fn as_rustdoc(script: &Script, arguments: &[OsString]) -> io::Result<Call> {
    let (mut words, mut for_libtest) = (vec![script.rustdoc.clone()], Vec::new());
    let mut rest = arguments;
    while let [word, later @ ..] = rest {
        rest = match later {
            [argument, later @ ..] if word == "--test-args" => {
                for_libtest.push(argument.clone());
                later
            }
            // Cargo gives rustdoc the stand-in as a runner. With any runner, rustdoc puts doctests
            // in one process, so it gets only the user's own.
            [_, option, ours, _, number, later @ ..] if ours == RUNNER_WORD => {
                let options = iter::once(word).chain(iter::repeat(option));
                words.extend(options.zip(script.runner(number)).flat_map(<[_; 2]>::from).cloned());
                later
            }
            _ => {
                words.push(word.clone());
                later
            }
        };
    }
    let library = words.iter().skip_while(|word| *word != "--crate-name").nth(1);
    let unit = Unit::Doctests {
        package: env::var("CARGO_PKG_NAME").unwrap_or_default(),
        library: library.map(|name| name.to_string_lossy().into_owned()).unwrap_or_default(),
    };
    call(script, unit, words, for_libtest)
}

/// The call of `words` here and now, with the user's own values for the variables that were ours.
fn call(
    script: &Script,
    unit: Unit,
    words: Vec<OsString>,
    for_libtest: Vec<OsString>,
) -> io::Result<Call> {
    let is_ours = |name: &OsString| script.variables.iter().any(|(ours, _)| name == &**ours);
    let users = script.variables.iter().filter_map(|(name, own)| Some((name.into(), own.clone()?)));
    let variables = env::vars_os().filter(|(name, _)| !is_ours(name)).chain(users).collect();
    Ok(Call { unit, words, for_libtest, folder: env::current_dir()?.into(), variables })
}

/// Notes `call`, so that `cargo spec` can make it with `--list`. A listing must report no outcome.
fn note(stage: &Stage, mut call: Call) -> io::Result<()> {
    let collecting = [outcomes::FILE_VARIABLE, observation::FILE_VARIABLE];
    call.variables.retain(|(name, _)| collecting.iter().all(|own| name != own));
    let line = serde_json::to_string(&call)? + "\n";
    stage::append_to(stage.calls())?.write_all(line.as_bytes())
}

fn run_with_log(call: &Call, log: PathBuf) -> io::Result<ExitStatus> {
    let (messages, stderr) = Relay::like_stderr(|piece| {
        // The tests go on even if the user has stopped reading.
        let _ = io::stderr().write_all(&log::without_deprecation(piece));
    })?;
    let status =
        with_log(call, &call.for_libtest, log, |mut command| command.stderr(stderr).status());
    messages.finish();
    status
}

/// Has `run` make `call` with the arguments `for_libtest`, and with libtest's log going to `log`.
pub(super) fn with_log<T>(
    call: &Call,
    for_libtest: &[OsString],
    log: PathBuf,
    run: impl FnOnce(Command) -> io::Result<T>,
) -> io::Result<T> {
    let command =
        |path: PathBuf| call.command(&[&["--logfile".into(), path.into()], for_libtest].concat());
    // Rustdoc may run libtest several times, and each would empty a file. A pipe keeps all their logs.
    #[cfg(unix)]
    if matches!(call.unit, Unit::Doctests { .. }) {
        let mut file = File::create(log)?;
        // A log that cannot be written lacks results, which leaves the run red.
        let (relay, pipe) = Relay::inheritable(move |piece| drop(file.write_all(piece)))?;
        let ran =
            run(command(format!("/dev/fd/{}", std::os::fd::AsRawFd::as_raw_fd(&pipe)).into()));
        drop(pipe);
        relay.finish();
        return ran;
    }
    run(command(log))
}
