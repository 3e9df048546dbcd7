//! Runs the three kinds of selection case: round-trip time, logic, and frequencies.

use std::collections::BTreeMap;
use std::time::Duration;

use serde_json::Value;

use super::{Mode, Request, SelectionDriver, read};
use crate::Error;
use crate::failure::Checked;
use crate::fixture::Field;
use crate::harness::Run;
use crate::matching::{Matcher, Policy};

/// Room for a driver that keeps times in whole nanoseconds and rounds at each step.
const RTT_TOLERANCE: Duration = Duration::from_nanos(10);

pub(crate) fn run<D: SelectionDriver>(Run { scope, case, .. }: &Run) -> Checked {
    let has = |key| case.value.get(key).is_some();
    scope.during("selecting", case, || match (has("topology_description"), has("outcome")) {
        (false, _) => round_trip_time::<D>(case),
        (true, false) => logic::<D>(case),
        (true, true) => frequencies::<D>(case),
    })
}

fn round_trip_time<D: SelectionDriver>(case: &Field) -> Checked {
    let (previous, sample, expected) = case.object(|file| {
        file.accept(&["description"]);
        Ok((
            read::rtt(&file.required("avg_rtt_ms")?)?,
            file.required("new_rtt_ms")?.millis()?,
            file.required("new_avg_rtt")?,
        ))
    })?;
    let actual = D::average_rtt(previous, sample).map_err(|error| error.unexpected(case))?;
    if actual.abs_diff(expected.millis()?) > RTT_TOLERANCE {
        return Err(expected.differs("does not match", Value::from(actual.as_nanos() as f64 / 1e6)));
    }
    Ok(())
}

fn logic<D: SelectionDriver>(case: &Field) -> Checked {
    type Stage = fn(&Request) -> Result<Vec<String>, Error>;
    let stages: [(&str, Stage); 2] =
        [("suitable_servers", D::suitable_servers), ("in_latency_window", D::in_latency_window)];
    let (request, error, expected) = case.object(|file| {
        file.accept(&["description"]);
        Ok((
            read::request(file, Mode::Primary)?,
            file.optional("error"),
            stages.map(|(key, _)| file.optional(key)),
        ))
    })?;
    if let Some(error) = &error
        && error.parse()?
    {
        if let Some(unreachable) = expected.iter().flatten().next() {
            return Err(unreachable.fail("cannot be checked when `error` is true; remove one"));
        }
        return match D::suitable_servers(&request) {
            Ok(servers) => Err(error.differs(
                "was expected, but these servers were found suitable",
                Value::from(servers),
            )),
            Err(raised) => raised.raised_by(case).map(drop),
        };
    }
    // With no list to blame, an error that `error: false` rules out is shown there.
    let select =
        |stage: Stage, blamed: &Field| stage(&request).map_err(|raised| raised.unexpected(blamed));
    match (&error, expected.iter().all(Option::is_none)) {
        (Some(error), _) => drop(select(D::suitable_servers, error)?),
        (None, true) => {
            return Err(case
                .fail("expects nothing; add `suitable_servers`, `in_latency_window` or `error`"));
        }
        (None, false) => {}
    }
    for ((_, stage), expected) in stages.iter().zip(&expected) {
        if let Some(expected) = expected {
            check_servers(case, &request, expected, select(*stage, expected)?)?;
        }
    }
    Ok(())
}

/// Compares as sets of addresses. Whatever else an expected server says must be true of it.
fn check_servers(
    case: &Field,
    request: &Request,
    expected: &Field,
    mut actual: Vec<String>,
) -> Checked {
    actual.sort();
    let mut unmatched = actual.clone();
    let mut listed = Vec::new();
    for server in expected.items()? {
        let fields = server.entries()?;
        let (_, address) = fields
            .iter()
            .find(|(key, _)| *key == "address")
            .ok_or_else(|| server.fail("needs the key `address`"))?;
        let Some(index) = unmatched.iter().position(|selected| address.value == selected) else {
            return Err(address.differs("is not among the servers selected", Value::from(actual)));
        };
        listed.push(unmatched.remove(index));
        let described = &case.value["topology_description"]["servers"]
            [read::position(&request.servers, address)?];
        for (key, field) in &fields {
            let Some(value) = described.get(key) else {
                return Err(
                    field.differs("is not in this server's entry in `topology_description`", None)
                );
            };
            field.check(&mut Matcher::new(Policy::Exact), value)?;
        }
    }
    match unmatched.first() {
        Some(extra) => Err(expected
            .fail(format!("leaves out {extra}, which was selected"))
            .comparing(listed.into(), Some(actual.into()))),
        None => Ok(()),
    }
}

fn frequencies<D: SelectionDriver>(case: &Field) -> Checked {
    let (request, iterations, (tolerance, expected)) = case.object(|file| {
        file.accept(&["description"]);
        let outcome = file.required("outcome")?.object(|outcome| {
            Ok((
                outcome.required("tolerance")?.parse::<f64>()?,
                outcome.required("expected_frequencies")?,
            ))
        })?;
        Ok((
            read::request(file, Mode::Nearest)?,
            file.required("iterations")?.parse::<std::num::NonZeroU32>()?.get(),
            outcome,
        ))
    })?;
    let mut select = D::selector(&request).map_err(|error| error.unexpected(case))?;
    let mut counts: BTreeMap<String, u32> =
        request.servers.iter().map(|server| (server.address.clone(), 0)).collect();
    for _ in 0..iterations {
        let address = select()
            .ok_or_else(|| expected.differs("cannot be met: no server was selected", None))?;
        *counts.entry(address).or_default() += 1;
    }
    for (address, field) in expected.entries()? {
        let count = counts
            .remove(address)
            .ok_or_else(|| field.fail("names no server in `topology_description`"))?;
        let (wanted, observed) = (field.parse::<f64>()?, f64::from(count) / f64::from(iterations));
        // "Never" and "always" are exact.
        let tolerance = if wanted == 0.0 || wanted == 1.0 { 0.0 } else { tolerance };
        if (observed - wanted).abs() > tolerance {
            return Err(
                field.differs(format!("is off by more than {tolerance}"), Value::from(observed))
            );
        }
    }
    match counts.iter().find(|(_, count)| **count > 0) {
        Some((address, count)) => {
            Err(expected.fail(format!("leaves out {address}, which was selected {count} times")))
        }
        None => Ok(()),
    }
}
