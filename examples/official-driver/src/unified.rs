//! Entities, for the Unified Test Format.

use bson::Document;
use mongodb::gridfs::GridFsBucket;
use mongodb::options::TransactionOptions;
use mongodb::{Client, ClientSession, Collection, Database};
use serde_json::Value;
use spec_runtime::unified::{Operation, Output, Target, UnifiedDriver, Wait};
use spec_runtime::{Arguments, Error};

use crate::arguments::{convert, options};
use crate::cursor::Cursor;
use crate::errors::wait;
use crate::results::extended;
use crate::{SpecDriver, operations};

impl UnifiedDriver for SpecDriver {
    type Database = Database;
    type Collection = Collection<Document>;
    type Bucket = GridFsBucket;
    type Session = ClientSession;
    type Cursor = Cursor;

    fn database(client: &Client, name: &str, options: &Arguments) -> Result<Database, Error> {
        Ok(client.database_with_options(
            name,
            options!(options, DatabaseOptions: selection_criteria, read_concern, write_concern),
        ))
    }

    fn collection(
        database: &Database,
        name: &str,
        options: &Arguments,
    ) -> Result<Collection<Document>, Error> {
        Ok(database.collection_with_options(
            name,
            options!(options, CollectionOptions: selection_criteria, read_concern, write_concern),
        ))
    }

    fn bucket(database: &Database, options: &Arguments) -> Result<GridFsBucket, Error> {
        Ok(database.gridfs_bucket(options!(options, GridFsBucketOptions:
            bucket_name, chunk_size_bytes, write_concern, read_concern, selection_criteria)))
    }

    fn session(client: &Client, arguments: &Arguments) -> Result<ClientSession, Error> {
        let mut options =
            options!(arguments, SessionOptions: causal_consistency, snapshot, snapshot_time);
        options.default_transaction_options =
            arguments.object("defaultTransactionOptions")?.map(transaction_options).transpose()?;
        wait(client.start_session().with_options(options))
    }

    fn session_id(session: &ClientSession) -> Value {
        extended(session.id())
    }

    fn advance_cluster_time(session: &mut ClientSession, time: &Value) -> Result<(), Error> {
        session.advance_cluster_time(&convert(time.clone()).map_err(Error::new)?);
        Ok(())
    }

    fn run(
        target: Target<'_, Self>,
        mut operation: Operation<'_, Self>,
    ) -> Result<Output<SpecDriver>, Error> {
        let Operation { name, arguments, .. } = operation;
        // The driver has no method for these, so the adapter sends the command. It gets no credit for that.
        let is_stand_in = matches!(
            (&target, name),
            (Target::Collection(_), "rename") | (Target::Database(_), "modifyCollection")
        );
        if is_stand_in && !operation.is_set_up() {
            return Err(Error::unknown_operation(name));
        }
        match target {
            Target::Client(client) => {
                operations::on_client(client, name, arguments, operation.session())
            }
            Target::Database(database) => {
                operations::on_database(database, name, arguments, operation.session())
            }
            Target::Collection(collection) => {
                operations::on_collection(collection, name, arguments, operation.session())
            }
            Target::Bucket(bucket) => operations::on_bucket(bucket, name, arguments),
            Target::Session(session) => on_session(session, name, arguments),
            _ => Err(Error::unknown_operation(name)),
        }
    }

    fn with_transaction(
        session: &mut ClientSession,
        options: &Arguments,
        callback: &mut dyn FnMut(&mut ClientSession) -> Result<(), Error>,
    ) -> Result<(), Error> {
        // The driver decides whether to retry by the labels on its own error.
        let own_error = |error: Error| match error.downcast_source::<mongodb::error::Error>() {
            Some(own) => own.clone(),
            None => mongodb::error::Error::custom(error),
        };
        let transaction = session.start_transaction().with_options(transaction_options(options)?);
        wait(transaction.and_run2(async |session| callback(session).map_err(own_error)))
    }

    fn next(
        cursor: &mut Cursor,
        session: Option<&mut ClientSession>,
        wait: Wait,
    ) -> Result<Option<Value>, Error> {
        cursor.next(session, wait)
    }
}

fn transaction_options(arguments: &Arguments) -> Result<TransactionOptions, Error> {
    Ok(
        options!(arguments, TransactionOptions: read_concern, write_concern, selection_criteria, max_commit_time),
    )
}

fn on_session(
    session: &mut ClientSession,
    name: &str,
    arguments: &Arguments,
) -> Result<Output<SpecDriver>, Error> {
    match name {
        "startTransaction" => {
            wait(session.start_transaction().with_options(transaction_options(arguments)?))?
        }
        "commitTransaction" => wait(session.commit_transaction())?,
        "abortTransaction" => wait(session.abort_transaction())?,
        "getSnapshotTime" => {
            return Ok(session
                .snapshot_time()
                .map_or(Output::Nothing, |time| Output::Value(extended(time))));
        }
        _ => return Err(Error::unknown_operation(name)),
    }
    Ok(Output::Nothing)
}
