//! Waiting in line for a connection, and establishing a new one.

use std::io;
use std::net::TcpStream;
use std::sync::MutexGuard;
use std::time::{Duration, Instant};

use super::state::Waiter;
use super::{CloseReason, Connection, Event, PoolError, Shared, State, Status, Transport};
use crate::wire;

const HANDSHAKE_TIMEOUT: Duration = Duration::from_secs(30);

pub(super) type Locked<'a> = MutexGuard<'a, State>;

impl Shared {
    pub(super) fn check_out(&self) -> Result<Connection, PoolError> {
        let since = Instant::now();
        let mut state = self.lock();
        state.publish(Event::CheckOutStarted);
        let outcome = match state.enqueue(since) {
            Err(error) => Err(error),
            Ok(ticket) => {
                // Whoever turns a waiter away publishes that, so there is nothing more to say.
                let (locked, reused) = self.wait_for_turn(state, ticket, since)?;
                let outcome;
                (state, outcome) = match reused {
                    Some(connection) => (locked, Ok(connection)),
                    None => self.establish(locked),
                };
                outcome
            }
        };
        state.publish(match &outcome {
            Ok(connection) => Event::CheckedOut(connection.info, since.elapsed()),
            Err(error) => Event::CheckOutFailed(error, since.elapsed()),
        });
        outcome
    }

    /// Waits to be first in line with either a connection to reuse, or room for a new one.
    fn wait_for_turn<'a>(
        &'a self,
        mut state: Locked<'a>,
        ticket: u64,
        since: Instant,
    ) -> Result<(Locked<'a>, Option<Connection>), PoolError> {
        loop {
            if state.queue.front().is_some_and(|first| first.ticket == ticket) {
                let reused = state.take_available();
                if reused.is_some() || state.may_create() {
                    state.queue.pop_front();
                    self.changed.notify_all();
                    return Ok((state, reused));
                }
            }
            let time_left = state
                .options
                .wait_queue_timeout
                .map_or(Duration::MAX, |timeout| timeout.saturating_sub(since.elapsed()));
            if time_left.is_zero() {
                state.refuse_overdue_waiters();
                self.changed.notify_all();
            }
            if let Some(error) = state.refused.remove(&ticket) {
                return Err(error);
            }
            state = self
                .changed
                .wait_timeout(state, time_left)
                .expect("no thread panics while it holds the pool")
                .0;
        }
    }

    /// Creates a connection and shakes hands, letting go of the lock meanwhile.
    pub(super) fn establish<'a>(
        &'a self,
        mut state: Locked<'a>,
    ) -> (Locked<'a>, Result<Connection, PoolError>) {
        let (info, since) = (state.create(), Instant::now());
        let mut stream = Ok(None);
        if state.options.transport == Transport::Tcp {
            let (address, app_name) = (state.address.clone(), state.options.app_name.clone());
            drop(state);
            stream = TcpStream::connect(address).and_then(|mut stream| {
                stream.set_read_timeout(Some(HANDSHAKE_TIMEOUT))?;
                self.lock().make_interruptible(info, &stream)?;
                wire::handshake(&mut stream, app_name.as_deref()).map(|()| Some(stream))
            });
            state = self.lock();
        }
        state.pending -= 1;
        self.changed.notify_all();
        let outcome = match stream {
            Ok(stream) => {
                state.publish(Event::ConnectionReady(info, since.elapsed()));
                Ok(Connection {
                    info,
                    pool_id: state.options.id,
                    idle_since: Instant::now(),
                    stream,
                })
            }
            Err(cause) => {
                // The server is in doubt, unless this is old news from before the last clear.
                if info.generation == state.generation {
                    state.clear(false);
                }
                state.destroy(info, CloseReason::Error);
                Err(PoolError::Handshake(cause))
            }
        };
        (state, outcome)
    }
}

impl State {
    /// Takes a place in line, and gives its ticket.
    fn enqueue(&mut self, since: Instant) -> Result<u64, PoolError> {
        let must_wait = !self.queue.is_empty() || (self.available.is_empty() && !self.may_create());
        match self.status {
            Status::Closed => return Err(PoolError::Closed),
            Status::Paused => return Err(PoolError::Paused),
            Status::Ready
                if must_wait
                    && self
                        .options
                        .wait_queue_size
                        .is_some_and(|size| self.queue.len() >= size) =>
            {
                return Err(PoolError::WaitQueueFull);
            }
            Status::Ready => {}
        }
        self.next_ticket += 1;
        self.queue.push_back(Waiter { ticket: self.next_ticket, since });
        self.publish(Event::QueueEntered);
        Ok(self.next_ticket)
    }

    /// The most recently used connection that is still good. Perished ones on the way are closed.
    fn take_available(&mut self) -> Option<Connection> {
        loop {
            let connection = self.available.pop()?;
            match self.perished(&connection) {
                Some(reason) => self.destroy(connection.info, reason),
                None => return Some(connection),
            }
        }
    }

    fn make_interruptible(
        &mut self,
        info: super::ConnectionInfo,
        stream: &TcpStream,
    ) -> io::Result<()> {
        if info.generation < self.interrupted_before || self.status == Status::Closed {
            return Err(io::ErrorKind::Interrupted.into());
        }
        self.sockets.insert(info.id, stream.try_clone()?);
        Ok(())
    }
}
