//! What a driver implements.

use serde_json::Value;

use crate::driver::{Arguments, Error};
use crate::formats::client::ClientDriver;

/// A driver's entities and operations.
///
/// Arguments and results are Extended JSON; results should be canonical, so that `$$type` sees true
/// BSON types. Answer an unknown operation with [`Error::unknown_operation`].
///
/// For `expectError`, an [`Error`] should have its server errors and labels and, where the driver
/// has them, these fields: `errorResponse`, `writeErrors` (by index), `writeConcernErrors`,
/// `result` and `isTimeoutError`. The field `isClientError` overrides what the rest imply.
///
/// A `failPoint` step reaches the driver as a `runCommand` on the database `admin`.
///
/// Most of an adapter is its `run`. Here `Client`, `Database` and `Collection` stand for your
/// driver's types:
///
/// ```
/// use spec_runtime::unified::{Operation, Output, Target, UnifiedDriver};
/// use spec_runtime::{Arguments, Error, serde_json::json};
/// # use std::convert::Infallible;
/// # use spec_runtime::{serde_json::Value, unified::Wait};
/// # struct Client;
/// # struct Database;
/// # struct Collection;
/// # impl Client { fn database(&self, _: &str) -> Database { Database } }
/// # impl Collection { fn insert_one(&self, _: Value) -> Result<Value, String> { Ok(Value::Null) } }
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
///
///     fn database(client: &Client, name: &str, _: &Arguments) -> Result<Database, Error> {
///         Ok(client.database(name))
///     }
///
///     fn run(target: Target<'_, Self>, operation: Operation<'_, Self>) -> Result<Output<Self>, Error> {
///         match (target, operation.name) {
///             (Target::Collection(collection), "insertOne") => {
///                 let document = operation.arguments.required("document")?;
///                 let id = collection.insert_one(document).map_err(Error::new)?;
///                 Ok(Output::Value(json!({ "insertedId": id })))
///             }
///             (_, name) => Err(Error::unknown_operation(name)),
///         }
///     }
///
///     // The other types and methods are left out here.
/// #   type Bucket = Infallible;
/// #   type Session = Infallible;
/// #   type Cursor = Infallible;
/// #   fn collection(_: &Database, _: &str, _: &Arguments) -> Result<Collection, Error> { Ok(Collection) }
/// #   fn bucket(_: &Database, _: &Arguments) -> Result<Infallible, Error> { Err(Error::unsupported("GridFS")) }
/// #   fn session(_: &Client, _: &Arguments) -> Result<Infallible, Error> { Err(Error::unsupported("sessions")) }
/// #   fn session_id(session: &Infallible) -> Value { match *session {} }
/// #   fn with_transaction(session: &mut Infallible, _: &Arguments, _: &mut dyn FnMut(&mut Infallible) -> Result<(), Error>) -> Result<(), Error> { match *session {} }
/// #   fn next(cursor: &mut Infallible, _: Option<&mut Infallible>, _: Wait) -> Result<Option<Value>, Error> { match *cursor {} }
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
    /// A GridFS bucket; `Infallible` if the driver has none.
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
    ) -> Result<Self::Database, Error>;

    /// A collection, with its `collectionOptions`.
    fn collection(
        database: &Self::Database,
        name: &str,
        options: &Arguments,
    ) -> Result<Self::Collection, Error>;

    /// A bucket, with its `bucketOptions`.
    fn bucket(database: &Self::Database, options: &Arguments) -> Result<Self::Bucket, Error>;

    /// Starts a session, with its `sessionOptions`.
    fn session(client: &Self::Client, options: &Arguments) -> Result<Self::Session, Error>;

    /// The session's `lsid`.
    fn session_id(session: &Self::Session) -> Value;

    /// What the session assertions ask about. By default, they are unsupported.
    fn session_state(session: &Self::Session) -> Result<SessionState, Error> {
        let _ = session;
        Err(Error::unsupported("looking into a session's state"))
    }

    /// Advances a new session to a `$clusterTime`, as is needed before a transaction on a sharded
    /// cluster. By default it is unsupported, and such a transaction may meet a MigrationConflict.
    fn advance_cluster_time(session: &mut Self::Session, time: &Value) -> Result<(), Error> {
        let _ = (session, time);
        Err(Error::unsupported("advancing a session's cluster time"))
    }

    /// Runs an operation. Cursors are read to their end, unless the operation's job is to create one.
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
    ) -> Result<(), Error>;

    /// The cursor's next document, if it has one. `session` is the one that it was created with.
    fn next(
        cursor: &mut Self::Cursor,
        session: Option<&mut Self::Session>,
        wait: Wait,
    ) -> Result<Option<Value>, Error>;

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
    /// Its name, such as `insertOne`.
    pub name: &'a str,
    /// Its arguments.
    pub arguments: &'a Arguments,
    pub(super) session: Option<&'a mut D::Session>,
    pub(super) is_set_up: bool,
}

impl<'a, D: UnifiedDriver + ?Sized> Operation<'a, D> {
    /// Whether the case only needs the operation's effect: it expects no result or error of it,
    /// and no commands of its client. Then an adapter may stand in for a method that the driver lacks.
    pub fn is_set_up(&self) -> bool {
        self.is_set_up
    }

    /// Takes the session that the `session` argument names. Like any argument, it must be read.
    pub fn session(&mut self) -> Option<&'a mut D::Session> {
        self.arguments.field("session").and(self.session.take())
    }
}

/// What an operation gives.
#[non_exhaustive]
pub enum Output<D: UnifiedDriver + ?Sized> {
    /// No result.
    Nothing,
    /// A document, an array of them, or any other value.
    Value(Value),
    /// A cursor or a change stream, for `saveResultAsEntity`.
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

/// What a driver knows of a session.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SessionState {
    /// The state of its transaction.
    pub transaction: TransactionState,
    /// Whether a network error has marked it dirty.
    pub is_dirty: bool,
    /// The `host:port` of the router that it is pinned to.
    pub pinned_address: Option<String>,
}

/// The states of a session's transaction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TransactionState {
    /// There is none.
    #[default]
    None,
    /// It has been started, but no command has been sent.
    Starting,
    /// A command has been sent.
    InProgress,
    /// It has been committed.
    Committed,
    /// It has been aborted.
    Aborted,
}
