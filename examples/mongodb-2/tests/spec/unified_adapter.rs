//! Runs fixtures in the Unified Test Format on the driver.

use std::convert::Infallible;
use std::sync::Arc;

use mongodb::bson::Document;
use mongodb::event::command::{
    CommandEventHandler, CommandFailedEvent, CommandStartedEvent, CommandSucceededEvent,
};
use mongodb::options::{Acknowledgment, ClientOptions, CollectionOptions, WriteConcern};
use mongodb::{Client, Collection, Cursor, Database};
use spec_runtime::serde_json::Value;
use spec_runtime::unified::{Operation, Output, Target, UnifiedDriver, Wait};
use spec_runtime::{Arguments, ClientDriver, ClientSetup, Error, Event, Events};

use crate::convert::{error, json, options, wait};
use crate::operations;

pub(crate) struct Adapter;

impl ClientDriver for Adapter {
    type Client = Client;

    fn connect(setup: &ClientSetup) -> Result<Client, Error> {
        let mut options = wait(ClientOptions::parse(&setup.uri))?;
        acknowledged(options.write_concern.as_ref())?;
        options.command_event_handler = Some(Arc::new(Recorder(setup.events.clone())));
        Client::with_options(options).map_err(error)
    }
}

impl UnifiedDriver for Adapter {
    type Database = Database;
    type Collection = Collection<Document>;
    type Cursor = Cursor<Document>;
    type Session = Infallible;
    type Bucket = Infallible;

    fn database(client: &Client, name: &str, given: &Arguments) -> Result<Database, Error> {
        Ok(client.database_with_options(name, options(given, &[])?))
    }

    fn collection(db: &Database, name: &str, given: &Arguments) -> Result<Self::Collection, Error> {
        let options: CollectionOptions = options(given, &[])?;
        acknowledged(options.write_concern.as_ref())?;
        Ok(db.collection_with_options(name, options))
    }

    fn run(target: Target<'_, Self>, call: Operation<'_, Self>) -> Result<Output<Self>, Error> {
        match target {
            Target::Collection(it) => operations::on_collection(it, call.name, call.arguments),
            Target::Database(it) => operations::on_database(it, call.name, call.arguments),
            _ => Err(Error::unknown_operation(call.name)),
        }
    }

    fn next(
        cursor: &mut Self::Cursor,
        _: Option<&mut Infallible>,
        until: Wait,
    ) -> Result<Option<Value>, Error> {
        if until == Wait::Once {
            return Err(Error::unsupported("sending a single getMore"));
        }
        let has_more = wait(cursor.advance())?;
        has_more
            .then(|| cursor.deserialize_current().map(json).map_err(error))
            .transpose()
    }
}

/// The driver refuses w:0, and a fixture must not take that for the error that it expects.
fn acknowledged(concern: Option<&WriteConcern>) -> Result<(), Error> {
    match concern.and_then(|concern| concern.w.as_ref()) {
        Some(Acknowledgment::Nodes(0)) => Err(Error::unsupported("unacknowledged writes")),
        _ => Ok(()),
    }
}

struct Recorder(Events);

impl CommandEventHandler for Recorder {
    fn handle_command_started_event(&self, e: CommandStartedEvent) {
        let event = Event::command_started(&e.command_name, &e.db, json(e.command));
        self.0
            .record(event.server_connection_id(e.connection.server_id.map(Into::into)));
    }

    fn handle_command_succeeded_event(&self, e: CommandSucceededEvent) {
        let event = Event::command_succeeded(&e.command_name, json(e.reply));
        self.0
            .record(event.server_connection_id(e.connection.server_id.map(Into::into)));
    }

    fn handle_command_failed_event(&self, e: CommandFailedEvent) {
        let event = Event::command_failed(&e.command_name, &e.failure.kind);
        self.0
            .record(event.server_connection_id(e.connection.server_id.map(Into::into)));
    }
}
