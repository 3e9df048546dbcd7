//! The official driver behind adapters that are wrong, or merely different, in one way each.

use std::thread;
use std::time::Duration;

use serde_json::{Value, json};
use spec_conformance::{Fixture, says};
use spec_runtime::change_streams::{self, ChangeStreamDriver};
use spec_runtime::command_monitoring::{self, CommandMonitoringDriver};
use spec_runtime::unified::{Operation, Output, Target, UnifiedDriver, Wait};
use spec_runtime::{
    __private as runners, Arguments, ClientDriver, ClientSetup, Error, Event, Events,
};

type Official = official_driver::SpecDriver;

/// A client that sends nothing, and whose events are made up.
struct Scripted;

impl ClientDriver for Scripted {
    type Client = Events;

    fn connect(setup: &ClientSetup) -> Result<Events, Error> {
        Ok(setup.events.clone())
    }
}

/// Opens a cursor, and kills it from another thread well after the call has returned.
fn find_and_kill_later(events: &Events) {
    events.record(Event::command_started("find", "d", json!({})));
    events.record(Event::command_succeeded("find", json!({ "cursor": { "id": 7 } })));
    let events = events.clone();
    thread::spawn(move || {
        thread::sleep(Duration::from_millis(100));
        events.record(Event::command_started("killCursors", "d", json!({ "cursors": [7] })));
        events.record(Event::command_succeeded("killCursors", json!({})));
    });
}

impl CommandMonitoringDriver for Scripted {
    fn run(events: &Events, _: &command_monitoring::Operation) -> Result<(), Error> {
        find_and_kill_later(events);
        Ok(())
    }
}

impl UnifiedDriver for Scripted {
    type Database = ();
    type Collection = ();
    type Bucket = ();
    type Session = ();
    type Cursor = ();

    fn database(_: &Events, _: &str, _: &Arguments) -> Result<(), Error> {
        Ok(())
    }

    fn collection((): &(), _: &str, _: &Arguments) -> Result<(), Error> {
        Ok(())
    }

    fn bucket((): &(), _: &Arguments) -> Result<(), Error> {
        Ok(())
    }

    fn session(_: &Events, _: &Arguments) -> Result<(), Error> {
        Ok(())
    }

    fn session_id((): &()) -> Value {
        Value::Null
    }

    fn run(
        target: Target<'_, Self>,
        operation: Operation<'_, Self>,
    ) -> Result<Output<Self>, Error> {
        let Target::Client(events) = target else {
            return Err(Error::unknown_operation(operation.name));
        };
        find_and_kill_later(events);
        Ok(Output::Nothing)
    }

    fn with_transaction(
        (): &mut (),
        _: &Arguments,
        _never_called: &mut dyn FnMut(&mut ()) -> Result<(), Error>,
    ) -> Result<(), Error> {
        Ok(())
    }

    fn next((): &mut (), _: Option<&mut ()>, _: Wait) -> Result<Option<Value>, Error> {
        Ok(None)
    }
}

fn unified(observed: &str, case: &str) -> Result<(), String> {
    let entities = format!(
        "[{{client: {{id: c, observeEvents: [{observed}]}}}}, {{session: {{id: s, client: c}}}}]"
    );
    let source = format!(
        "{{description: d, schemaVersion: '1.0', createEntities: {entities}, tests: [{{description: d, {case}}}]}}"
    );
    Fixture::new("x.yml", source).run(&[runners::unified::<Scripted>()])
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_late_surplus_event_that_is_owed_is_waited_for_in_every_format() {
    let expecting = |events: &str| {
        let operations = "operations: [{object: c, name: find}, {object: c, name: find}]";
        unified(
            "commandStartedEvent",
            &format!("{operations}, expectEvents: [{{client: c, events: [{events}]}}]"),
        )
    };
    let [find, kill] = ["find", "killCursors"]
        .map(|name| format!("{{commandStartedEvent: {{commandName: {name}}}}}"));
    assert_eq!(expecting(&format!("{find}, {kill}, {find}, {kill}")), Ok(()));
    says(expecting(&format!("{find}, {kill}, {find}")), &["lists 3 events, but there were more"]);

    let legacy = "{database_name: spec-files-shop, collection_name: c, tests: [{operation: {name: find}, \
                  expectations: [{command_started_event: {}}, {command_succeeded_event: {}}]}]}";
    let outcome = Fixture::new("x.yml", legacy).run(&[runners::command_monitoring::<Scripted>()]);
    says(outcome, &["lists 2 events, but there were more"]);
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn what_a_driver_never_did_or_never_told_is_not_a_pass() {
    let transaction = "operations: [{object: s, name: withTransaction, arguments: {callback: [{object: c, name: find}]}}]";
    says(unified("commandStartedEvent", transaction), &["succeeded without running its callback"]);
    let count = "operations: [{object: c, name: find}, \
                 {object: testRunner, name: assertNumberConnectionsCheckedOut, arguments: {client: c, connections: 0}}]";
    says(
        unified("commandStartedEvent", count),
        &["not known to report the event ConnectionCheckedOut"],
    );
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_driver_with_no_run_command_sets_fail_points_unless_that_would_show() {
    let set = "operations: [{object: testRunner, name: failPoint, arguments: {client: c, failPoint: \
               {configureFailPoint: failCommand, mode: alwaysOn, data: {failCommands: [insert], errorCode: 8}}}}]";
    assert_eq!(unified("commandStartedEvent", set), Ok(()));
    says(
        unified("connectionCheckedOutEvent", set),
        &["does not support the operation `runCommand`"],
    );
}

/// A driver that publishes its handshake as a command.
struct Chatty;

impl ClientDriver for Chatty {
    type Client = <Official as ClientDriver>::Client;

    fn connect(setup: &ClientSetup) -> Result<Self::Client, Error> {
        setup.events.record(Event::command_started("isMaster", "admin", json!({ "isMaster": 1 })));
        setup.events.record(Event::command_succeeded("isMaster", json!({ "ok": 1 })));
        Official::connect(setup)
    }
}

impl ChangeStreamDriver for Chatty {
    type Stream = <Official as ChangeStreamDriver>::Stream;

    fn watch(
        client: &Self::Client,
        target: change_streams::Target<'_>,
        pipeline: &[Value],
        options: &Arguments,
    ) -> Result<Self::Stream, Error> {
        Official::watch(client, target, pipeline, options)
    }

    fn try_next(stream: &mut Self::Stream) -> Result<Option<Value>, Error> {
        Official::try_next(stream)
    }

    fn resume_token(stream: &Self::Stream) -> Result<Option<Value>, Error> {
        Official::resume_token(stream)
    }
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_change_stream_case_passes_over_internal_commands() {
    let source = "{database_name: spec-files-shop, collection_name: c, tests: [{target: collection, \
                  expectations: [{command_started_event: {command_name: aggregate}}], result: {success: []}}]}";
    assert_eq!(Fixture::new("x.yml", source).run(&[runners::change_streams::<Chatty>()]), Ok(()));
}
