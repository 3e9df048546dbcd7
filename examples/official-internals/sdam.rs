//! A test module inside the `mongodb` crate, for its private topology.

use std::io;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use spec_runtime::sdam::{ApplicationError, Cause, SdamDriver, Stage, TopologyEventType};
use spec_runtime::{Error, Event, Events, block_on, spec_tests};

use super::{HandshakePhase, Topology};
use crate::bson::{self, Bson};
use crate::cmap::PoolGeneration;
use crate::cmap::conn::ConnectionGeneration;
use crate::error::{Error as DriverError, ErrorKind};
use crate::event::EventHandler;
use crate::event::sdam::SdamEvent;
use crate::hello::HelloReply;
use crate::options::{ClientOptions, ServerAddress};
use crate::sdam::{ServerDescription, TopologyDescription};

#[spec_tests(
    "server-discovery-and-monitoring/**/*.yml",
    root = "${SPEC_UPSTREAM}",
    exclude("unified"),
    known = "known.yml"
)]
mod sdam {
    type Driver = super::Adapter;
}

#[spec_tests("sdam/*.yml", root = "${SPEC_OWN_FILES}")]
mod own_sdam {
    type Driver = super::Adapter;
}

pub(crate) struct Adapter;

impl SdamDriver for Adapter {
    type Topology = Topology;

    fn create(uri: &str, events: Events) -> Result<Topology, Error> {
        block_on(async {
            let mut options = ClientOptions::parse(uri).await.map_err(Error::new)?;
            options.test_options_mut().disable_monitoring_threads = true;
            let record = move |own| event(own).into_iter().for_each(|event| events.record(event));
            options.sdam_event_handler = Some(EventHandler::callback(record));
            let topology = Topology::new(options).map_err(Error::new)?;
            topology.watcher().clone().wait_until_initialized().await;
            Ok(topology)
        })
    }

    fn hello(topology: &mut Topology, address: &str, response: &Value) -> Result<(), Error> {
        // Every real server sends these, and the driver needs them.
        let mut whole = json!({ "maxBsonObjectSize": 16 << 20, "maxMessageSizeBytes": 48_000_000 });
        let mut failed = json!({ "code": 0, "errmsg": "" });
        for (key, value) in response.as_object().into_iter().flatten() {
            // Some fixtures write `1.0` where a server sends an integer.
            let integer = value.as_f64().filter(|number| value.is_f64() && number.fract() == 0.0);
            let value = integer.map_or_else(|| value.clone(), |number| (number as i64).into());
            (whole[key], failed[key]) = (value.clone(), value);
        }
        if response["ok"].as_f64() != Some(1.0) {
            return check_failed(topology, address, ErrorKind::Command(parse(&failed)?).into());
        }
        let address = ServerAddress::parse(address).map_err(Error::new)?;
        let reply = HelloReply {
            server_address: address.clone(),
            command_response: parse(&whole)?,
            raw_command_response: Default::default(),
            cluster_time: None,
        };
        let description = ServerDescription::new_from_hello_reply(address, reply, Duration::ZERO);
        block_on(topology.updater().update(description));
        Ok(())
    }

    fn network_error(topology: &mut Topology, address: &str) -> Result<(), Error> {
        check_failed(topology, address, io::ErrorKind::ConnectionReset.into())
    }

    fn application_error(topology: &mut Topology, error: &ApplicationError) -> Result<(), Error> {
        let address = ServerAddress::parse(&error.address).map_err(Error::new)?;
        let current = || pool_generation(topology, &address);
        let generation = error
            .generation
            .or_else(current)
            .ok_or_else(|| Error::unsupported("an error from no pool"))?;
        let own: DriverError = match &error.cause {
            Cause::Command(reply) if reply["ok"] == 0 => ErrorKind::Command(parse(reply)?).into(),
            Cause::Command(reply) => ErrorKind::InsertMany(parse(reply)?).into(),
            Cause::Network => io::ErrorKind::ConnectionReset.into(),
            Cause::Timeout => io::ErrorKind::TimedOut.into(),
            other => return Err(Error::unsupported(format!("{other:?}"))),
        };
        let (own, phase) = match error.stage {
            // The driver's handshake labels its errors in this way before the topology sees them.
            Stage::BeforeHandshake => (
                own.with_backpressure_labels(),
                HandshakePhase::PreHello { generation: PoolGeneration::Normal(generation) },
            ),
            Stage::AfterHandshake => {
                let (generation, max_wire_version) =
                    (ConnectionGeneration::Normal(generation), error.max_wire_version);
                (own, HandshakePhase::AfterCompletion { generation, max_wire_version })
            }
        };
        block_on(topology.updater().handle_application_error(address, own, phase));
        Ok(())
    }

