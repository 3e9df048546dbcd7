//! Why a pool refuses.

use std::{fmt, io};

/// An error from a pool.
#[derive(Debug)]
pub enum PoolError {
    /// The pool is closed.
    Closed,
    /// The pool is paused, or was cleared while the check-out waited.
    Paused,
    /// The check-out waited too long.
    WaitQueueTimeout,
    /// Too many check-outs are waiting already.
    WaitQueueFull,
    /// A new connection could not be established.
    Handshake(io::Error),
    /// The connection with this id belongs to another pool.
    ForeignConnection(u64),
}

impl fmt::Display for PoolError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Closed => "Attempted to check out a connection from closed connection pool",
            Self::Paused => "Attempted to check out a connection from a cleared connection pool",
            Self::WaitQueueTimeout => {
                "Timed out while checking out a connection from connection pool"
            }
            Self::WaitQueueFull => {
                "Attempted to check out a connection from connection pool while waitQueue was full"
            }
            Self::ForeignConnection(_) => {
                "Attempted to check in a connection created by a different pool"
            }
            Self::Handshake(cause) => {
                return write!(f, "Could not establish a connection: {cause}");
            }
        })
    }
}

impl std::error::Error for PoolError {}
