//! An expectation of nothing is met only by an adapter that is known to report that thing.

use std::collections::BTreeSet;
use std::convert::Infallible;

use mongodb::bson::Document;
use mongodb::event::EventHandler;
use mongodb::event::command::CommandEvent;
use mongodb::options::ClientOptions;
use mongodb::{Client, Collection, Database};
use serde_json::json;
use spec_conformance::{Fixture, faults, official, says};
use spec_runtime::unified::{Operation, Output, SessionState, Target, UnifiedDriver};
use spec_runtime::{
    __private as runners, Arguments, ClientDriver, ClientSetup, Error, Event, block_on,
};

/// An adapter that can only insert, and that records only the commands that start. If it is
/// `CAREFUL`, it passes on what a server said of an error, but only when there is something.
struct Thin<const CAREFUL: bool>;

impl<const CAREFUL: bool> ClientDriver for Thin<CAREFUL> {
    type Client = Client;

    fn connect(setup: &ClientSetup) -> Result<Client, Error> {
        let (mut options, events) =
            (block_on(ClientOptions::parse(&setup.uri)).unwrap(), setup.events.clone());
        options.command_event_handler = Some(EventHandler::callback(move |event| {
            if let CommandEvent::Started(event) = event {
                events.record(Event::command_started(&event.command_name, &event.db, json!({})));
            }
        }));
        Client::with_options(options).map_err(Error::new)
    }
}

impl<const CAREFUL: bool> UnifiedDriver for Thin<CAREFUL> {
    type Database = Database;
    type Collection = Collection<Document>;
    type Bucket = Infallible;
    type Session = Infallible;
    type Cursor = Infallible;

    fn database(client: &Client, name: &str, _: &Arguments) -> Result<Database, Error> {
        Ok(client.database(name))
    }

    fn collection(
        database: &Database,
        name: &str,
        _: &Arguments,
    ) -> Result<Self::Collection, Error> {
        Ok(database.collection(name))
    }

    fn run(
        target: Target<'_, Self>,
        operation: Operation<'_, Self>,
    ) -> Result<Output<Self>, Error> {
        let (Target::Collection(collection), "insertOne") = (target, operation.name) else {
            return Err(Error::unknown_operation(operation.name));
        };
        let document: Document = operation.arguments.required("document")?;
        if document.contains_key("refused") {
            return Err(Error::new("the client refuses this"));
        }
        let Err(own) = block_on(collection.insert_one(document)) else {
            return Ok(Output::Nothing);
        };
        let mut error = Error::new(&own);
        if let (mongodb::error::ErrorKind::Command(refusal), true) = (&*own.kind, CAREFUL) {
            error = error.with_server_error(refusal.code, &refusal.code_name, &refusal.message);
        }
        Err(if CAREFUL && !own.labels().is_empty() {
            error.with_labels(own.labels())
        } else {
            error
        })
    }
}

