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

use super::exchange::{
    self, Call, DRY_RUN_VARIABLE, Exchange, FOLDER_VARIABLE, ListedUnit, Originals, RUNNER_WORD,
    Selection, Unit,
};
use super::{filters, log};
use crate::runs::names;
use crate::system::children;
use crate::system::relay::Relay;

/// Acts as a stand-in, if that is how this process was called.
pub(crate) fn main() -> Option<ExitCode> {
    let exchange = Exchange(env::var_os(FOLDER_VARIABLE)?.into());
    let arguments = Vec::from_iter(env::args_os().skip(1));
    // A build script inherits the variable, and may run `cargo spec` itself.
    let first = arguments.first()?.to_string_lossy();
    (first == RUNNER_WORD || first.starts_with('-')).then(|| {
        act(&exchange, &arguments).map_or_else(
            |error| {
                eprintln!("error: `cargo spec` cannot run what cargo asked it to: {error}");
                ExitCode::from(2)
            },
            children::end_like,
        )
    })
}

fn act(exchange: &Exchange, arguments: &[OsString]) -> io::Result<ExitStatus> {
    let originals: Originals = exchange::load(exchange.originals())?;
    let call = match arguments {
        [word, number, binary, for_libtest @ ..] if word == RUNNER_WORD => {
            let words = [originals.runner(number), std::slice::from_ref(binary)].concat();
            call(&originals, Unit::Binary(binary.clone()), words, for_libtest.to_vec())?
        }
        _ => as_rustdoc(&originals, arguments)?,
    };
    // What a build script runs is no test, and to wait there would hold up the build for ever.
    if env::var_os("CARGO_CFG_TARGET_ARCH").is_some() {
        return call.command(&call.for_libtest).status();
    }
    if env::var_os(DRY_RUN_VARIABLE).is_some() {
        return note(exchange, call).map(|()| ExitStatus::default());
    }
    File::create(exchange.build_ended())?;
    fs4::FileExt::lock_shared(&File::open(exchange.lock())?)?;
    let units: Vec<ListedUnit> = exchange::load(exchange.units())?;
    // If the tests could not be listed, they still run, and the run is red.
    let Some(number) = units.iter().position(|listed| listed.unit == call.unit) else {
        return call.command(&call.for_libtest).status();
    };
    let ListedUnit { has_log, selection, .. } = &units[number];
    File::create(exchange.log(number, 0))?;
    let status = match (selection, has_log) {
        (Selection::AsAsked, false) => call.command(&call.for_libtest).status()?,
        (Selection::AsAsked, true) => {
            run_with_log(&call, &call.for_libtest, exchange.log(number, 0))?
        }
        (Selection::Named(names), _) => {
            run_named(&call, names, |batch| exchange.log(number, batch))?
        }
    };
    exchange::store(exchange.ending(number), &status.success())?;
    if let Some(users) = originals.log.filter(|_| *has_log) {
        let whole = exchange.whole_log(number)?.unwrap_or_default();
        fs::write(PathBuf::from(call.folder).join(users), whole)?;
    }
    Ok(status)
}

/// The call of rustdoc with `arguments`.
fn as_rustdoc(originals: &Originals, arguments: &[OsString]) -> io::Result<Call> {
    let (mut words, mut for_libtest) = (vec![originals.rustdoc.clone()], Vec::new());
    let mut rest = arguments;
    while let [word, later @ ..] = rest {
        rest = match later {
            [argument, later @ ..] if word == "--test-args" => {
                for_libtest.push(argument.clone());
                later
            }
            // This matches `--test-runtool PROGRAM --test-runtool-arg stand-in --test-runtool-arg 0`.
            // With any runner, rustdoc puts doctests in one process, so it gets only the user's own.
            [_, option, ours, _, number, later @ ..] if ours == RUNNER_WORD => {
                let options = iter::once(word).chain(iter::repeat(option));
                words.extend(
                    options.zip(originals.runner(number)).flat_map(<[_; 2]>::from).cloned(),
                );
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
    call(originals, unit, words, for_libtest)
}

/// The call of `words` here and now, with the user's own values for the variables that were ours.
fn call(
    originals: &Originals,
    unit: Unit,
    words: Vec<OsString>,
    for_libtest: Vec<OsString>,
) -> io::Result<Call> {
    let is_ours = |name: &OsString| originals.variables.iter().any(|(ours, _)| name == &**ours);
    let users =
        originals.variables.iter().filter_map(|(name, own)| Some((name.into(), own.clone()?)));
    let variables = env::vars_os().filter(|(name, _)| !is_ours(name)).chain(users).collect();
    Ok(Call { unit, words, for_libtest, folder: env::current_dir()?.into(), variables })
}

/// Notes `call`, so that `cargo spec` can make it with `--list`. A listing must report no outcome.
fn note(exchange: &Exchange, mut call: Call) -> io::Result<()> {
    let collecting = [outcomes::FILE_VARIABLE, observation::FILE_VARIABLE];
    call.variables.retain(|(name, _)| collecting.iter().all(|own| name != own));
    let line = serde_json::to_string(&call)? + "\n";
    File::options().create(true).append(true).open(exchange.calls())?.write_all(line.as_bytes())
}

/// Runs the tests `names` of `call`, in as many batches as they need. Gives the first failure.
fn run_named(
    call: &Call,
    names: &[String],
    log: impl Fn(usize) -> PathBuf,
) -> io::Result<ExitStatus> {
    let (binary, mut first_failure) = (&call.words[call.words.len() - 1], None);
    for (number, batch) in names::batches(names, binary).into_iter().enumerate() {
        let status = run_with_log(call, &filters::choosing(batch, &call.for_libtest), log(number))?;
        // A signal may be meant for the whole run.
        if status.code().is_none() {
            return Ok(status);
        }
        first_failure = first_failure.or(Some(status).filter(|own| !own.success()));
    }
    Ok(first_failure.unwrap_or_default())
}

fn run_with_log(call: &Call, for_libtest: &[OsString], log: PathBuf) -> io::Result<ExitStatus> {
    let (messages, stderr) = Relay::like_stderr(|piece| {
        // The tests go on even if the user has stopped reading.
        let _ = io::stderr().write_all(&log::without_deprecation(piece));
    })?;
    let status = with_log(call, for_libtest, log, |mut command| command.stderr(stderr).status());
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
        // The path in `/proc` also serves a runner that closes the descriptors which it inherits.
        let own = PathBuf::from(format!("/proc/{}/fd", std::process::id()));
        let descriptors = if own.is_dir() { own } else { "/dev/fd".into() };
        let number = std::os::fd::AsRawFd::as_raw_fd(&pipe);
        let ran = run(command(descriptors.join(number.to_string())));
        drop(pipe);
        relay.finish();
        return ran;
    }
    run(command(log))
}
