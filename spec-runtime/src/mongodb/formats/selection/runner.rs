//! Runs the three kinds of selection case: round-trip time, logic, and frequencies.

use std::collections::BTreeMap;
use std::time::Duration;

use serde_json::Value;

use super::adapter::{Request, SelectionDriver};
use super::read::{self, Script};
use crate::mongodb::driver::Error;
use crate::mongodb::fixture::{Checked, Field, Kind};
use crate::mongodb::formats::runner::Run;
use crate::mongodb::matching::{Matcher, Policy};

/// Room for a driver that keeps times in whole nanoseconds and rounds at each step.
const RTT_TOLERANCE: Duration = Duration::from_nanos(10);

pub(crate) fn run<D: SelectionDriver>(Run { scope, header, case, .. }: &Run) -> Checked {
    let script = read::script(header, case)?;
    scope.during("selecting", case, || match script {
        Script::RoundTripTime { previous, sample, expected } => {
            round_trip_time::<D>(case, previous, sample, &expected)
        }
        Script::Refusal { request, error } => match select::<D>(&request) {
            Ok(servers) => Err(error
                .unmet(
                    Kind::NoError,
                    "was expected, but these servers were found suitable",
                    Value::from(servers.clone()),
                )
                .got_set(servers)),
            Err(raised) => raised.raised_by(case).map(drop),
        },
        Script::Logic { request, no_error, suitable, in_window } => {
            let unexpected = |error: Error| error.unexpected(no_error.as_ref().unwrap_or(case));
            if suitable.is_none() && in_window.is_none() {
                select::<D>(&request).map_err(unexpected)?;
            }
            if let Some(expected) = &suitable {
                let found = D::suitable_servers(&request).map_err(unexpected)?;
                check_servers(case, &request, expected, found)?;
            }
            let Some(expected) = &in_window else { return Ok(()) };
            let found = D::in_latency_window(&request).map_err(unexpected)?;
            check_servers(case, &request, expected, found)
        }
        Script::Frequencies { request, iterations, tolerance, expected } => {
            frequencies::<D>(&request, iterations.get(), tolerance, &expected)
        }
    })
}

/// Selects by whichever stage the driver can show, where a case asks only whether that is an error.
fn select<D: SelectionDriver>(request: &Request) -> Result<Vec<String>, Error> {
    match D::suitable_servers(request) {
        Err(error) if error.0.is_unsupported => D::in_latency_window(request),
        outcome => outcome,
    }
}

fn round_trip_time<D: SelectionDriver>(
    case: &Field,
    previous: Option<Duration>,
    sample: Duration,
    expected: &Field,
) -> Checked {
    let actual = D::average_rtt(previous, sample).map_err(|error| error.unexpected(case))?;
    if actual.abs_diff(expected.millis()?) > RTT_TOLERANCE {
        return Err(expected.differs("does not match", Value::from(actual.as_nanos() as f64 / 1e6)));
    }
    Ok(())
}

/// Compares as sets of addresses. Whatever else an expected server says must be true of it.
fn check_servers(
    case: &Field,
    request: &Request,
    expected: &Field,
    actual: Vec<String>,
) -> Checked {
    let mut unmatched = actual.clone();
    let mut listed = Vec::new();
    for server in expected.items()? {
        let fields = server.entries()?;
        let (_, address) = fields
            .iter()
            .find(|(key, _)| *key == "address")
            .ok_or_else(|| server.invalid("needs the key `address`"))?;
        let Some(index) = unmatched.iter().position(|selected| address.value == selected) else {
            return Err(address
                .unmet(
                    Kind::Missing,
                    "is not among the servers selected",
                    Value::from(actual.clone()),
                )
                .got_set(actual));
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
            .fail(Kind::Extra, format!("leaves out {extra}, which was selected"))
            .comparing(listed.into(), Some(actual.clone().into()))
            .got_set(actual)),
        None => Ok(()),
    }
}

fn frequencies<D: SelectionDriver>(
    request: &Request,
    iterations: u32,
    tolerance: f64,
    expected: &Field,
) -> Checked {
    let mut select = D::selector(request).map_err(|error| error.unexpected(expected))?;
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
            .ok_or_else(|| field.invalid("names no server in `topology_description`"))?;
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
        Some((address, count)) => Err(expected
            .fail(Kind::Extra, format!("leaves out {address}, which was selected {count} times"))
            .got_value(Value::from_iter([(address, *count)]))),
        None => Ok(()),
    }
}
