//! Runs a command monitoring case.

use serde_json::json;

use super::adapter::{CommandMonitoringDriver, Operation};
use super::read;
use crate::mongodb::driver::{Arguments, CommandStage};
use crate::mongodb::fixture::{Checked, Field};
use crate::mongodb::formats::legacy_client;
use crate::mongodb::formats::runner::Run;
use crate::mongodb::matching::{Matcher, Policy};
use crate::mongodb::run::{EventDeadline, Logged, PendingWork, Surplus, expect_events};

pub(crate) fn run<D: CommandMonitoringDriver>(run: &Run) -> Checked {
    let Run { scope, header, case, .. } = run;
    let script = read::script(header, case)?;
    let (operation, step) = (&script.operation, &script.operation_field);
    let server = run.server()?;
    let namespace = (operation.database, operation.collection);
    scope.during("loading the data", case, || {
        server.reset_collection(case, namespace, None, &script.data)?;
        server.make_visible(case, [namespace.0])
    })?;

    let client = legacy_client::connect::<D>(run, &[], |_, _| true)?;
    let outcome = scope.during(operation.name, step, || Ok(D::run(&client, operation)))?;
    let error = outcome.err().map(|error| error.raised_by(step)).transpose()?;
    operation.collection_options.check_all_read("collection")?;
    operation.arguments.check_all_read(operation.name)?;

    PendingWork::new(scope, server.pins_connections()).settle()?;
    let mut matcher = Matcher::new(Policy::CommandMonitoring);
    let check = |expected: &_, event: &_| legacy_client::check_event(&mut matcher, expected, event);
    let expected = (&script.expectations, Surplus::Forbidden);
    expect_events(scope, expected, EventDeadline::from_now(), |_| true, check).map_err(
        |failure| match &error {
            Some(error) => failure.note(format!("the operation failed: {error}")),
            None => failure,
        },
    )?;
    // No fixture marks the operations that fail by design. They are those that a server refused,
    // or that sent nothing: after commands that all went well, an error is the driver's own.
    let went_well = |logged: &std::sync::Arc<Logged>| {
        let reply = logged.event.fields.get("reply");
        logged.event.name != CommandStage::Failed.event_name()
            && reply.is_none_or(|reply| {
                reply["writeErrors"].is_null() && reply["writeConcernError"].is_null()
            })
    };
    let commands = scope.events(|logged| logged.event.as_command().is_some());
    match error {
        Some(error) if !commands.is_empty() && commands.iter().all(went_well) => {
            Err(error.unexpected(step))
        }
        _ if commands.is_empty() => check_commands_are_reported::<D>(run, &client, &script),
        _ => Ok(()),
    }
}

/// An empty list of expectations counts only if the adapter reports the commands of an operation
/// that is sure to send one.
fn check_commands_are_reported<D: CommandMonitoringDriver>(
    Run { scope, case, .. }: &Run,
    client: &D::Client,
    read::Script { operation, expectations, .. }: &read::Script,
) -> Checked {
    for (name, arguments) in
        [("find", json!({ "filter": {} })), ("insertOne", json!({ "document": {} }))]
    {
        let arguments = Arguments::of(Some(&Field::root(arguments, case.path.clone())))?;
        let trial =
            Operation { name, arguments, collection_options: Arguments::default(), ..*operation };
        // Only its events matter.
        let _ = scope.during(name, case, || Ok(D::run(client, &trial)))?;
    }
    let has_reported = || Ok(scope.count_events(|logged| logged.event.as_command().is_some()) > 0);
    if scope.wait_until(EventDeadline::from_now().left(), has_reported)? {
        return Ok(());
    }
    Err(expectations.unsupported(
        "commandEvents",
        "cannot be checked: the adapter is not known to report command events",
    ))
}
