//! The driver's events of server discovery and monitoring.

use mongodb::ServerInfo;
use mongodb::event::sdam::{SdamEvent, TopologyDescription};
use serde_json::{Value, json};
use spec_runtime::Event;
use spec_runtime::unified::TopologyEventType as Type;

pub(crate) fn event(event: SdamEvent) -> Event {
    let heartbeat = |kind: Type, address: &dyn ToString, awaited: bool| {
        kind.event().address(&address.to_string()).awaited(awaited)
    };
    match event {
        SdamEvent::TopologyOpening(_) => Type::TopologyOpening.event(),
        SdamEvent::TopologyClosed(_) => Type::TopologyClosed.event(),
        SdamEvent::TopologyDescriptionChanged(e) => Type::TopologyDescriptionChanged
            .event()
            .previous_description(topology(&e.previous_description))
            .new_description(topology(&e.new_description)),
        SdamEvent::ServerOpening(e) => Type::ServerOpening.event().address(&e.address.to_string()),
        SdamEvent::ServerClosed(e) => Type::ServerClosed.event().address(&e.address.to_string()),
        SdamEvent::ServerDescriptionChanged(e) => Type::ServerDescriptionChanged
            .event()
            .previous_description(server(&e.previous_description))
            .new_description(server(&e.new_description)),
        SdamEvent::ServerHeartbeatStarted(e) => {
            heartbeat(Type::HeartbeatStarted, &e.server_address, e.awaited)
        }
        SdamEvent::ServerHeartbeatSucceeded(e) => {
            heartbeat(Type::HeartbeatSucceeded, &e.server_address, e.awaited)
        }
        SdamEvent::ServerHeartbeatFailed(e) => {
            heartbeat(Type::HeartbeatFailed, &e.server_address, e.awaited)
        }
        other => panic!("the adapter does not know the event {other:?}"),
    }
}

fn topology(description: &TopologyDescription) -> Value {
    json!({ "topologyType": description.topology_type(), "servers": description.servers().values().map(server).collect::<Value>() })
}

fn server(description: &ServerInfo<'_>) -> Value {
    json!({ "address": description.address().to_string(), "type": description.server_type() })
}
