//! What a pool tells its observer.

use std::time::Duration;

use super::{PoolError, PoolOptions};

/// Something that happened in a pool. Durations run from the start of the check-out or handshake.
#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    /// The pool was created.
    PoolCreated(&'a PoolOptions),
    /// The pool became ready.
    PoolReady,
    /// A new generation began.
    PoolCleared {
        /// Whether connections in use were cut off.
        interrupt_in_use: bool,
    },
    /// The pool was closed.
    PoolClosed,
    /// A connection was created, and its handshake is next.
    ConnectionCreated(ConnectionInfo),
    /// A connection finished its handshake.
    ConnectionReady(ConnectionInfo, Duration),
    /// A connection was closed.
    ConnectionClosed(ConnectionInfo, CloseReason),
    /// A check-out began.
    CheckOutStarted,
    /// A check-out took its place in line.
    QueueEntered,
    /// A check-out failed.
    CheckOutFailed(&'a PoolError, Duration),
    /// A connection was checked out.
    CheckedOut(ConnectionInfo, Duration),
    /// A connection was checked in.
    CheckedIn(ConnectionInfo),
}

/// Why a connection was closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CloseReason {
    /// It is from an earlier generation.
    Stale,
    /// It lay unused for too long.
    Idle,
    /// It failed.
    Error,
    /// Its pool is closed.
    PoolClosed,
}

/// What identifies a connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ConnectionInfo {
    /// Its number within its pool.
    pub id: u64,
    /// The pool's generation when it was created.
    pub generation: u64,
}

/// A pool at one moment.
#[derive(Clone, Debug)]
pub struct PoolStats {
    /// The pool's id.
    pub id: u64,
    /// Its server.
    pub address: String,
    /// How many times it has been cleared.
    pub generation: u64,
    /// Its connections: pending, available and in use.
    pub total: usize,
    /// Those that are available.
    pub available: usize,
}
