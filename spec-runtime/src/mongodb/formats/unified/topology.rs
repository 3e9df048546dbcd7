//! The operations on a client's topology, which is read from its events.

use serde_json::Value;

use super::context::Context;
use super::entities::Entity;
use super::read::TopologyStep;
use crate::mongodb::driver::TopologyEventType;
use crate::mongodb::fixture::{Checked, Field, Kind};
use crate::mongodb::run::EventDeadline;

pub(super) fn run(context: &Context, step: &Field, action: &TopologyStep) -> Checked {
    match action {
        TopologyStep::Record { client, id } => {
            let deadline = EventDeadline::from_now();
            context.scope.wait_until(deadline.left(), || Ok(latest(context, client)?.is_some()))?;
            context.scope.wait_for_idle_tasks(deadline.left());
            let unreported = || {
                step.unsupported(
                    "TopologyDescriptionChanged",
                    "cannot run: the adapter has reported no change of topology",
                )
            };
            context
                .entities
                .insert(id, Entity::Topology(latest(context, client)?.ok_or_else(unreported)?))
        }
        TopologyStep::AssertType { description, expected } => expected.equals(
            context.entities.get(description)?.as_topology(description)?["topologyType"].clone(),
        ),
        TopologyStep::WaitForPrimaryChange { client, prior, limit } => {
            let old = primary(context.entities.get(prior)?.as_topology(prior)?, step)?;
            let has_changed = || {
                let new = latest(context, client)?
                    .map(|latest| primary(&latest, step))
                    .transpose()?
                    .flatten();
                Ok(new.is_some() && new != old)
            };
            match context.scope.wait_until(*limit, has_changed)? {
                true => Ok(()),
                false => {
                    Err(step.fail(Kind::Missing, format!("saw no new primary within {limit:?}")))
                }
            }
        }
    }
}

fn latest(context: &Context, name: &Field) -> Checked<Option<Value>> {
    let id = context.entities.get(name)?.as_client(name)?.id;
    let changed = TopologyEventType::TopologyDescriptionChanged.name();
    let changes =
        context.scope.events(|logged| logged.source == Some(id) && logged.event.name == changed);
    Ok(changes.last().and_then(|last| last.event.fields.get("newDescription").cloned()))
}

/// The address of the description's primary.
fn primary(description: &Value, step: &Field) -> Checked<Option<String>> {
    let unreported = || {
        step.unsupported(
            "newDescription.servers",
            "cannot run: the adapter does not give each server's address and type",
        )
    };
    let servers = description["servers"].as_array().ok_or_else(unreported)?;
    let found = servers.iter().find(|server| server["type"] == "RSPrimary");
    found
        .map(|server| server["address"].as_str().map(str::to_owned).ok_or_else(unreported))
        .transpose()
}
