//! The events of server discovery and monitoring.

use serde_json::Value;

use super::event::Event;

/// The events of a topology.
///
/// Add the rest with the methods of [`Event`]. An event about a server has its `address`, and a heartbeat
/// has `awaited`. A change has a `previousDescription` and a `newDescription`. A server's
/// description has at least its `address` and `type`, and a topology's has its `topologyType` and
/// an array of `servers`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TopologyEventType {
    /// The topology was made.
    TopologyOpening,
    /// The topology's description changed.
    TopologyDescriptionChanged,
    /// The topology was closed.
    TopologyClosed,
    /// A server was added.
    ServerOpening,
    /// A server's description changed.
    ServerDescriptionChanged,
    /// A server was removed.
    ServerClosed,
    /// A check of a server began.
    HeartbeatStarted,
    /// A check of a server succeeded.
    HeartbeatSucceeded,
    /// A check of a server failed.
    HeartbeatFailed,
}

impl TopologyEventType {
    /// Every type but the heartbeats.
    pub(crate) const LIFECYCLE: [Self; 6] = [
        Self::TopologyOpening,
        Self::TopologyDescriptionChanged,
        Self::TopologyClosed,
        Self::ServerOpening,
        Self::ServerDescriptionChanged,
        Self::ServerClosed,
    ];

    /// An event of this type.
    pub fn event(self) -> Event {
        Event::new(self.name())
    }

    /// An event of this type, from the topology with this id.
    pub fn of(self, topology_id: impl Into<Value>) -> Event {
        self.event().set("topologyId", topology_id)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::TopologyOpening => "topology_opening_event",
            Self::TopologyDescriptionChanged => "topology_description_changed_event",
            Self::TopologyClosed => "topology_closed_event",
            Self::ServerOpening => "server_opening_event",
            Self::ServerDescriptionChanged => "server_description_changed_event",
            Self::ServerClosed => "server_closed_event",
            Self::HeartbeatStarted => "server_heartbeat_started_event",
            Self::HeartbeatSucceeded => "server_heartbeat_succeeded_event",
            Self::HeartbeatFailed => "server_heartbeat_failed_event",
        }
    }
}
