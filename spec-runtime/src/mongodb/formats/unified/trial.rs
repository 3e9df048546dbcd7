//! Finds out what an adapter reports, by making a client of its own meet an error.
//!
//! It is needed only when a case relies on an absence, and is run once in a process.

use std::any::TypeId;
use std::collections::BTreeMap;
use std::sync::Mutex;

use serde_json::{Value, json};
use spec_planner::mongodb::server::Topology;

use super::absence::Report;
use super::context::Context;
use super::erased::{Client, Driver, Operation, Session, Target};
use super::read::{EventClass, EventKind};
use crate::mongodb::driver::{Arguments, Error, EventType};
use crate::mongodb::fixture::{Checked, Field};
use crate::mongodb::formats::client::{ClientSetup, Telemetry};
use crate::mongodb::run::{Events, Visibility};
use crate::mongodb::server::{FailPoint, Routers};
use crate::threads::lock;

const NAME: &str = "spec-runtime-trial";
/// Three operations that most adapters have. All but the first can be part of a transaction.
const OPERATIONS: [&str; 3] = ["runCommand", "find", "insertOne"];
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
    let mut reports = lock(&TRIED).get(&context.driver.id()).cloned().unwrap_or_default();
    let needs =
        |of_sessions| doubtful.iter().any(|(report, _)| report.is_of_sessions() == of_sessions);
    context.scope.during("finding out what the adapter reports", case, || {
        reports.extend(if needs(false) { run(context, case)? } else { Vec::new() });
        reports.extend(if needs(true) { run_with_session(context, case)? } else { Vec::new() });
        Ok(())
    })?;
    lock(&TRIED).insert(context.driver.id(), reports.clone());
    match doubtful.iter().find(|(report, _)| !reports.contains(report)) {
        Some((report, expected)) => Err(report.is_lacking(expected)),
        None => Ok(()),
    }
}

/// A client of the adapter's that retries nothing, and whose events no expectation sees.
fn connect(context: &Context, case: &Field) -> Checked<Client> {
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
    driver.connect(&setup).map_err(|error| error.unexpected(case))
}

/// Has a session lose its connection and then start a transaction, and sees what the adapter says of it.
fn run_with_session(context: &Context, case: &Field) -> Checked<Vec<Report>> {
    let Context { driver, server, .. } = context;
    let (client, given) =
        (connect(context, case)?, |value: Value| Field::root(value, case.path.clone()));
    let start =
        || driver.session(&client, &Arguments::default()).map_err(|error| error.unexpected(case));
    let (mut reports, mut in_transaction, mut broken) = (Vec::new(), start()?, start()?);
    let send = |session: &mut Session, operations| {
        context.pending.operation(|| {
            any_operation(*driver, (&client, Some(session)), operations, "ping", &given)
        })
    };

    let begin = Operation {
        name: "startTransaction",
        arguments: &Arguments::default(),
        session: None,
        is_set_up: true,
    };
    let has_transactions = driver.run(Target::Session(in_transaction.as_mut()), begin).is_ok();
    let can_be_pinned = server.topology() == Topology::Sharded;
    if has_transactions && can_be_pinned {
        send(in_transaction.as_mut(), &OPERATIONS[1..])?;
    }
    match driver.session_state(in_transaction.as_ref()) {
        Ok(state) => reports.extend(Report::in_session(&state)),
        // An adapter that refuses to describe a pinned session would not call it unpinned either.
        Err(_) => {
            reports.extend((has_transactions && can_be_pinned).then_some(Report::PinnedSessions))
        }
    }

    let hang_up = FailPoint::read(&given(json!({
        "configureFailPoint": "failCommand", "mode": { "times": 1 },
        "data": { "failCommands": ["ping", "insert", "find"], "closeConnection": true },
    })))?;
    let has_fail_points = server.set_fail_point_everywhere(&hang_up).is_ok();
    send(broken.as_mut(), &OPERATIONS)?;
    reports.extend(driver.session_state(broken.as_ref()).iter().flat_map(Report::in_session));
    server.undo_changes()?;
    [in_transaction, broken].into_iter().for_each(|session| driver.end_session(session));
    driver.close(&client).map_err(|error| error.unexpected(case))?;

    // Some states, such as a pin, cannot arise on this deployment. An adapter that reports the rest of
    // a session's state is trusted with them.
    let impossible = [
        (!can_be_pinned).then_some(Report::PinnedSessions),
        (!has_transactions).then_some(Report::TransactionStates),
        (!has_fail_points).then_some(Report::DirtySessions),
    ];
    let is_vouched_for = !reports.is_empty();
    reports.extend(impossible.into_iter().flatten().filter(|_| is_vouched_for));
    Ok(reports)
}

fn run(context: &Context, case: &Field) -> Checked<Vec<Report>> {
    let Context { driver, scope, server, .. } = context;
    let (client, given) =
        (connect(context, case)?, |value: Value| Field::root(value, case.path.clone()));
    let send = |command: &str| {
        context
            .pending
            .operation(|| any_operation(*driver, (&client, None), &OPERATIONS, command, &given))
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

/// Runs the first of `operations` that the adapter has. Gives the driver's error.
fn any_operation(
    driver: &dyn Driver,
    (client, mut session): (&Client, Option<&mut Session>),
    operations: &[&str],
    command: &str,
    given: &dyn Fn(Value) -> Field,
) -> Checked<Option<Error>> {
    let Ok(database) = driver.database(client, "spec-runtime", &Arguments::default()) else {
        return Ok(None);
    };
    let collection = driver.collection(&database, NAME, &Arguments::default()).ok();
    let on_collection = || collection.as_ref().map(Target::Collection);
    for (target, name, mut arguments) in [
        (
            Some(Target::Database(&database)),
            "runCommand",
            json!({ "commandName": command, "command": { command: 1 } }),
        ),
        (on_collection(), "find", json!({ "filter": { "_id": 0 } })),
        (on_collection(), "insertOne", json!({ "document": {} })),
    ] {
        let Some(target) = target.filter(|_| operations.contains(&name)) else { continue };
        if session.is_some() {
            arguments["session"] = NAME.into();
        }
        let (arguments, session) =
            (Arguments::of(Some(&given(arguments)))?, session.as_deref_mut());
        match driver
            .run(target, Operation { name, arguments: &arguments, session, is_set_up: true })
        {
            Err(error) if error.0.is_unsupported => {}
            outcome => return Ok(outcome.err()),
        }
    }
    Ok(None)
}
