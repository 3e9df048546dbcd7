//! A first adapter for the Unified Test Format, on the `mongodb` crate.

use std::convert::Infallible;

use mongodb::bson::{Bson, Document};
use mongodb::error::{ErrorKind, WriteFailure};
use mongodb::event::EventHandler;
use mongodb::event::command::CommandEvent;
use mongodb::options::ClientOptions;
use mongodb::{Client, Collection, Cursor, Database};
use spec_runtime::serde_json::{Value, json};
use spec_runtime::unified::{Operation, Output, Target, UnifiedDriver, Wait};
use spec_runtime::{Arguments, ClientDriver, ClientSetup, Error, Event, block_on};

pub(crate) struct Adapter;

impl ClientDriver for Adapter {
    type Client = Client;

    fn connect(setup: &ClientSetup) -> Result<Client, Error> {
        let mut options = block_on(ClientOptions::parse(&setup.uri)).map_err(error)?;
        let events = setup.events.clone();
        options.command_event_handler = Some(EventHandler::callback(move |event| {
            if let CommandEvent::Started(e) = event {
                events.record(Event::command_started(&e.command_name, &e.db, json(e.command)));
            }
        }));
        Client::with_options(options).map_err(error)
    }
}

impl UnifiedDriver for Adapter {
    type Database = Database;
    type Collection = Collection<Document>;
    type Cursor = Cursor<Document>;
    type Session = Infallible;
    type Bucket = Infallible;

    fn database(client: &Client, name: &str, _: &Arguments) -> Result<Database, Error> {
        Ok(client.database(name))
    }

    fn collection(db: &Database, name: &str, _: &Arguments) -> Result<Self::Collection, Error> {
        Ok(db.collection(name))
    }

    fn run(target: Target<'_, Self>, call: Operation<'_, Self>) -> Result<Output<Self>, Error> {
        let document = |name| match Bson::try_from(call.arguments.required::<Value>(name)?) {
            Ok(Bson::Document(document)) => Ok(document),
            _ => Err(Error::unsupported(format!("this `{name}`"))),
        };
        Ok(match (target, call.name) {
            (Target::Collection(it), "insertOne") => {
                let result = block_on(it.insert_one(document("document")?)).map_err(error)?;
                Output::Value(json!({ "insertedId": json(result.inserted_id) }))
            }
            (Target::Collection(it), "deleteOne") => {
                let result = block_on(it.delete_one(document("filter")?)).map_err(error)?;
                Output::Value(json!({ "deletedCount": result.deleted_count }))
            }
            (Target::Collection(it), "find") => {
                Output::Cursor(block_on(it.find(document("filter")?)).map_err(error)?)
            }
            (_, name) => return Err(Error::unknown_operation(name)),
        })
    }

    fn next(
        cursor: &mut Self::Cursor,
        _: Option<&mut Infallible>,
        _: Wait,
    ) -> Result<Option<Value>, Error> {
        let has_more = block_on(cursor.advance()).map_err(error)?;
        has_more.then(|| cursor.deserialize_current().map(json).map_err(error)).transpose()
    }
}

/// Canonical Extended JSON keeps each value's BSON type.
fn json(value: impl Into<Bson>) -> Value {
    value.into().into_canonical_extjson()
}

/// Fixtures ask for an error's labels, and for what the server said.
fn error(own: mongodb::error::Error) -> Error {
    let error = Error::new(&own.kind).with_labels(own.labels());
    match &*own.kind {
        ErrorKind::Command(e) => error.with_server_error(e.code, &e.code_name, &e.message),
        ErrorKind::Write(WriteFailure::WriteError(e)) => {
            error.with_server_error(e.code, "", &e.message)
        }
        ErrorKind::Write(WriteFailure::WriteConcernError(e)) => {
            error.with_server_error(e.code, &e.code_name, &e.message)
        }
        _ => error,
    }
}
