//! Runs fixtures in the Unified Test Format on the driver.
//!
//! Use `Error::new` for an error that the driver raised, and `Error::unsupported` for what it lacks.

use std::convert::Infallible;

use spec_runtime::unified::{Operation, Output, Target, UnifiedDriver};
use spec_runtime::{Arguments, ClientDriver, ClientSetup, Error};

pub(crate) struct Adapter;

impl ClientDriver for Adapter {
    /// Your driver's client.
    type Client = ();

    fn connect(_setup: &ClientSetup) -> Result<Self::Client, Error> {
        // Make a client from `setup.uri`. Give `setup.events.record` each of its command events, as
        // `Event::command_started` and its kin, and each pool event, as `cmap::EventType::at`.
        Err(Error::unsupported("making a client"))
    }
}

impl UnifiedDriver for Adapter {
    /// Your driver's database.
    type Database = ();
    /// Your driver's collection.
    type Collection = ();
    /// Once the driver has cursors, name their type here and add the method `next`.
    type Cursor = Infallible;
    /// Once it has sessions, name their type and add `session` and `session_id`.
    type Session = Infallible;
    /// Once it has GridFS, name the type of a bucket and add `bucket`.
    type Bucket = Infallible;

    fn database(
        _client: &Self::Client,
        _name: &str,
        _options: &Arguments,
    ) -> Result<Self::Database, Error> {
        // Get the database from the client. An option that is not read fails only the cases that give it.
        Err(Error::unsupported("getting a database"))
    }

    fn collection(
        _database: &Self::Database,
        _name: &str,
        _options: &Arguments,
    ) -> Result<Self::Collection, Error> {
        // Get the collection from the database.
        Err(Error::unsupported("getting a collection"))
    }

    fn run(
        _target: Target<'_, Self>,
        operation: Operation<'_, Self>,
    ) -> Result<Output<Self>, Error> {
        // Match on `(target, operation.name)`, read `operation.arguments`, and call the driver.
        // An async driver wraps each call in `spec_runtime::block_on`.
        // Give each error `with_labels`, and one from a server `with_server_error`.
        Err(Error::unknown_operation(operation.name))
    }
}
