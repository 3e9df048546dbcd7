//! Holds a client's events to what is expected of them.

use serde_json::{Value, json};

use super::absence::Report;
use super::context::Context;
use super::entities::ClientEntity;
use super::observe::hides_command;
use super::read::{ClientEvents, EventClass, EventCount, ExpectedEvent};
use crate::mongodb::driver::Event;
use crate::mongodb::fixture::{Checked, Field};
use crate::mongodb::matching::extended::Number;
use crate::mongodb::matching::{Root, extended};
use crate::mongodb::run::{EventDeadline, Logged, Surplus, expect_events};

/// Checks one element of `expectEvents`.
pub(super) fn check_list(
    context: &Context,
    ClientEvents { client: name, class, events, surplus }: &ClientEvents,
    deadline: EventDeadline,
) -> Checked {
    let client = context.entities.get(name)?;
    let client = client.as_client(name)?;
    let select =
        |logged: &Logged| client.published(logged) && EventClass::of(&logged.event) == Some(*class);
    events.each(|expected| check_observed(client, &ExpectedEvent::read(expected)?))?;
    if !client.observation.includes(*class) {
        let failure = events.invalid("checks nothing: the client observes no event of this type");
        let failure = failure.note("list them in its `observeEvents`");
        return Err(match context.scope.events(select).first() {
            Some(first) => failure
                .comparing(events.value.clone(), Some(first.event.to_value()))
                .on_event(first.index),
            None => failure,
        });
    }
    if *surplus == Surplus::Forbidden {
        for kind in client.observation.kinds.iter().filter(|kind| kind.class() == *class) {
            context.absences.rely_on(Report::for_kind(*kind), events);
        }
    }
    expect_events(&context.scope, (events, *surplus), deadline, select, |expected, event| {
        compare(context, &ExpectedEvent::read(expected)?, event)?
    })
}

/// How many of the events so far match.
pub(super) fn count(
    context: &Context,
    EventCount { client: name, event: expected, .. }: &EventCount,
) -> Checked<usize> {
    let client = context.entities.get(name)?;
    let client = client.as_client(name)?;
    check_observed(client, expected)?;
    context.check_references(&expected.field)?;
    context.absences.rely_on(Report::for_kind(expected.kind), &expected.field);
    let observed = context.scope.events(|logged| logged.is_checked() && client.published(logged));
    let matches = |logged: &Logged| {
        let verdict = compare(context, expected, &logged.event);
        verdict
            .map(|verdict| usize::from(verdict.is_ok()))
            .map_err(|failure| failure.on_event(logged.index))
    };
    observed.iter().map(|logged| matches(logged)).sum()
}

fn check_observed(client: &ClientEntity, expected: &ExpectedEvent) -> Checked {
    let (fields, is_hidden) =
        (expected.field.value, |name: &&str| hides_command(&client.observation, name));
    // A command's name is the first of its keys, though a fixture need not give that key first.
    let keys = fields["command"].as_object().into_iter().flat_map(|command| command.keys());
    let hidden = match fields["commandName"].as_str() {
        Some(name) => Some(name).filter(is_hidden),
        None => keys.map(String::as_str).find(is_hidden),
    };
    if let Some(name) = hidden {
        return Err(expected
            .field
            .invalid(format!("can never be seen: the client ignores the command `{name}`")));
    }
    if client.observation.kinds.contains(&expected.kind) {
        return Ok(());
    }
    Err(expected
        .field
        .invalid("can never be seen: the client does not observe it")
        .note(format!("add {} to the `observeEvents` of `{}`", expected.name, client.id)))
}

/// Whether `event` matches. The outer failure is for an event of which that cannot be told, and
/// must never be taken for "no match".
fn compare(
    context: &Context,
    ExpectedEvent { kind, field, .. }: &ExpectedEvent,
    event: &Event,
) -> Checked<Checked> {
    if event.name != kind.event_name() {
        let problem = format!("was expected, but the event is {}", event.name);
        return Ok(Err(field.differs(problem, event.to_value())));
    }
    let mut untold: Option<Field> = None;
    for (key, expected) in field.entries()? {
        match property(event, key) {
            Some(actual) => {
                if let Err(mismatch) = context.check(&expected, Some(&actual), Root::This) {
                    return Ok(Err(mismatch));
                }
            }
            None => untold = untold.or(Some(expected)),
        }
    }
    match untold {
        Some(expected) => Err(expected.differs("is not in the driver's event", None)),
        None => Ok(Ok(())),
    }
}

/// The value of `event` that the key `key` of an expectation is compared with.
fn property(event: &Event, key: &str) -> Option<Value> {
    let field = |name: &str| event.fields.get(name).filter(|value| !value.is_null());
    match key {
        "hasServiceId" => {
            let id = field("serviceId").map(|id| id.get("$oid").unwrap_or(id));
            let is_zero =
                |id: &Value| id.as_str().is_some_and(|hex| hex.bytes().all(|digit| digit == b'0'));
            Some(id.is_some_and(|id| !is_zero(id)).into())
        }
        "hasServerConnectionId" => {
            let id = field("serverConnectionId").and_then(extended::number);
            Some(id.is_some_and(|id| id > Number::Integer(0)).into())
        }
        // Fixtures ask only for the type, and call a topology's by a server's name for it.
        "previousDescription" | "newDescription" => {
            let description = field(key)?;
            Some(json!({ "type": description.get("topologyType").or(description.get("type"))? }))
        }
        _ => field(key).cloned(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use crate::mongodb::driver::Event;

    #[test]
    fn ids_count_as_set_in_any_spelling_unless_they_are_zero() {
        for (key, name, id, expected) in [
            ("hasServiceId", "serviceId", json!({ "$oid": "0".repeat(24) }), false),
            ("hasServiceId", "serviceId", json!({ "$oid": "01".repeat(12) }), true),
            ("hasServiceId", "serviceId", Value::Null, false),
            ("hasServerConnectionId", "serverConnectionId", json!({ "$numberLong": "7" }), true),
            ("hasServerConnectionId", "serverConnectionId", json!({ "$numberInt": "0" }), false),
            ("hasServerConnectionId", "serverConnectionId", json!(-1), false),
        ] {
            let event = Event::command_failed("find", "").with(name, id.clone());
            assert_eq!(super::property(&event, key), Some(expected.into()), "{id}");
        }
    }
}
