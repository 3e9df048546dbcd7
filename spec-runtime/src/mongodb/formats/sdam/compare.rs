//! Compares descriptions and events with what a fixture says of them.

use serde_json::Value;

use super::read;
use crate::mongodb::driver::Event;
use crate::mongodb::fixture::{Checked, Field, Kind};

/// Stands for the id of the case's one topology.
const ID_PLACEHOLDER: &str = "42";

/// Checks each key that `expected` has.
pub(super) fn description(expected: &Field, actual: &Value) -> Checked {
    expected.entries()?.iter().try_for_each(|(key, field)| property(key, field, actual))
}

/// `topology_id` is that of the case's first checked event.
pub(super) fn event(expected: &Field, event: &Event, topology_id: &mut Option<Value>) -> Checked {
    let (name, body) = expected.only_entry()?;
    if name != event.name {
        return Err(expected
            .fail(Kind::Differs, "is another event")
            .comparing(name.into(), Some(event.name.into())));
    }
    let actual = Value::from(event.fields.clone());
    body.entries()?.iter().try_for_each(|(key, field)| match (*key, &actual[key]) {
        ("topologyId", id) if field.value == ID_PLACEHOLDER && !id.is_null() => {
            let first = topology_id.get_or_insert_with(|| id.clone());
            match first == id {
                true => Ok(()),
                false => Err(field
                    .fail(Kind::Differs, "is not that of earlier events")
                    .comparing(first.clone(), Some(id.clone()))),
            }
        }
        _ => property(key, field, &actual),
    })
}

fn property(key: &str, expected: &Field, parent: &Value) -> Checked {
    let Some(actual) = parent.get(key) else {
        return Err(expected.differs("is not in the adapter's description", None));
    };
    match (key, expected.value) {
        ("servers", _) => servers(expected, actual),
        ("hosts" | "passives" | "arbiters", _) => members(expected, actual),
        ("pool" | "previousDescription" | "newDescription", _) => description(expected, actual),
        // Only single-threaded drivers have this type.
        ("type", kind) if kind == "PossiblePrimary" && actual == "Unknown" => Ok(()),
        ("error", Value::String(part)) => match actual.as_str() {
            Some(message) if message.contains(part) => Ok(()),
            _ => Err(expected.differs("is not in the server's error", actual.clone())),
        },
        _ => expected.equals(actual.clone()),
    }
}

fn servers(expected: &Field, actual: &Value) -> Checked {
    let listed = read::servers(expected)?;
    let places = listed.iter().map(|(address, server)| {
        let written = server.entries()?.into_iter().find(|(key, _)| *key == "address");
        Ok((*address, written.map_or_else(|| server.clone(), |(_, field)| field)))
    });
    let paired =
        pair_off(
            expected,
            &places.collect::<Checked<Vec<_>>>()?,
            actual,
            |server| &server["address"],
        )?;
    listed.iter().zip(paired).try_for_each(|((_, server), actual)| description(server, actual))
}

fn members(expected: &Field, actual: &Value) -> Checked {
    let listed = expected.each(|member| Ok((member.text()?, member.clone())))?;
    pair_off(expected, &listed, actual, |member| member).map(drop)
}

/// The element of `actual` for each address in `listed`, in any order and with none left over.
fn pair_off<'a>(
    list: &Field,
    listed: &[(&str, Field)],
    actual: &'a Value,
    address_of: fn(&Value) -> &Value,
) -> Checked<Vec<&'a Value>> {
    let all = actual.as_array().ok_or_else(|| {
        list.differs("is not an array in the adapter's description", actual.clone())
    })?;
    let addresses = || all.iter().map(address_of).cloned();
    let (mut left, mut paired) = (all.iter().collect::<Vec<_>>(), Vec::new());
    for (address, field) in listed {
        let Some(index) = left.iter().position(|element| address_of(element) == address) else {
            return Err(field
                .fail(Kind::Missing, "is not among the driver's")
                .comparing((*address).into(), Some(addresses().collect()))
                .got_set(addresses()));
        };
        paired.push(left.remove(index));
    }
    match left.first() {
        None => Ok(paired),
        Some(extra) => Err(list
            .fail(Kind::Extra, format!("leaves out {}, which the driver has", address_of(extra)))
            .got_set(addresses())),
    }
}