    fn describe(topology: &Topology) -> Result<Value, Error> {
        Ok(describe_topology(&topology.watcher().description(), Some(topology)))
    }
}

fn check_failed(topology: &Topology, address: &str, error: DriverError) -> Result<(), Error> {
    let address = ServerAddress::parse(address).map_err(Error::new)?;
    block_on(topology.updater().handle_monitor_error(address, error));
    Ok(())
}

fn parse<T: DeserializeOwned>(value: &Value) -> Result<T, Error> {
    let value = Bson::try_from(value.clone()).map_err(Error::unsupported)?;
    bson::deserialize_from_bson(value).map_err(Error::new)
}

fn pool_generation(topology: &Topology, address: &ServerAddress) -> Option<u32> {
    topology.watcher().servers().get(address)?.pool.generation().as_normal()
}

/// The driver's own `Display` leaves the brackets off an IPv6 address.
fn host_and_port(address: &ServerAddress) -> String {
    match address {
        ServerAddress::Tcp { host, port } if host.contains(':') => {
            format!("[{host}]:{}", port.unwrap_or(27017))
        }
        other => other.to_string(),
    }
}

fn describe_topology(own: &TopologyDescription, pools: Option<&Topology>) -> Value {
    let mut servers: Vec<_> =
        own.servers.values().map(|server| describe_server(server, pools)).collect();
    servers.sort_by_key(|server| server["address"].to_string());
    json!({
        "topologyType": own.topology_type,
        "setName": own.set_name,
        "logicalSessionTimeoutMinutes": own.logical_session_timeout.map(|time| time.as_secs() / 60),
        "maxSetVersion": own.max_set_version,
        "maxElectionId": own.max_election_id,
        "compatible": own.compatibility_error.is_none(),
        "servers": servers,
    })
}

fn describe_server(own: &ServerDescription, pools: Option<&Topology>) -> Value {
    let hello =
        own.reply.as_ref().ok().and_then(Option::as_ref).map(|reply| &reply.command_response);
    let generation = pools.and_then(|topology| pool_generation(topology, &own.address));
    json!({
        "address": host_and_port(&own.address),
        "type": own.server_type,
        "error": own.reply.as_ref().err().map(|error| error.kind.to_string()),
        "setName": own.set_name().ok(),
        "setVersion": own.set_version().ok(),
        "electionId": own.election_id().ok(),
        "logicalSessionTimeoutMinutes": own.logical_session_timeout().ok().flatten().map(|time| time.as_secs() / 60),
        "minWireVersion": own.min_wire_version().ok(),
        "maxWireVersion": own.max_wire_version().ok(),
        "topologyVersion": own.topology_version(),
        "pool": generation.map(|generation| json!({ "generation": generation })),
        "primary": hello.and_then(|hello| hello.primary.as_ref()),
        "hosts": hello.and_then(|hello| hello.hosts.clone()).unwrap_or_default(),
        "passives": hello.and_then(|hello| hello.passives.clone()).unwrap_or_default(),
        "arbiters": hello.and_then(|hello| hello.arbiters.clone()).unwrap_or_default(),
    })
}

/// Heartbeats are no part of this format.
fn event(own: SdamEvent) -> Option<Event> {
    let about = |kind: TopologyEventType, id: bson::oid::ObjectId, address: &ServerAddress| {
        kind.of(id.to_hex()).with("address", host_and_port(address))
    };
    Some(match own {
        SdamEvent::TopologyOpening(own) => {
            TopologyEventType::TopologyOpening.of(own.topology_id.to_hex())
        }
        SdamEvent::TopologyClosed(own) => {
            TopologyEventType::TopologyClosed.of(own.topology_id.to_hex())
        }
        SdamEvent::TopologyDescriptionChanged(own) => TopologyEventType::TopologyDescriptionChanged
            .of(own.topology_id.to_hex())
            .with(
                "previousDescription",
                describe_topology(&own.previous_description.description, None),
            )
            .with("newDescription", describe_topology(&own.new_description.description, None)),
        SdamEvent::ServerOpening(own) => {
            about(TopologyEventType::ServerOpening, own.topology_id, &own.address)
        }
        SdamEvent::ServerClosed(own) => {
            about(TopologyEventType::ServerClosed, own.topology_id, &own.address)
        }
        SdamEvent::ServerDescriptionChanged(own) => {
            about(TopologyEventType::ServerDescriptionChanged, own.topology_id, &own.address)
                .with(
                    "previousDescription",
                    describe_server(&own.previous_description.description, None),
                )
                .with("newDescription", describe_server(&own.new_description.description, None))
        }
        _ => return None,
    })
}
