//! The events of a connection pool, which several formats observe.

use std::fmt;

use super::event::Event;

/// The kinds of event that a pool publishes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EventType {
    /// The pool was created. It has `options`.
    PoolCreated,
    /// The pool became ready.
    PoolReady,
    /// The pool was cleared. It has `interruptInUseConnections`.
    PoolCleared,
    /// The pool was closed.
    PoolClosed,
    /// A connection was created. It has a `connectionId`.
    ConnectionCreated,
    /// A connection was established. It has a `connectionId` and a `duration`.
    ConnectionReady,
    /// A connection was closed. It has a `connectionId` and a `reason`.
    ConnectionClosed,
    /// A check-out began.
    CheckOutStarted,
    /// A check-out failed. It has a `reason` and a `duration`.
    CheckOutFailed,
    /// A connection was checked out. It has a `connectionId` and a `duration`.
    CheckedOut,
    /// A connection was checked in. It has a `connectionId`.
    CheckedIn,
}

impl EventType {
    /// Each type, by the name that CMAP fixtures give it.
    pub(crate) const NAMES: [(&str, Self); 11] = [
        ("ConnectionPoolCreated", Self::PoolCreated),
        ("ConnectionPoolReady", Self::PoolReady),
        ("ConnectionPoolCleared", Self::PoolCleared),
        ("ConnectionPoolClosed", Self::PoolClosed),
        ("ConnectionCreated", Self::ConnectionCreated),
        ("ConnectionReady", Self::ConnectionReady),
        ("ConnectionClosed", Self::ConnectionClosed),
        ("ConnectionCheckOutStarted", Self::CheckOutStarted),
        ("ConnectionCheckOutFailed", Self::CheckOutFailed),
        ("ConnectionCheckedOut", Self::CheckedOut),
        ("ConnectionCheckedIn", Self::CheckedIn),
    ];

    /// An event of this type from the pool for `address`.
    pub fn at(self, address: impl fmt::Display) -> Event {
        Event::new(self.name()).set("address", address.to_string())
    }

    /// Whether `event` is of this type.
    pub(crate) fn is(self, event: &Event) -> bool {
        event.name == self.name()
    }

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}
