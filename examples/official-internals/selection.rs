//! A test module inside the `mongodb` crate, for its private server selection.

use std::collections::{HashMap, HashSet};
use std::time::Duration;

use spec_runtime::selection::{self as spec, Mode, Request, SelectionDriver};
use spec_runtime::{Error, spec_tests};

use super::monitor::RttInfo;
use super::server_selection::attempt_to_select_server;
use super::{Server, ServerDescription, ServerType, TopologyDescription, TopologyType};
use crate::bson::DateTime;
use crate::hello::{HelloCommandResponse, HelloReply, LastWrite};
use crate::options::{ReadPreference, SelectionCriteria, ServerAddress};

#[spec_tests("{server-selection,max-staleness}/**/*.yml", root = "${SPEC_UPSTREAM}")]
mod selection {
    type Driver = super::Adapter;
}

struct Adapter;

impl SelectionDriver for Adapter {
    fn average_rtt(previous: Option<Duration>, sample: Duration) -> Result<Duration, Error> {
        let mut rtt = RttInfo { average: previous };
        rtt.add_sample(sample);
        rtt.average.ok_or_else(|| Error::new("a sample gave no average"))
    }

    fn suitable_servers(request: &Request) -> Result<Vec<String>, Error> {
        filter(request, |_, _| {})
    }

    fn in_latency_window(request: &Request) -> Result<Vec<String>, Error> {
        filter(request, TopologyDescription::retain_servers_within_latency_window)
    }

    fn selector(request: &Request) -> Result<impl FnMut() -> Option<String>, Error> {
        let (topology, criteria, avoided) = convert(request)?;
        let mut servers = HashMap::new();
        for server in &request.servers {
            let mocked = Server::new_mocked(address(&server.address)?, server.operation_count);
            servers.insert(mocked.address.clone(), mocked.into());
        }
        Ok(move || {
            let selected = attempt_to_select_server(&criteria, &topology, &servers, Some(&avoided));
            Some(selected.ok()??.address.to_string())
        })
    }
}

type Narrow = fn(&TopologyDescription, &mut Vec<&ServerDescription>);

fn filter(request: &Request, narrow: Narrow) -> Result<Vec<String>, Error> {
    let (topology, criteria, avoided) = convert(request)?;
    // It is only here that the driver validates the criteria.
    attempt_to_select_server(&criteria, &topology, &HashMap::new(), None).map_err(Error::new)?;
    let mut servers = topology.filter_servers_by_selection_criteria(&criteria, Some(&avoided));
    narrow(&topology, &mut servers);
    Ok(servers.iter().map(|server| server.address.to_string()).collect())
}

type Converted = (TopologyDescription, SelectionCriteria, HashSet<ServerAddress>);

fn convert(request: &Request) -> Result<Converted, Error> {
    // The driver's names for these are the specification's, as the runner's are.
    let topology_type: TopologyType =
        serde_json::from_value(format!("{:?}", request.topology_type).into())
            .map_err(Error::unsupported)?;
    let topology = TopologyDescription {
        topology_type,
        heartbeat_freq: Some(request.heartbeat_frequency),
        servers: request.servers.iter().map(server).collect::<Result<_, _>>()?,
        ..TopologyDescription::default()
    };
    let preference = if request.is_write {
        ReadPreference::Primary
    } else {
        read_preference(&request.read_preference).map_err(Error::new)?
    };
    let avoided = request.deprioritized.iter().map(|text| address(text));
    Ok((topology, preference.into(), avoided.collect::<Result<_, _>>()?))
}

fn read_preference(given: &spec::ReadPreference) -> crate::error::Result<ReadPreference> {
    let mut preference = match given.mode {
        Mode::Primary => ReadPreference::Primary,
        Mode::PrimaryPreferred => ReadPreference::PrimaryPreferred { options: None },
        Mode::Secondary => ReadPreference::Secondary { options: None },
        Mode::SecondaryPreferred => ReadPreference::SecondaryPreferred { options: None },
        Mode::Nearest => ReadPreference::Nearest { options: None },
    };
    // Fixtures write "no tags" as `[{}]`.
    if given.tag_sets.iter().any(|tags| !tags.is_empty()) {
        let tag_sets = given.tag_sets.iter().map(|tags| tags.clone().into_iter().collect());
        preference = preference.with_tags(tag_sets.collect())?;
    }
    given.max_staleness.into_iter().try_fold(preference, ReadPreference::with_max_staleness)
}

fn server(given: &spec::Server) -> Result<(ServerAddress, ServerDescription), Error> {
    let address = address(&given.address)?;
    let last_write_date = given.last_write_date_ms.map(DateTime::from_millis);
    let command_response = HelloCommandResponse {
        tags: Some(given.tags.clone().into_iter().collect()),
        last_write: last_write_date.map(|last_write_date| LastWrite { last_write_date }),
        max_wire_version: given.max_wire_version,
        ..HelloCommandResponse::default()
    };
    let reply = HelloReply {
        server_address: address.clone(),
        command_response,
        raw_command_response: Default::default(),
        cluster_time: None,
    };
    let description = ServerDescription {
        address: address.clone(),
        server_type: match given.server_type {
            spec::ServerType::Standalone => ServerType::Standalone,
            spec::ServerType::Mongos => ServerType::Mongos,
            spec::ServerType::RsPrimary => ServerType::RsPrimary,
            spec::ServerType::RsSecondary => ServerType::RsSecondary,
            spec::ServerType::RsArbiter => ServerType::RsArbiter,
            spec::ServerType::RsOther => ServerType::RsOther,
            spec::ServerType::RsGhost => ServerType::RsGhost,
            spec::ServerType::LoadBalancer => ServerType::LoadBalancer,
            _ => ServerType::Unknown,
        },
        last_update_time: given.last_update_time_ms.map(DateTime::from_millis),
        average_round_trip_time: given.average_rtt,
        reply: Ok(Some(reply)),
    };
    Ok((address, description))
}

fn address(text: &str) -> Result<ServerAddress, Error> {
    ServerAddress::parse(text).map_err(Error::unsupported)
}
