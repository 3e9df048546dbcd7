//! Finds the panics that came before a function's own panic or error, such as that of a thread which
//! it joined.
//!
//! A thread does not say which test started it, so a panic is known to be a case's only if it is on
//! the case's own thread, or if the case has the process to itself. A failed case that saw any other
//! is run once more in a process of its own, which tells whose they were.

use std::process::{self, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{self, ThreadId};
use std::time::Duration;
use std::{env, fs, io};

use super::state::Source;
use crate::failure::{Failure, Got, Kind};
use crate::panic_site::{PanicLog, Panicked, passes_on_a_panic};
use crate::test_binary;

/// Names the file in which a case that is run alone lists its panics.
const FILE_VARIABLE: &str = "SPEC_EARLIER_PANICS";
/// How long the other threads get to panic too, when the function has failed on the first.
const GRACE: Duration = Duration::from_millis(100);

/// Whether this process was started to list the panics of its one case.
pub(crate) fn are_wanted() -> bool {
    env::var_os(FILE_VARIABLE).is_some()
}

/// Gives `failure` the panics in `log` that are its case's, whose function ran on `own_thread`. If they
/// cannot be told, the failure cannot be pinned.
pub(super) fn attach(
    source: &Source,
    log: &PanicLog,
    own_thread: ThreadId,
    mut failure: Failure,
) -> Failure {
    let (Kind::Panic | Kind::Error, Got::Text(own)) = (failure.kind, &failure.got) else {
        return failure;
    };
    let others = || Vec::from_iter(log.all().into_iter().filter(|panic| panic.message != *own));
    let is_elsewhere = |panic: &Panicked| panic.thread.id() != own_thread;
    let mut seen = others();
    let messages = if source.has_own_process || are_wanted() {
        if seen.iter().any(is_elsewhere) {
            thread::sleep(GRACE);
            seen = others();
        }
        Ok(seen.into_iter().map(|panic| panic.message).collect())
    } else {
        let is_another_test =
            |name: &str| name != source.name && test_binary::all_tests().contains(name);
        let is_suspect = |panic: &&Panicked| !panic.thread.name().is_some_and(is_another_test);
        match seen.iter().filter(is_suspect).any(is_elsewhere) {
            true => when_alone(&source.name, log),
            false => {
                let own = seen.iter().filter(|panic| !is_elsewhere(panic));
                Ok(own.map(|panic| panic.message.clone()).collect())
            }
        }
    };
    let doubt = match messages {
        Ok(messages) if !Vec::is_empty(&messages) || !passes_on_a_panic(own) => {
            if let Some(file) = env::var_os(FILE_VARIABLE) {
                // The process that asked takes an empty file for no answer.
                let _ = fs::write(file, serde_json::Value::from(&messages[..]).to_string());
            }
            failure.earlier_panics = messages;
            return failure;
        }
        Ok(_) => "the thread's own panic did not reach the panic hook".to_owned(),
        Err(error) => {
            format!("a thread panicked that may be another test's, and {error}; use nextest")
        }
    };
    failure.has_unknown_panics = true;
    failure.appendix.push(format!("this cannot be pinned: {doubt}"));
    failure
}

/// The earlier panics of the test `name` in a process of its own. `log` must have seen their like.
fn when_alone(name: &str, log: &PanicLog) -> Result<Vec<String>, String> {
    let listed =
        run_alone(name).map_err(|error| format!("the case cannot be run alone: {error}"))?;
    let seen = Vec::from_iter(log.all().iter().map(|panic| likeness(&panic.message)));
    let was_seen = |message: &String| seen.contains(&likeness(message));
    (serde_json::from_slice::<Vec<String>>(&listed).ok())
        .filter(|messages| messages.iter().all(was_seen))
        .ok_or_else(|| "the case does not fail in the same way when it is run alone".to_owned())
}

fn run_alone(name: &str) -> io::Result<Vec<u8>> {
    static RUNS: AtomicUsize = AtomicUsize::new(0);
    let run = RUNS.fetch_add(1, Ordering::Relaxed);
    let file = env::temp_dir().join(format!("spec-panics-{}-{run}", process::id()));
    fs::File::create_new(&file)?;
    let ended = test_binary::command().and_then(|mut command| {
        command.args(["--exact", name, "--include-ignored"]);
        command.env(FILE_VARIABLE, &file).stdout(Stdio::null()).status()
    });
    let listed = ended.and_then(|_| fs::read(&file));
    fs::remove_file(file).and(listed)
}

/// What two runs of one panic have in common, whatever its ports, its times and its maps' order.
fn likeness(message: &str) -> Vec<u8> {
    let mut letters = Vec::from_iter(message.bytes().filter(|byte| !byte.is_ascii_digit()));
    letters.sort_unstable();
    letters
}
