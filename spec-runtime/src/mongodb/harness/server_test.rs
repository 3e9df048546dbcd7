//! Runs a hand-written test, which holds a server as a case does.

use std::panic;
use std::process::{ExitCode, Termination};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use spec_core::protocol::outcomes;
use spec_core::table::Entry;

use super::deployment::Deployment;
use crate::harness::{self, Suite};
use crate::mongodb::fixture::{Checked, Failure};
use crate::mongodb::run::{LibtestArguments, Surroundings};
use crate::mongodb::server::Server;
use crate::threads::{self, Watched};

/// All that `#[server_test]` knew, and the deployment once the test has one.
pub struct ServerTest {
    suite: Suite,
    /// `SPEC_SERVER` at build time.
    declared_server: Option<&'static str>,
    deployment: OnceLock<Deployment>,
    has_begun: AtomicBool,
}

impl ServerTest {
    /// A test that has not run.
    pub const fn new(suite: Suite, declared_server: Option<&'static str>) -> Self {
        Self {
            suite,
            declared_server,
            deployment: OnceLock::new(),
            has_begun: AtomicBool::new(false),
        }
    }

    /// Runs the test. `body` gets its argument from [`begin`](Self::begin).
    pub fn run<R: Termination + 'static>(&'static self, body: fn() -> R) {
        let entry = self.suite.table.entry(0);
        harness::conclude(&self.suite, &entry, &|timeout| {
            let server =
                Server::acquire(entry.requirements.unwrap_or_default(), self.declared_server)?;
            let verdict =
                self.supervise(&entry, &server, timeout, Box::new(move || body().report()));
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

    /// Notes for the conformance report that the test is ignored, unless a filter leaves it out.
    pub fn report_ignored(&self) {
        if outcomes::are_wanted()
            && LibtestArguments::of_this_process()
                .selects(&self.suite.test_name(&self.suite.table.entry(0)))
        {
            harness::record_ignored(&self.suite);
        }
    }

    /// Runs `body` on a thread of its own, so that it can be given up on when its time runs out.
    fn supervise(
        &self,
        entry: &Entry<'static>,
        server: &Server,
        timeout: Duration,
        body: Box<dyn FnOnce() -> ExitCode + Send>,
    ) -> Checked {
        let deployment = Deployment::new(server.clone())?;
        let deployment = self.deployment.get_or_init(|| deployment);
        let (ended, start) = (Arc::new(Watched::<Option<Checked>>::default()), Instant::now());
        let end = |ended: &Watched<Option<Checked>>, verdict| {
            ended.update(|first| _ = first.get_or_insert(verdict))
        };
        let own = Arc::clone(&ended);
        let run = move || {
            end(
                &own,
                match panic::catch_unwind(panic::AssertUnwindSafe(body)) {
                    Ok(code) if code == ExitCode::SUCCESS => Ok(()),
                    Ok(_) => Err(Failure::new("the test returned an error")),
                    Err(payload) => Err(Failure::of_panic(payload)),
                },
            );
        };
        threads::spawn(self.suite.test_name(entry), Box::new(run));
        let watch = || server.check().unwrap_or_else(|lost| end(&ended, Err(lost)));
        ended.supervise(Option::is_some, || timeout.saturating_sub(start.elapsed()), watch);
        let verdict = ended.lock().take().unwrap_or_else(|| Err(Failure::timeout(timeout)));
        match deployment.take_failure() {
            Some(failure) => Err(failure),
            None if verdict.is_ok() && !self.has_begun.load(Ordering::SeqCst) => {
                Err(Failure::inconclusive("one of the function's attributes did not run it"))
            }
            None => verdict,
        }
    }
}

/// Reports the ignored [`ServerTest`] in the static `$test` when the test binary starts. A suite has
/// `suite_is_current` for that, but nothing of a lone test runs if it is ignored.
///
/// The `ctor` crate does the same, but its output does not compile under `#![forbid(unsafe_code)]`.
#[doc(hidden)]
#[macro_export]
macro_rules! __spec_report_ignored {
    ($test:ident) => {
        #[used]
        #[cfg_attr(all(unix, not(target_vendor = "apple")), unsafe(link_section = ".init_array"))]
        #[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
        #[cfg_attr(windows, unsafe(link_section = ".CRT$XCU"))]
        static __SPEC_AT_START: extern "C" fn() = {
            extern "C" fn report() {
                $test.report_ignored();
            }
            report
        };
    };
}