fn case(operations: &str, rest: &str) -> Fixture {
    let source = format!(
        "description: d\nschemaVersion: '1.28'\ncreateEntities:\n\
         - client: {{id: c, observeEvents: [commandStartedEvent, poolClearedEvent], observeLogMessages: {{command: warning}}}}\n\
         - database: {{id: d, client: c, databaseName: silence}}\n- collection: {{id: k, database: d, collectionName: k}}\n\
         - client: {{id: f, observeEvents: [commandFailedEvent]}}\n\
         tests: [{{description: d, operations: [{operations}], {rest}}}]"
    );
    Fixture::new("x.yml", source)
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn an_error_that_the_adapter_did_not_describe_meets_no_absence() {
    let fixture = &Fixture::all(&faults(), "thin-adapter/*")[0];
    let mut verdicts =
        fixture.run_where(&[runners::unified::<Thin<false>>()], |_| true).into_iter();
    says(verdicts.next().unwrap().1, &["isClientError cannot be checked", "with_server_error"]);
    says(verdicts.next().unwrap().1, &["errorLabelsOmit cannot be checked", "with_labels"]);
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn an_adapter_that_describes_only_what_is_there_passes_unchanged() {
    let refused = |expected: &str| {
        let operation = format!(
            "{{name: insertOne, object: k, arguments: {{document: {{refused: 1}}}}, expectError: {expected}}}"
        );
        case(&operation, "").run(&[runners::unified::<Thin<true>>()])
    };
    assert_eq!(refused("{isClientError: true, errorLabelsOmit: [a]}"), Ok(()));
    for untold in ["{isTimeoutError: false}", "{writeErrors: {}}", "{writeConcernErrors: []}"] {
        says(refused(untold), &["the adapter does not report"]);
    }
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn no_events_counts_only_for_a_kind_that_the_adapter_reports() {
    let none_cleared = "{name: assertEventCount, object: testRunner, arguments: {client: c, event: {poolClearedEvent: {}}, count: 0}}";
    let none_out = "{name: assertNumberConnectionsCheckedOut, object: testRunner, arguments: {client: c, connections: 0}}";
    let thin = [runners::unified::<Thin<true>>()];
    for (operations, rest, lacking) in [
        (none_cleared, "", "the event ConnectionPoolCleared"),
        (none_out, "", "the event ConnectionCheckedOut"),
        (
            "",
            "expectEvents: [{client: c, eventType: cmap, events: []}]",
            "the event ConnectionPoolCleared",
        ),
        ("", "expectEvents: [{client: f, events: []}]", "the event CommandFailed"),
        ("", "expectLogMessages: [{client: c, messages: []}]", "log messages"),
    ] {
        says(case(operations, rest).run(&thin), &[&format!("is not known to report {lacking}")]);
        assert_eq!(case(operations, rest).run(&official()), Ok(()));
    }
    assert_eq!(case("", "expectEvents: [{client: c, events: []}]").run(&thin), Ok(()));
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn what_an_adapter_leaves_out_is_unsupported() {
    let create = |entity: &str| {
        let step = format!(
            "{{name: createEntities, object: testRunner, arguments: {{entities: [{entity}]}}}}"
        );
        case(&step, "").run(&[runners::unified::<Thin<false>>()])
    };
    let causes: BTreeSet<_> = ["{session: {id: s, client: c}}", "{bucket: {id: b, database: d}}"]
        .map(|entity| {
            create(entity)
                .unwrap_err()
                .lines()
                .next()
                .unwrap()
                .rsplit(' ')
                .next()
                .unwrap()
                .to_owned()
        })
        .into();
    assert_eq!(causes, ["GridFS", "sessions"].map(str::to_owned).into());
}

#[test]
#[cfg_attr(not(all(server, upstream)), ignore = "needs a server and SPEC_UPSTREAM")]
fn a_thin_adapter_fails_the_crud_suite_of_few_causes() {
    let mut causes = BTreeSet::new();
    for fixture in Fixture::all(&spec_conformance::upstream(), "unified/crud/*.yml") {
        let loaded = fixture.load(&fixture.document);
        let entries = loaded.entries().filter(|entry| entry.ignored.is_none());
        causes.extend(
            entries.filter_map(|entry| loaded.cause(&entry, &[runners::unified::<Thin<false>>()])),
        );
    }
    println!("{} causes", causes.len());
    assert!((10..=50).contains(&causes.len()), "{causes:#?}");
}

/// An adapter with sessions, whose `session_state` fills in nothing.
struct Stateless;

impl ClientDriver for Stateless {
    type Client = ();

    fn connect(_: &ClientSetup) -> Result<(), Error> {
        Ok(())
    }
}

impl UnifiedDriver for Stateless {
    type Database = Infallible;
    type Collection = Infallible;
    type Bucket = Infallible;
    type Session = ();
    type Cursor = Infallible;

    fn session((): &(), _: &Arguments) -> Result<(), Error> {
        Ok(())
    }

    fn session_state((): &()) -> Result<SessionState, Error> {
        Ok(SessionState::default())
    }

    fn run(_: Target<'_, Self>, operation: Operation<'_, Self>) -> Result<Output<Self>, Error> {
        Err(Error::unknown_operation(operation.name))
    }
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_session_is_not_unpinned_or_clean_because_the_adapter_says_nothing() {
    let fixture = Fixture::all(&faults(), "*/fail-silent-session-state.yml").remove(0);
    let verdicts = fixture.run_where(&[runners::unified::<Stateless>()], |_| true);
    assert_eq!(verdicts.len(), 2);
    verdicts.into_iter().for_each(|(_, verdict)| says(verdict, &["cannot be checked"]));
}
