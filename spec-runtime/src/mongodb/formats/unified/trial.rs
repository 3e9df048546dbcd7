//! Finds out what an adapter reports, by making a client of its own meet an error.
//!
//! It is needed only when a case relies on an absence, and is run once in a process.

use std::any::TypeId;
use std::collections::BTreeMap;
use std::sync::Mutex;

use serde_json::{Value, json};

use super::absence::Report;
use super::context::Context;
use super::erased::{Client, Driver, Operation, Target};
use super::read::{EventClass, EventKind};
use crate::mongodb::driver::{Arguments, Error, EventType};
use crate::mongodb::fixture::{Checked, Field};
use crate::mongodb::formats::client::{ClientSetup, Telemetry};
use crate::mongodb::run::{Events, Visibility};
use crate::mongodb::server::{FailPoint, Routers};
use crate::threads::lock;

const NAME: &str = "spec-runtime-trial";
/// A driver clears its pool when it meets this.
const SHUTDOWN_IN_PROGRESS: i32 = 91;

/// Fails on the first expectation that was met only by the silence of the adapter.
pub(super) fn justify_absences(context: &Context, case: &Field) -> Checked {
    static TRIED: Mutex<BTreeMap<TypeId, Vec<Report>>> = Mutex::new(BTreeMap::new());
    let events = context.scope.events_from(0);
    let doubtful = context.absences.in_doubt(events.iter().map(|logged| &logged.event));
    let is_justified =
        |reports: &Vec<Report>| doubtful.iter().all(|(report, _)| reports.contains(report));
    // Only what justifies a case is used again, so that one bad trial cannot fail the rest.
    if doubtful.is_empty() || lock(&TRIED).get(&context.driver.id()).is_some_and(is_justified) {
        return Ok(());
    }
    let reports = context
        .scope
        .during("finding out what the adapter reports", case, || run(context, case))?;
    lock(&TRIED).insert(context.driver.id(), reports.clone());
    match doubtful.iter().find(|(report, _)| !reports.contains(report)) {
        Some((report, expected)) => Err(report.is_lacking(expected)),
        None => Ok(()),
    }
}

fn run(context: &Context, case: &Field) -> Checked<Vec<Report>> {
    let Context { driver, scope, server, .. } = context;
    let given = |value: Value| Field::root(value, case.path.clone());
    let options = [("retryReads", "false"), ("retryWrites", "false")]
        .map(|(name, value)| (name, value.to_owned()));
    let api = server.required_api().map(|api| given(json!({ "serverApi": api })));
    let setup = ClientSetup {
        uri: server.client_uri(case, &options, Routers::One)?,
        options: Arguments::of(api.as_ref())?,
        events: Events::new(scope, Some(NAME), |_| Visibility::Hidden),
        telemetry: Telemetry { logs: context.observes.logs, ..Telemetry::default() },
    };
    let client = driver.connect(&setup).map_err(|error| error.unexpected(case))?;
    let send = |command: &str| {
        context.pending.operation(|| any_operation(context.driver, &client, command, &given))
    };
    send("ping")?;
    let refusal = FailPoint::read(&given(json!({
        "configureFailPoint": "failCommand", "mode": { "times": 1 },
        "data": { "failCommands": ["ping", "insert", "find"], "errorCode": SHUTDOWN_IN_PROGRESS, "errorLabels": [NAME] },
    })))?;
    let has_fail_points = server.set_fail_point_everywhere(&refusal).is_ok();
    let error = send(if has_fail_points { "ping" } else { "noSuchCommand" })?;
    driver.close(&client).map_err(|error| error.unexpected(case))?;
    server.undo_changes()?;

    let events = scope.events(|logged| logged.source == Some(NAME));
    let mut reports: Vec<_> =
        events.iter().flat_map(|logged| Report::in_event(&logged.event)).collect();
    reports.extend(error.iter().flat_map(Report::in_error));
    if !has_fail_points {
        // Only a fail point can bring these about, so the nearest thing must vouch for each.
        let (pools, cleared) =
            (Report::Events(EventClass::Pool), EventKind::Pool(EventType::PoolCleared));
        reports.extend(reports.contains(&Report::ServerErrors).then_some(Report::Labels));
        reports.extend(reports.contains(&pools).then_some(Report::Event(cleared)));
    }
    Ok(reports)
}

/// Runs the first operation that the adapter has, of three that most have. Gives the driver's error.
fn any_operation(
    driver: &dyn Driver,
    client: &Client,
    command: &str,
    given: &dyn Fn(Value) -> Field,
) -> Checked<Option<Error>> {
    let Ok(database) = driver.database(client, "spec-runtime", &Arguments::default()) else {
        return Ok(None);
    };
    let collection = driver.collection(&database, NAME, &Arguments::default()).ok();
    let on_collection = || collection.as_ref().map(Target::Collection);
    for (target, name, arguments) in [
        (
            Some(Target::Database(&database)),
            "runCommand",
            json!({ "commandName": command, "command": { command: 1 } }),
        ),
        (on_collection(), "find", json!({ "filter": { "_id": 0 } })),
        (on_collection(), "insertOne", json!({ "document": {} })),
    ] {
        let (Some(target), arguments) = (target, Arguments::of(Some(&given(arguments)))?) else {
            continue;
        };
        match driver
            .run(target, Operation { name, arguments: &arguments, session: None, is_set_up: true })
        {
            Err(error) if error.0.is_unsupported => {}
            outcome => return Ok(outcome.err()),
        }
    }
    Ok(None)
}
