//! A pool's state, and the changes to it that never wait.

use std::collections::{HashMap, VecDeque};
use std::net::{Shutdown, TcpStream};
use std::time::Instant;

use super::{CloseReason, Connection, ConnectionInfo, Event, PoolError, PoolOptions, PoolStats};

type Observer = Box<dyn Fn(Event<'_>, &PoolStats) + Send>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Status {
    Paused,
    Ready,
    Closed,
}

/// A check-out that waits in line.
pub(super) struct Waiter {
    pub(super) ticket: u64,
    pub(super) since: Instant,
}

pub(super) struct State {
    pub(super) address: String,
    pub(super) options: PoolOptions,
    observer: Observer,
    pub(super) status: Status,
    pub(super) generation: u64,
    /// Connections of generations before this one have been cut off.
    pub(super) interrupted_before: u64,
    next_connection_id: u64,
    pub(super) total: usize,
    pub(super) pending: usize,
    /// The most recently used is last, and is handed out first.
    pub(super) available: Vec<Connection>,
    /// A second handle to each socket, by connection id, to cut it off with.
    pub(super) sockets: HashMap<u64, TcpStream>,
    pub(super) next_ticket: u64,
    pub(super) queue: VecDeque<Waiter>,
    /// Waiters that were turned away, until they wake and learn why.
    pub(super) refused: HashMap<u64, PoolError>,
    /// Whether the background thread should run without waiting out its interval.
    pub(super) run_due: bool,
}

impl State {
    pub(super) fn new(address: &str, options: PoolOptions, observer: Observer) -> Self {
        let state = Self {
            address: address.to_owned(),
            next_connection_id: options.first_connection_id,
            options,
            observer,
            status: Status::Paused,
            generation: 0,
            interrupted_before: 0,
            total: 0,
            pending: 0,
            available: Vec::new(),
            sockets: HashMap::new(),
            next_ticket: 0,
            queue: VecDeque::new(),
            refused: HashMap::new(),
            run_due: false,
        };
        state.publish(Event::PoolCreated(&state.options));
        state
    }

    pub(super) fn stats(&self) -> PoolStats {
        let Self { generation, total, .. } = *self;
        PoolStats {
            id: self.options.id,
            address: self.address.clone(),
            generation,
            total,
            available: self.available.len(),
        }
    }

    pub(super) fn publish(&self, event: Event<'_>) {
        (self.observer)(event, &self.stats());
    }

    pub(super) fn ready(&mut self) {
        if self.status == Status::Paused {
            (self.status, self.run_due) = (Status::Ready, true);
            self.publish(Event::PoolReady);
        }
    }

    pub(super) fn clear(&mut self, interrupt_in_use: bool) {
        if self.status == Status::Ready {
            self.status = Status::Paused;
            self.next_generation(interrupt_in_use);
            self.refuse_waiters(|_| Some(PoolError::Paused));
        } else {
            self.generation += 1;
        }
        if interrupt_in_use {
            self.interrupt();
        }
    }

    pub(super) fn next_generation(&mut self, interrupt_in_use: bool) {
        self.generation += 1;
        self.run_due = true;
        self.publish(Event::PoolCleared { interrupt_in_use });
    }

    fn interrupt(&mut self) {
        self.interrupted_before = self.generation;
        for socket in self.sockets.values() {
            // It fails only if the other end has hung up already.
            let _ = socket.shutdown(Shutdown::Both);
        }
    }

    pub(super) fn close(&mut self) {
        if self.status == Status::Closed {
            return;
        }
        self.status = Status::Closed;
        while !self.available.is_empty() {
            let connection = self.available.remove(0);
            self.destroy(connection.info, CloseReason::PoolClosed);
        }
        self.publish(Event::PoolClosed);
        self.refuse_waiters(|_| Some(PoolError::Closed));
        self.interrupt();
    }

    pub(super) fn check_in(
        &mut self,
        mut connection: Connection,
        fault: Option<CloseReason>,
    ) -> Result<(), PoolError> {
        if connection.pool_id != self.options.id {
            return Err(PoolError::ForeignConnection(connection.info.id));
        }
        // A waiter whose time is up must not get this connection just because it woke late.
        self.refuse_overdue_waiters();
        connection.idle_since = Instant::now();
        let info = connection.info;
        let fault = fault.or_else(|| self.perished(&connection));
        if fault.is_none() {
            self.available.push(connection);
        }
        self.publish(Event::CheckedIn(info));
        if let Some(reason) = fault {
            self.destroy(info, reason);
        }
        Ok(())
    }

    /// Why `connection` must not be used again, if it must not.
    pub(super) fn perished(&self, connection: &Connection) -> Option<CloseReason> {
        if self.status == Status::Closed {
            Some(CloseReason::PoolClosed)
        } else if connection.info.generation != self.generation {
            Some(CloseReason::Stale)
        } else {
            self.options
                .max_idle_time
                .filter(|limit| connection.idle_since.elapsed() > *limit)
                .map(|_| CloseReason::Idle)
        }
    }

    pub(super) fn may_create(&self) -> bool {
        self.pending < self.options.max_connecting
            && self.options.max_size.is_none_or(|max| self.total < max)
    }

    /// Counts a new connection as pending.
    pub(super) fn create(&mut self) -> ConnectionInfo {
        let info = ConnectionInfo { id: self.next_connection_id, generation: self.generation };
        self.next_connection_id += 1;
        self.total += 1;
        self.pending += 1;
        self.publish(Event::ConnectionCreated(info));
        info
    }

    pub(super) fn destroy(&mut self, info: ConnectionInfo, reason: CloseReason) {
        self.total -= 1;
        self.sockets.remove(&info.id);
        self.publish(Event::ConnectionClosed(info, reason));
    }

    pub(super) fn refuse_overdue_waiters(&mut self) {
        if let Some(timeout) = self.options.wait_queue_timeout {
            self.refuse_waiters(|waiter| {
                (waiter.since.elapsed() >= timeout).then_some(PoolError::WaitQueueTimeout)
            });
        }
    }

    fn refuse_waiters(&mut self, reason: impl Fn(&Waiter) -> Option<PoolError>) {
        for waiter in std::mem::take(&mut self.queue) {
            match reason(&waiter) {
                Some(error) => {
                    self.publish(Event::CheckOutFailed(&error, waiter.since.elapsed()));
                    self.refused.insert(waiter.ticket, error);
                }
                None => self.queue.push_back(waiter),
            }
        }
    }
}
