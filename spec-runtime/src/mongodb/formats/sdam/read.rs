//! Reads a file's phases.

use serde_json::Value;

use super::adapter::{ApplicationError, Cause, Stage};
use crate::mongodb::driver::TopologyEventType;
use crate::mongodb::fixture::{Checked, Field};

#[rustfmt::skip]
const TOPOLOGY_KEYS: [&str; 5] =
    ["setName", "logicalSessionTimeoutMinutes", "maxSetVersion", "maxElectionId", "compatible"];
#[rustfmt::skip]
const SERVER_KEYS: [&str; 8] = [
    "setName", "setVersion", "electionId", "logicalSessionTimeoutMinutes", "minWireVersion",
    "maxWireVersion", "topologyVersion", "primary",
];

pub(crate) struct Script {
    pub(super) uri: Field,
    pub(super) phases: Vec<Phase>,
}

pub(super) struct Phase {
    pub(super) description: Option<&'static str>,
    pub(super) inputs: Vec<(Field, Input)>,
    pub(super) outcome: Outcome,
}

pub(super) enum Input {
    Hello { address: &'static str, response: &'static Value },
    NetworkError { address: &'static str },
    ApplicationError(ApplicationError),
}

pub(super) enum Outcome {
    Topology(Field),
    Events(Field),
}

pub(crate) fn script(_header: &Field, case: &Field) -> Checked<Script> {
    case.object(|file| {
        file.accept(&["description"]);
        Ok(Script {
            uri: file.required("uri")?.name()?,
            phases: file.required("phases")?.one_or_more(phase)?,
        })
    })
}

fn phase(field: &Field) -> Checked<Phase> {
    field.object(|phase| {
        let mut inputs = phase.list("responses", |field| Ok((field.clone(), response(field)?)))?;
        inputs.extend(
            phase.list("applicationErrors", |field| {
                Ok((field.clone(), application_error(field)?))
            })?,
        );
        let outcome = outcome(&phase.required("outcome")?)?;
        Ok(Phase { description: phase.read("description", Field::text)?, inputs, outcome })
    })
}

fn response(field: &Field) -> Checked<Input> {
    let [address, response] = field
        .items()?
        .try_into()
        .map_err(|_| field.invalid("must be an address and a response"))?;
    let address = address.text()?;
    Ok(match response.map()?.is_empty() {
        true => Input::NetworkError { address },
        false => Input::Hello { address, response: response.value },
    })
}

fn application_error(field: &Field) -> Checked<Input> {
    field.object(|error| {
        let kind = error.required("type")?;
        let cause = match kind.text()? {
            "command" => Cause::Command(error.required("response")?.document()?.value.clone()),
            "network" => Cause::Network,
            "timeout" => Cause::Timeout,
            _ => return Err(kind.unknown(&["command", "network", "timeout"])),
        };
        Ok(Input::ApplicationError(ApplicationError {
            address: error.required("address")?.text()?.to_owned(),
            generation: error.read("generation", Field::parse)?,
            max_wire_version: error.required("maxWireVersion")?.parse()?,
            stage: error.required("when")?.choice(&[
                ("beforeHandshakeCompletes", Stage::BeforeHandshake),
                ("afterHandshakeCompletes", Stage::AfterHandshake),
            ])?,
            cause,
        }))
    })
}

fn outcome(field: &Field) -> Checked<Outcome> {
    if field.value.get("events").is_none() {
        return topology(field).map(|()| Outcome::Topology(field.clone()));
    }
    let events = field.object(|outcome| outcome.required("events"))?;
    events.each(event).map(|_| Outcome::Events(events))
}

fn topology(field: &Field) -> Checked {
    field.object(|topology| {
        topology.accept(&TOPOLOGY_KEYS);
        topology.required("topologyType")?.text()?;
        servers(&topology.required("servers")?)?.iter().try_for_each(|(_, field)| server(field))
    })
}

/// Each server with its address. An outcome has them in an object, and an event in an array.
pub(super) fn servers(field: &Field) -> Checked<Vec<(&'static str, Field)>> {
    if field.value.is_object() {
        return field.entries();
    }
    field.each(|server| match server.value["address"].as_str() {
        Some(address) => Ok((address, server.clone())),
        None => Err(server.invalid("needs the key `address`")),
    })
}

fn server(field: &Field) -> Checked {
    field.object(|server| {
        server.accept(&SERVER_KEYS);
        server.read("address", Field::text)?;
        server.required("type")?.text()?;
        for members in ["hosts", "passives", "arbiters"] {
            server.read(members, |members| members.each(Field::text))?;
        }
        server.read("pool", |pool| pool.object(|pool| pool.required("generation")))?;
        let part_of_message = |error: &Field| match error.text()? {
            "" => Err(error.invalid("is empty, so any error would have it")),
            _ => Ok(()),
        };
        server.unless_null("error", part_of_message).map(drop)
    })
}

fn event(field: &Field) -> Checked {
    use TopologyEventType::*;
    let (name, body) = field.only_entry()?;
    let kind =
        body.key_choice(name, &TopologyEventType::LIFECYCLE.map(|kind| (kind.name(), kind)))?;
    body.object(|event| {
        event.accept(&["topologyId"]);
        if matches!(kind, ServerOpening | ServerDescriptionChanged | ServerClosed) {
            event.required("address")?.text()?;
        }
        let description = match kind {
            TopologyDescriptionChanged => topology,
            ServerDescriptionChanged => server,
            _ => return Ok(()),
        };
        description(&event.required("previousDescription")?)?;
        description(&event.required("newDescription")?)
    })
}
