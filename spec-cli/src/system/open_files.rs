//! The limit on open files. Servers need far more than macOS's usual 256, or Linux's 1,024.
//!
//! A child inherits the soft limit, so this process raises its own. That also serves its load
//! balancers. It goes back to the user's limit for as long as it takes to start the tests.

#[cfg(unix)]
pub(crate) use unix::{with_most, with_users_limit};

#[cfg(unix)]
mod unix {
    use std::sync::{LazyLock, Mutex, MutexGuard, Once, PoisonError};

    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

    /// What MongoDB's manual asks for, and then the most that some versions of macOS grant.
    const WANTED: [u64; 2] = [64_000, 10_240];
    /// With fewer, a `mongod` runs out during a long suite.
    const ENOUGH: u64 = 2048;

    /// The limit that this process started with. Whoever holds it may change the limit.
    fn users_limit() -> MutexGuard<'static, Rlimit> {
        static LIMIT: LazyLock<Mutex<Rlimit>> =
            LazyLock::new(|| Mutex::new(getrlimit(Resource::Nofile)));
        LIMIT.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Raises the soft limit for good, and calls `start_server`.
    pub(crate) fn with_most<T>(start_server: impl FnOnce() -> T) -> T {
        static RAISE: Once = Once::new();
        let users = users_limit();
        RAISE.call_once(|| raise(*users));
        start_server()
    }

    /// A limit of `None` is no limit.
    fn raise(Rlimit { current, maximum }: Rlimit) {
        let Some(current) = current else { return };
        let wanted = WANTED.map(|wanted| wanted.min(maximum.unwrap_or(wanted)).max(current));
        let is_granted = |soft: &u64| {
            setrlimit(Resource::Nofile, Rlimit { current: Some(*soft), maximum }).is_ok()
        };
        let granted = wanted.into_iter().find(is_granted).unwrap_or(current);
        if granted < ENOUGH {
            eprintln!(
                "warning: a server may open only {granted} files, and aborts if it needs more; \
                 raise the hard limit, which `ulimit -Hn` shows, to at least {ENOUGH}"
            );
        }
    }

    /// Calls `start` under the user's own limit, so that the code under test meets that limit.
    pub(crate) fn with_users_limit<T>(start: impl FnOnce() -> T) -> T {
        let (users, raised) = (users_limit(), getrlimit(Resource::Nofile));
        // The system has granted both limits before.
        let _ = setrlimit(Resource::Nofile, *users);
        let started = start();
        let _ = setrlimit(Resource::Nofile, raised);
        started
    }
}

#[cfg(not(unix))]
pub(crate) use {unlimited as with_most, unlimited as with_users_limit};

#[cfg(not(unix))]
pub(crate) fn unlimited<T>(start: impl FnOnce() -> T) -> T {
    start()
}
