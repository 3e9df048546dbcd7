//! Reads a selection fixture.

use std::num::NonZeroU32;
use std::time::Duration;

use super::adapter::{Mode, ReadPreference, Request, Server, ServerType, TagSet};
use super::names::{SERVER_TYPES, TOPOLOGY_TYPES};
use crate::mongodb::fixture::{Checked, Field, Object};

const DEFAULT_HEARTBEAT: Duration = Duration::from_secs(10);

const MODES: [(&str, Mode); 5] = [
    ("Primary", Mode::Primary),
    ("PrimaryPreferred", Mode::PrimaryPreferred),
    ("Secondary", Mode::Secondary),
    ("SecondaryPreferred", Mode::SecondaryPreferred),
    ("Nearest", Mode::Nearest),
];

pub(crate) enum Script {
    RoundTripTime {
        previous: Option<Duration>,
        sample: Duration,
        expected: Field,
    },
    /// `error: true`.
    Refusal {
        request: Request,
        error: Field,
    },
    Logic {
        request: Request,
        no_error: Option<Field>,
        suitable: Option<Field>,
        in_window: Option<Field>,
    },
    Frequencies {
        request: Request,
        iterations: NonZeroU32,
        tolerance: f64,
        expected: Field,
    },
}

pub(crate) fn script(_header: &Field, case: &Field) -> Checked<Script> {
    let has = |key| case.value.get(key).is_some();
    case.object(|file| {
        file.accept(&["description"]);
        if !has("topology_description") {
            let (previous, sample) =
                (rtt(&file.required("avg_rtt_ms")?)?, file.required("new_rtt_ms")?.millis()?);
            return Ok(Script::RoundTripTime {
                previous,
                sample,
                expected: file.required("new_avg_rtt")?,
            });
        }
        if has("outcome") {
            let (request, iterations) =
                (request(file, Mode::Nearest)?, file.required("iterations")?.parse()?);
            return file.required("outcome")?.object(|outcome| {
                let (tolerance, expected) = (
                    tolerance(&outcome.required("tolerance")?)?,
                    outcome.required("expected_frequencies")?,
                );
                Ok(Script::Frequencies { request, iterations, tolerance, expected })
            });
        }
        let request = request(file, Mode::Primary)?;
        let (suitable, in_window) =
            (file.optional("suitable_servers"), file.optional("in_latency_window"));
        match (file.optional("error"), suitable.as_ref().or(in_window.as_ref())) {
            (Some(error), None) if error.parse()? => Ok(Script::Refusal { request, error }),
            (Some(error), Some(list)) if error.parse()? => {
                Err(list.invalid("cannot be checked when `error` is true; remove one"))
            }
            (None, None) => Err(case.invalid(
                "expects nothing; add `suitable_servers`, `in_latency_window` or `error`",
            )),
            (no_error, _) => Ok(Script::Logic { request, no_error, suitable, in_window }),
        }
    })
}

/// A tolerance of 1 or more would accept every frequency.
fn tolerance(field: &Field) -> Checked<f64> {
    let tolerance = Some(field.parse()?).filter(|tolerance| (0.0..1.0).contains(tolerance));
    tolerance.ok_or_else(|| field.invalid("must be at least 0, and less than 1"))
}

/// The request in `file`. `mode` applies if it has no read preference.
fn request(file: &Object<'_>, mode: Mode) -> Checked<Request> {
    let (topology_type, mut servers) =
        file.required("topology_description")?.object(|topology| {
            Ok((
                topology.required("type")?.choice(&TOPOLOGY_TYPES)?,
                topology.required("servers")?.each(server)?,
            ))
        })?;
    file.list("mocked_topology_state", |state| {
        state.object(|state| {
            let index = position(&servers, &state.required("address")?)?;
            servers[index].operation_count = state.required("operation_count")?.parse()?;
            Ok(())
        })
    })?;
    Ok(Request {
        topology_type,
        servers,
        heartbeat_frequency: file
            .read("heartbeatFrequencyMS", Field::millis)?
            .unwrap_or(DEFAULT_HEARTBEAT),
        is_write: file
            .read("operation", |kind| kind.choice(&[("read", false), ("write", true)]))?
            .unwrap_or(false),
        read_preference: file
            .read("read_preference", read_preference)?
            .unwrap_or(ReadPreference { mode, ..ReadPreference::default() }),
        // Only the address counts: the rest is how the server looked when it was deprioritized.
        deprioritized: file.list("deprioritized_servers", |field| Ok(server(field)?.address))?,
    })
}

/// The index of the server that `address` names.
pub(super) fn position(servers: &[Server], address: &Field) -> Checked<usize> {
    let addresses: Vec<_> = servers.iter().map(|server| server.address.as_str()).collect();
    addresses
        .iter()
        .position(|known| address.value == *known)
        .ok_or_else(|| address.unknown(&addresses))
}

/// A round-trip time. Fixtures write a missing one as the string `NULL`.
fn rtt(field: &Field) -> Checked<Option<Duration>> {
    if field.is_null() || field.value == "NULL" { Ok(None) } else { field.millis().map(Some) }
}

fn server(field: &Field) -> Checked<Server> {
    field.object(|server| {
        let last_write = |field: &Field| {
            field.object(|last_write| last_write.required("lastWriteDate")?.parse())
        };
        Ok(Server {
            address: server.required("address")?.text()?.to_owned(),
            server_type: server
                .read("type", |kind| kind.choice(&SERVER_TYPES))?
                .unwrap_or(ServerType::Unknown),
            average_rtt: server.read("avg_rtt_ms", rtt)?.flatten(),
            tags: server.read("tags", tags)?.unwrap_or_default(),
            last_update_time_ms: server.read("lastUpdateTime", Field::parse)?,
            last_write_date_ms: server.read("lastWrite", last_write)?,
            max_wire_version: server.read("maxWireVersion", Field::parse)?,
            operation_count: 0,
        })
    })
}

fn tags(field: &Field) -> Checked<TagSet> {
    field
        .entries()?
        .iter()
        .map(|(name, value)| Ok(((*name).to_owned(), value.text()?.to_owned())))
        .collect()
}

fn read_preference(field: &Field) -> Checked<ReadPreference> {
    let staleness = |seconds: &Field| {
        if seconds.value == -1 {
            Ok(None)
        } else {
            seconds.parse().map(Duration::from_secs).map(Some)
        }
    };
    field.object(|preference| {
        Ok(ReadPreference {
            mode: preference.read("mode", |mode| mode.choice(&MODES))?.unwrap_or_default(),
            tag_sets: preference.list("tag_sets", tags)?,
            max_staleness: preference.read("maxStalenessSeconds", staleness)?.flatten(),
        })
    })
}
