//! A connection pool that follows the CMAP specification.
//!
//! One mutex guards all of a pool's state, and events are published under it, so they appear in
//! the order in which things happened. It is let go only for a handshake.

mod background;
mod check_out;
mod error;
mod event;
mod options;
mod state;

use std::net::TcpStream;
use std::sync::{Arc, Condvar, Mutex, MutexGuard};
use std::thread::{self, JoinHandle};
use std::time::Instant;

pub use error::PoolError;
pub use event::{CloseReason, ConnectionInfo, Event, PoolStats};
pub use options::{PoolOptions, Transport};
use state::{State, Status};

/// A connection that a pool has handed out.
#[derive(Debug)]
pub struct Connection {
    info: ConnectionInfo,
    pool_id: u64,
    idle_since: Instant,
    stream: Option<TcpStream>,
}

impl Connection {
    /// Its id and generation.
    pub fn info(&self) -> ConnectionInfo {
        self.info
    }

    /// Its socket, unless the pool's transport is [`Transport::InMemory`].
    pub fn stream(&mut self) -> Option<&mut TcpStream> {
        self.stream.as_mut()
    }
}

/// The connections to one server. It starts paused, and closes when dropped.
pub struct Pool {
    shared: Arc<Shared>,
    background: Option<JoinHandle<()>>,
}

struct Shared {
    state: Mutex<State>,
    /// Signalled whenever a waiter or the background thread may have something to do.
    changed: Condvar,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("no thread panics while it holds the pool")
    }

    fn change<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let result = change(&mut self.lock());
        self.changed.notify_all();
        result
    }
}

impl Pool {
    /// A pool for `address`. `on_event` must not call back into it.
    pub fn new(
        address: &str,
        options: PoolOptions,
        on_event: impl Fn(Event, &PoolStats) + Send + 'static,
    ) -> Self {
        let interval = options.background_interval;
        let state = State::new(address, options, Box::new(on_event));
        let shared = Arc::new(Shared { state: Mutex::new(state), changed: Condvar::new() });
        let background = interval.map(|interval| {
            let shared = Arc::clone(&shared);
            let thread = thread::Builder::new().name("pool".to_owned());
            thread.spawn(move || shared.run_in_background(interval)).expect("a thread starts")
        });
        Self { shared, background }
    }

    /// The pool's identity and counts.
    pub fn stats(&self) -> PoolStats {
        self.shared.lock().stats()
    }

    /// Lets a paused pool hand out connections.
    pub fn ready(&self) {
        self.shared.change(State::ready);
    }

    /// Opens `min_size` connections now, rather than leaving that to the background thread.
    pub fn warm_up(&self) {
        drop(self.shared.populate(self.shared.lock()));
    }

    /// Takes a connection, waiting in line for one if need be.
    pub fn check_out(&self) -> Result<Connection, PoolError> {
        self.shared.check_out()
    }

    /// Returns a connection for reuse.
    pub fn check_in(&self, connection: Connection) -> Result<(), PoolError> {
        self.shared.change(|state| state.check_in(connection, None))
    }

    /// Returns a connection that must not be used again.
    pub fn discard(&self, connection: Connection) -> Result<(), PoolError> {
        self.shared.change(|state| state.check_in(connection, Some(CloseReason::Error)))
    }

    /// Makes every connection stale, pauses the pool and turns its waiters away.
    pub fn clear(&self, interrupt_in_use: bool) {
        self.shared.change(|state| state.clear(interrupt_in_use));
    }

    /// Makes every connection stale without pausing, as a pool behind a load balancer does.
    pub fn invalidate(&self) {
        self.shared.change(|state| state.next_generation(false));
    }

    /// Closes the available connections now, and the others as they are checked in.
    pub fn close(&self) {
        self.shared.change(State::close);
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        if thread::panicking() {
            return;
        }
        self.close();
        if let Some(Err(panic)) = self.background.take().map(JoinHandle::join) {
            std::panic::resume_unwind(panic);
        }
    }
}
