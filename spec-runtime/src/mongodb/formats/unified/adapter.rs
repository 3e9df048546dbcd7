//! What a driver implements.

use serde_json::Value;

use crate::mongodb::driver::{Arguments, Error};
use crate::mongodb::formats::client::ClientDriver;

/// A driver's entities and operations.
///
/// Arguments and results are Extended JSON; results should be canonical, so that `$$type` sees true
/// BSON types. Answer an unknown operation with [`Error::unknown_operation`].
///
/// Whatever a driver may lack has a default that is [unsupported](Error::unsupported). Name
/// `Infallible` as the type of an entity that it lacks.
///
/// For `expectError`, an [`Error`] should have its [server errors](Error::with_server_error) and
/// [labels](Error::with_labels) and, where the driver has them, these fields: `errorResponse`,
/// `writeErrors` (by index), `writeConcernErrors`, `result` and `isTimeoutError`. The field
/// `isClientError` overrides what the rest imply. A case that expects one of these to be absent
/// passes only on an adapter that is known to report it.
///
/// A `failPoint` step reaches the driver as a `runCommand` on the database `admin`.
///
/// Most of an adapter is its `run`. Here `Client`, `Database` and `Collection` stand for your
/// driver's types:
///
/// ```
/// use std::convert::Infallible;
///
/// use spec_runtime::unified::{Operation, Output, Target, UnifiedDriver};
/// use spec_runtime::{Arguments, Error, serde_json::json};
/// # use spec_runtime::serde_json::Value;
/// # struct Client;
/// # struct Database;
/// # struct Collection;
/// # struct DriverError { message: String, labels: Vec<String>, code: Option<(i32, String)> }
/// # impl Client { fn database(&self, _: &str) -> Database { Database } }
/// # impl Database { fn collection(&self, _: &str) -> Collection { Collection } }
/// # impl Collection { fn insert_one(&self, _: Value) -> Result<Value, DriverError> { Ok(Value::Null) } }
/// # use spec_runtime::{ClientDriver, ClientSetup};
/// # struct Adapter;
/// # impl ClientDriver for Adapter {
/// #     type Client = Client;
/// #     fn connect(_: &ClientSetup) -> Result<Client, Error> { Ok(Client) }
/// # }
///
/// impl UnifiedDriver for Adapter {
///     type Database = Database;
///     type Collection = Collection;
///     type Bucket = Infallible;
///     type Session = Infallible;
///     type Cursor = Infallible;
///
///     fn database(client: &Client, name: &str, _: &Arguments) -> Result<Database, Error> {
///         Ok(client.database(name))
///     }
///
///     fn collection(database: &Database, name: &str, _: &Arguments) -> Result<Collection, Error> {
///         Ok(database.collection(name))
///     }
///
///     fn run(target: Target<'_, Self>, operation: Operation<'_, Self>) -> Result<Output<Self>, Error> {
///         match (target, operation.name) {
///             (Target::Collection(collection), "insertOne") => {
///                 let document = operation.arguments.required("document")?;
///                 let id = collection.insert_one(document).map_err(described)?;
///                 Ok(Output::Value(json!({ "insertedId": id })))
///             }
///             (_, name) => Err(Error::unknown_operation(name)),
///         }
///     }
/// }
///
/// fn described(DriverError { message, labels, code }: DriverError) -> Error {
///     let error = Error::new(&message).with_labels(labels);
///     match code {
///         Some((code, name)) => error.with_server_error(code, &name, &message),
///         None => error,
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot run unified fixtures",
    label = "the pattern matches files in the Unified Test Format",
    note = "implement `spec_runtime::unified::UnifiedDriver` for it, or narrow the pattern"
)]
pub trait UnifiedDriver: ClientDriver {
    /// A database.
    type Database: Send + Sync + 'static;
    /// A collection.
    type Collection: Send + Sync + 'static;
    /// A GridFS bucket.
    type Bucket: Send + Sync + 'static;
    /// An explicit session.
    type Session: Send + 'static;
    /// Any cursor, change streams included.
    type Cursor: Send + 'static;

    /// A database, with its `databaseOptions`.
    fn database(
        client: &Self::Client,
        name: &str,
        options: &Arguments,
    ) -> Result<Self::Database, Error> {
        let _ = (client, name, options);
        Err(Error::no_method("database", "getting a database"))
    }

    /// A collection, with its `collectionOptions`.
    fn collection(
        database: &Self::Database,
        name: &str,
        options: &Arguments,
    ) -> Result<Self::Collection, Error> {
        let _ = (database, name, options);
        Err(Error::no_method("collection", "getting a collection"))
    }

    /// A bucket, with its `bucketOptions`.
    fn bucket(database: &Self::Database, options: &Arguments) -> Result<Self::Bucket, Error> {
        let _ = (database, options);
        Err(Error::no_method("bucket", "GridFS"))
    }

