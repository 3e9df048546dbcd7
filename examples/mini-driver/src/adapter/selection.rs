//! Server selection, for selection and max staleness fixtures.

use std::time::Duration;

use spec_runtime::Error;
use spec_runtime::selection::{self as spec, Request, SelectionDriver, ServerType, TopologyType};

use super::SpecDriver;
use crate::selection::{self, Deployment, Mode, ReadPreference, Role, Server, Tags, Topology};

impl SelectionDriver for SpecDriver {
    fn average_rtt(previous: Option<Duration>, sample: Duration) -> Result<Duration, Error> {
        Ok(selection::average_rtt(previous, sample))
    }

    fn suitable_servers(request: &Request) -> Result<Vec<String>, Error> {
        Ok(addresses(&suitable(&topology(request), request)?))
    }

    fn in_latency_window(request: &Request) -> Result<Vec<String>, Error> {
        Ok(addresses(&selection::in_latency_window(suitable(&topology(request), request)?)))
    }

    fn selector(request: &Request) -> Result<impl FnMut() -> Option<String>, Error> {
        let topology = topology(request);
        // A fixed seed makes a statistical case repeatable.
        let mut random = fastrand::Rng::with_seed(27017);
        Ok(move || {
            let window = selection::in_latency_window(suitable(&topology, request).ok()?);
            selection::choose(&window, &mut random).map(|server| server.address.clone())
        })
    }
}

fn suitable<'a>(topology: &'a Topology, request: &Request) -> Result<Vec<&'a Server>, Error> {
    let spec::ReadPreference { mode, tag_sets, max_staleness, .. } =
        request.read_preference.clone();
    let mode = match mode {
        spec::Mode::Primary => Mode::Primary,
        spec::Mode::PrimaryPreferred => Mode::PrimaryPreferred,
        spec::Mode::Secondary => Mode::Secondary,
        spec::Mode::SecondaryPreferred => Mode::SecondaryPreferred,
        spec::Mode::Nearest => Mode::Nearest,
    };
    let tag_sets = tag_sets.into_iter().map(Tags::from_iter).collect();
    let preference = if request.is_write {
        ReadPreference::default()
    } else {
        ReadPreference { mode, tag_sets, max_staleness }
    };
    topology.suitable(&preference, &request.deprioritized).map_err(Error::new)
}

fn addresses(servers: &[&Server]) -> Vec<String> {
    servers.iter().map(|server| server.address.clone()).collect()
}

fn topology(request: &Request) -> Topology {
    let deployment = match request.topology_type {
        TopologyType::Single | TopologyType::LoadBalanced => Deployment::Direct,
        TopologyType::ReplicaSetNoPrimary | TopologyType::ReplicaSetWithPrimary => {
            Deployment::ReplicaSet
        }
        TopologyType::Sharded => Deployment::Sharded,
        _ => Deployment::Unknown,
    };
    Topology {
        deployment,
        servers: request.servers.iter().map(server).collect(),
        heartbeat: request.heartbeat_frequency,
    }
}

fn server(server: &spec::Server) -> Server {
    Server {
        address: server.address.clone(),
        role: match server.server_type {
            ServerType::RsPrimary => Role::Primary,
            ServerType::RsSecondary => Role::Secondary,
            ServerType::Mongos => Role::Router,
            ServerType::Unknown | ServerType::PossiblePrimary => Role::Unknown,
            _ => Role::Other,
        },
        rtt: server.average_rtt.unwrap_or_default(),
        tags: server.tags.iter().cloned().collect(),
        last_update_ms: server.last_update_time_ms.unwrap_or_default(),
        last_write_ms: server.last_write_date_ms.unwrap_or_default(),
        operations: server.operation_count,
    }
}
