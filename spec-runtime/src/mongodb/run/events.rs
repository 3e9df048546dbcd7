//! The handle through which a driver's events reach the log.

use std::fmt;
use std::sync::Arc;

use super::log::Visibility;
use super::panics;
use super::scope::Scope;
use crate::mongodb::driver::Event;

/// Where an adapter sends the driver's events, from any thread and in the order published.
#[derive(Clone)]
pub struct Events {
    scope: Scope,
    /// The client entity that they come from, in a format that has several.
    source: Option<&'static str>,
    classify: Arc<dyn Fn(&Event) -> Visibility + Send + Sync>,
}

impl Events {
    pub(crate) fn new(
        scope: &Scope,
        source: Option<&'static str>,
        classify: impl Fn(&Event) -> Visibility + Send + Sync + 'static,
    ) -> Self {
        Self { scope: scope.clone(), source, classify: Arc::new(classify) }
    }

    /// Adds `event` to the case's log. It never waits for the runner, so a lock may be held.
    pub fn record(&self, event: Event) {
        self.watch_this_thread();
        let visibility = (self.classify)(&event);
        self.scope.record(event, self.source, visibility);
    }

    /// Makes a panic on the current thread fail this case.
    ///
    /// The runner's threads, and any that records an event, are watched already. Call this at the
    /// start of a thread of the driver's own that could panic before its first event.
    pub fn watch_this_thread(&self) {
        panics::adopt_this_thread(&self.scope);
    }
}

impl fmt::Debug for Events {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Events").field("source", &self.source).finish_non_exhaustive()
    }
}