    /// Starts a session, with its `sessionOptions`.
    fn session(client: &Self::Client, options: &Arguments) -> Result<Self::Session, Error> {
        let _ = (client, options);
        Err(Error::no_method("session", "sessions"))
    }

    /// The session's `lsid`. Null, which is the default, fails any case that asks for it.
    fn session_id(session: &Self::Session) -> Value {
        let _ = session;
        Value::Null
    }

    /// The state that the session assertions ask about. By default, they are unsupported.
    fn session_state(session: &Self::Session) -> Result<SessionState, Error> {
        let _ = session;
        Err(Error::no_method("session_state", "looking into a session's state"))
    }

    /// Advances a new session to a `$clusterTime`, as the specification asks before a transaction
    /// on a sharded cluster. An adapter may lack it, since the runner also tells each router that time.
    fn advance_cluster_time(session: &mut Self::Session, time: &Value) -> Result<(), Error> {
        let _ = (session, time);
        Err(Error::no_method("advance_cluster_time", "advancing a session's cluster time"))
    }

    /// Runs an operation. One such as `find` may give its cursor, and the runner reads that to its
    /// end. The `command` of a `runCommand` has its name first, so `commandName` need not be read.
    fn run(target: Target<'_, Self>, operation: Operation<'_, Self>)
    -> Result<Output<Self>, Error>;

    /// Runs `callback` in a transaction, through the driver's convenient API.
    ///
    /// An error from `callback` is one that [`run`](Self::run) gave, so the driver's own can be
    /// taken back out with [`Error::downcast_source`].
    fn with_transaction(
        session: &mut Self::Session,
        options: &Arguments,
        callback: &mut dyn FnMut(&mut Self::Session) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let _ = (session, options, callback);
        Err(Error::unknown_operation("withTransaction"))
    }

    /// The cursor's next document, if it has one. `session` is the one that it was created with.
    fn next(
        cursor: &mut Self::Cursor,
        session: Option<&mut Self::Session>,
        wait: Wait,
    ) -> Result<Option<Value>, Error> {
        let _ = (cursor, session, wait);
        Err(Error::no_method("next", "iterating a cursor"))
    }

    /// Closes a cursor. By default it is dropped; the runner then waits for its `killCursors`.
    fn close_cursor(cursor: Self::Cursor) {
        drop(cursor);
    }

    /// Ends a session. By default it is dropped; the runner then waits for any `abortTransaction`.
    fn end_session(session: Self::Session) {
        drop(session);
    }
}

/// The entity that an operation is run on.
#[non_exhaustive]
pub enum Target<'a, D: UnifiedDriver + ?Sized> {
    /// A client.
    Client(&'a D::Client),
    /// A database.
    Database(&'a D::Database),
    /// A collection.
    Collection(&'a D::Collection),
    /// A bucket.
    Bucket(&'a D::Bucket),
    /// A session.
    Session(&'a mut D::Session),
}

/// An operation to run.
#[non_exhaustive]
pub struct Operation<'a, D: UnifiedDriver + ?Sized> {
    /// The operation's name, such as `insertOne`.
    pub name: &'a str,
    /// The operation's arguments.
    pub arguments: &'a Arguments,
    pub(super) session: Option<&'a mut D::Session>,
    pub(super) is_set_up: bool,
}

impl<'a, D: UnifiedDriver + ?Sized> Operation<'a, D> {
    /// Whether the case only needs the operation's effect: it expects no result or error of it,
    /// and no events, logs or spans of its client. Then an adapter may stand in for a method that the driver lacks.
    pub fn is_set_up(&self) -> bool {
        self.is_set_up
    }

    /// Takes the session that the `session` argument names. Like any argument, it must be read.
    pub fn session(&mut self) -> Option<&'a mut D::Session> {
        self.arguments.field("session").and(self.session.take())
    }
}

/// The result of an operation.
#[non_exhaustive]
pub enum Output<D: UnifiedDriver + ?Sized> {
    /// No result.
    Nothing,
    /// A document, an array of them, or any other value.
    Value(Value),
    /// A cursor or a change stream.
    Cursor(D::Cursor),
    /// A collection that the operation created, for `saveResultAsEntity`.
    Collection(D::Collection),
}

/// How long iteration goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    /// Until there is a document or an error, or the cursor ends.
    ForDocument,
    /// For one `getMore` at most.
    Once,
}

/// The state of a session, as the driver knows it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SessionState {
    /// The state of its transaction.
    pub transaction: TransactionState,
    /// Whether a network error has marked it dirty.
    pub is_dirty: bool,
    /// The `host:port` of the router that the session is pinned to, which must be a host in its
    /// client's URI.
    pub pinned_address: Option<String>,
}

/// The states of a session's transaction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TransactionState {
    /// There is none.
    #[default]
    None,
    /// The transaction has been started, but no command has been sent.
    Starting,
    /// A command has been sent.
    InProgress,
    /// The transaction has been committed.
    Committed,
    /// The transaction has been aborted.
    Aborted,
}
