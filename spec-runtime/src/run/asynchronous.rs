//! Tokio runtimes, for async drivers.

use std::sync::LazyLock;

use tokio::runtime::{Builder, Handle, Runtime};

use super::Scope;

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

impl CaseRuntime {
    pub(super) fn start(scope: &Scope) -> Self {
        // A weak handle, since the scope holds the runtime's.
        let owner = std::sync::Arc::downgrade(&scope.0);
        let own_thread =
            move || owner.upgrade().into_iter().for_each(|shared| Scope(shared).own_this_thread());
        let runtime =
            build(Builder::new_multi_thread().worker_threads(2).on_thread_start(own_thread));
        scope.0.runtime.get_or_init(|| runtime.handle().clone());
        Self(Some(runtime))
    }
}

impl Drop for CaseRuntime {
    fn drop(&mut self) {
        if let Some(runtime) = self.0.take() {
            runtime.shutdown_background();
        }
    }
}
