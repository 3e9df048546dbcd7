//! Runs a hand-written test, which holds a server as a case does.

use std::io::{self, Write};
use std::process::{self, ExitCode, Termination};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{env, mem, panic, thread};

use spec_core::table::{Entry, STALENESS_TEST};

use super::deployment::Deployment;
use super::undeclared;
use crate::harness::{self, Suite};
use crate::libtest::LibtestArguments;
use crate::mongodb::fixture::{Checked, Failure, Kind};
use crate::mongodb::run::{Scope, TestPath};
use crate::mongodb::server::Server;

/// The code with which libtest exits when a test has failed.
const TESTS_FAILED: i32 = 101;

/// All that `#[server_test]` knew, and the deployment once the test has one.
pub struct ServerTest {
    suite: Suite,
    /// `SPEC_SERVER` at build time.
    declared_server: Option<&'static str>,
    deployment: OnceLock<Deployment>,
    has_begun: AtomicBool,
    /// Whether its function panicked after it was given up on, and so may never stop the threads that it started.
    was_cut_short: AtomicBool,
}

impl ServerTest {
    /// A test that has not run.
    pub const fn new(suite: Suite, declared_server: Option<&'static str>) -> Self {
        Self {
            suite,
            declared_server,
            deployment: OnceLock::new(),
            has_begun: AtomicBool::new(false),
            was_cut_short: AtomicBool::new(false),
        }
    }

    /// Runs the test. `body` gets its argument from [`begin`](Self::begin).
    pub fn run<R: Termination + 'static>(&'static self, body: fn() -> R) {
        harness::conclude(&self.suite, 0, &|entry, timeout| {
            let server =
                Server::acquire(entry.requirements.unwrap_or_default(), self.declared_server)?;
            let verdict =
                self.supervise(entry, &server, timeout, Box::new(move || body().report()));
            let idle_fail_points =
                if verdict.is_ok() { server.idle_fail_points() } else { Vec::new() };
            server.release(verdict).map(|()| spec_core::one_line(&idle_fail_points.join(", ")))
        });
    }

    /// The argument of the user's function.
    pub fn begin(&'static self) -> &'static Deployment {
        self.has_begun.store(true, Ordering::SeqCst);
        self.deployment.get().expect("the body is called only by `run`")
    }

    /// Called when the binary starts, if the test may be ignored. It does what `suite_is_current`
    /// does for a suite: it tells the conformance report, and fails if a server goes unused.
    pub fn at_start(&self) {
        harness::offer_choice(&self.suite);
        let entry = self.suite.entry(0);
        if entry.ignored.is_none() && !self.suite.all_ignored {
            return;
        }
        let (arguments, name) = (LibtestArguments::of_this_process(), self.suite.test_name(&entry));
        if arguments.selects(&name) {
            harness::record_ignored(&self.suite);
        }
        let would_have_run = !self.suite.all_ignored && !arguments.takes_ignored;
        let problem = undeclared::problem(self.declared_server).filter(|_| would_have_run);
        let Some(problem) = problem else { return };
        // Nextest starts no process for an ignored test, so it is shown a further test to run.
        let stand_in = format!("{name}::{STALENESS_TEST}");
        if arguments.only_lists {
            if env::var_os("NEXTEST").is_some() {
                let _ = writeln!(io::stdout(), "{stand_in}: test");
            }
        } else if arguments.selects(&name) || arguments.names_exactly(&stand_in) {
            let _ = writeln!(io::stderr(), "error: `{name}` cannot run. {problem}");
            process::exit(TESTS_FAILED);
        }
    }

    /// Runs `body` as a case is run. If it has to be left running, no other test gets the server.
    fn supervise(
        &'static self,
        entry: &Entry<'static>,
        server: &Server,
        timeout: Duration,
        body: Box<dyn FnOnce() -> ExitCode + Send>,
    ) -> Checked {
        let deployment = Deployment::new(server.clone())?;
        let deployment = self.deployment.get_or_init(|| deployment);
        let scope = Scope::new(timeout);
        let own_scope = scope.clone();
        let run = move || match panic::catch_unwind(panic::AssertUnwindSafe(body)) {
            Ok(code) if code == ExitCode::SUCCESS => Ok(()),
            Ok(_) => Err(Failure::new(Kind::Error, "the test returned an error")),
            Err(payload) => {
                self.was_cut_short.store(own_scope.check_running().is_err(), Ordering::SeqCst);
                Err(Failure::of_panic(payload))
            }
        };
        let name = self.suite.test_name(entry);
        let test = TestPath { crate_name: self.suite.crate_and_path().0, name: name.clone() };
        let (verdict, left_behind) = scope.supervise_test(test, Box::new(run), server);
        if !left_behind.is_empty() || self.was_cut_short.load(Ordering::SeqCst) {
            let fence = server.fence(&name)?;
            thread::spawn(move || {
                left_behind.into_iter().for_each(|thread| drop(thread.join()));
                if self.was_cut_short.load(Ordering::SeqCst) {
                    mem::forget(fence);
                }
            });
        }
        match deployment.take_failure() {
            Some(failure) => Err(failure),
            None if verdict.is_ok() && !self.has_begun.load(Ordering::SeqCst) => {
                Err(Failure::inconclusive("one of the function's attributes did not run it"))
            }
            None => verdict,
        }
    }
}
