//! Tokio runtimes, for async drivers.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use tokio::runtime::{Builder, Handle, Runtime};

const WORKERS: usize = 2;

/// Runs `future` to its end on the current case's tokio runtime.
///
/// Each case has a multi-threaded runtime of its own, and the runner's threads are inside its
/// context, so `tokio::spawn` works in any trait method and in `Drop`. A panic in a spawned task
/// fails the case, and tasks still running when it ends are cancelled.
///
/// Calls may nest, as they do when a driver's callback runs further operations.
pub fn block_on<F: IntoFuture>(future: F) -> F::Output {
    let handle = Handle::try_current().unwrap_or_else(|_| shared_runtime().handle().clone());
    tokio::task::block_in_place(|| handle.block_on(future.into_future()))
}

/// The runtime for work that must outlive any one case, such as switching a fail point off.
pub(crate) fn shared_runtime() -> &'static Runtime {
    static RUNTIME: LazyLock<Runtime> =
        LazyLock::new(|| build(Builder::new_multi_thread().worker_threads(1)));
    &RUNTIME
}

fn build(builder: &mut Builder) -> Runtime {
    builder.enable_all().thread_name("tokio").build().expect("a tokio runtime starts")
}

/// A case's runtime, which is shut down without waiting for its tasks.
pub(super) struct CaseRuntime(Option<Runtime>);

/// The handle through which a case's threads use its tokio runtime.
pub(super) struct Tasks {
    pub(super) handle: Handle,
    busy_workers: Arc<AtomicUsize>,
}

impl CaseRuntime {
    pub(super) fn start(
        stack_bytes: usize,
        on_thread_start: impl Fn() + Send + Sync + 'static,
    ) -> (Self, Tasks) {
        let busy_workers = Arc::new(AtomicUsize::new(WORKERS));
        let (parking, waking) = (Arc::clone(&busy_workers), Arc::clone(&busy_workers));
        let runtime = build(
            Builder::new_multi_thread()
                .worker_threads(WORKERS)
                .thread_stack_size(stack_bytes)
                .on_thread_start(on_thread_start)
                .on_thread_park(move || _ = parking.fetch_sub(1, Ordering::SeqCst))
                .on_thread_unpark(move || _ = waking.fetch_add(1, Ordering::SeqCst)),
        );
        let tasks = Tasks { handle: runtime.handle().clone(), busy_workers };
        (Self(Some(runtime)), tasks)
    }
}

impl Drop for CaseRuntime {
    fn drop(&mut self) {
        if let Some(runtime) = self.0.take() {
            runtime.shutdown_background();
        }
    }
}

impl Tasks {
    /// Waits, for at most `limit`, until every task has gone as far as it can without a timer or
    /// the network.
    pub(super) fn wait_until_idle(&self, limit: std::time::Duration) {
        let start = std::time::Instant::now();
        // Once this has run, a worker has taken each task that was queued before it.
        let last = self.handle.spawn(async {});
        while !(last.is_finished() && self.busy_workers.load(Ordering::SeqCst) == 0)
            && start.elapsed() < limit
        {
            std::thread::sleep(std::time::Duration::from_micros(20));
        }
    }
}
