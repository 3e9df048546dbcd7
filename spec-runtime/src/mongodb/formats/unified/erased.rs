//! The adapter with its types erased.
//!
//! The runner reaches the adapter only through [`Driver`], so it is compiled once, in this crate.
//! A generic runner would be instantiated in the user's crate, on every edit of the driver.

use std::any::{Any, TypeId};
use std::marker::PhantomData;

use serde_json::Value;

use super::adapter::{self, SessionState, UnifiedDriver, Wait};
use crate::mongodb::driver::{Arguments, Error};
use crate::mongodb::formats::client::ClientSetup;

pub(super) struct Client(Box<dyn Any + Send + Sync>);
pub(super) struct Database(Box<dyn Any + Send + Sync>);
pub(super) struct Collection(Box<dyn Any + Send + Sync>);
pub(super) struct Bucket(Box<dyn Any + Send + Sync>);
pub(super) struct Cursor(Box<dyn Any + Send>);
/// This is not boxed, because a transaction's callback is only lent its session.
pub(super) type Session = dyn Any + Send;

pub(super) enum Target<'a> {
    Client(&'a Client),
    Database(&'a Database),
    Collection(&'a Collection),
    Bucket(&'a Bucket),
    Session(&'a mut Session),
}

pub(super) struct Operation<'a> {
    pub(super) name: &'a str,
    pub(super) arguments: &'a Arguments,
    pub(super) session: Option<&'a mut Session>,
    pub(super) is_set_up: bool,
}

pub(super) enum Output {
    Nothing,
    Value(Value),
    Cursor(Cursor),
    Collection(Collection),
}

type Result<T = ()> = std::result::Result<T, Error>;

/// The methods of [`UnifiedDriver`], which documents them.
pub(super) trait Driver: Sync {
    /// The adapter's type, under which the results of its trial are kept.
    fn id(&self) -> TypeId;
    fn connect(&self, setup: &ClientSetup) -> Result<Client>;
    fn close(&self, client: &Client) -> Result;
    fn database(&self, client: &Client, name: &str, options: &Arguments) -> Result<Database>;
    fn collection(&self, parent: &Database, name: &str, options: &Arguments) -> Result<Collection>;
    fn bucket(&self, database: &Database, options: &Arguments) -> Result<Bucket>;
    fn session(&self, client: &Client, options: &Arguments) -> Result<Box<Session>>;
    fn session_id(&self, session: &Session) -> Value;
    fn session_state(&self, session: &Session) -> Result<SessionState>;
    fn advance_cluster_time(&self, session: &mut Session, time: &Value) -> Result;
    fn run(&self, target: Target<'_>, operation: Operation<'_>) -> Result<Output>;
    fn with_transaction(
        &self,
        session: &mut Session,
        options: &Arguments,
        callback: &mut dyn FnMut(&mut Session) -> Result,
    ) -> Result;
    fn next(
        &self,
        cursor: &mut Cursor,
        session: Option<&mut Session>,
        wait: Wait,
    ) -> Result<Option<Value>>;
    fn close_cursor(&self, cursor: Cursor);
    fn end_session(&self, session: Box<Session>);
}

pub(super) fn erase<D: UnifiedDriver>() -> &'static dyn Driver {
    &PhantomData::<fn() -> D>
}

impl<D: UnifiedDriver> Driver for PhantomData<fn() -> D> {
    fn id(&self) -> TypeId {
        TypeId::of::<D>()
    }

    fn connect(&self, setup: &ClientSetup) -> Result<Client> {
        Ok(Client(Box::new(D::connect(setup)?)))
    }

    fn close(&self, client: &Client) -> Result {
        D::close(typed(&*client.0))
    }

    fn database(&self, client: &Client, name: &str, options: &Arguments) -> Result<Database> {
        Ok(Database(Box::new(D::database(typed(&*client.0), name, options)?)))
    }

    fn collection(&self, parent: &Database, name: &str, options: &Arguments) -> Result<Collection> {
        Ok(Collection(Box::new(D::collection(typed(&*parent.0), name, options)?)))
    }

    fn bucket(&self, database: &Database, options: &Arguments) -> Result<Bucket> {
        Ok(Bucket(Box::new(D::bucket(typed(&*database.0), options)?)))
    }

    fn session(&self, client: &Client, options: &Arguments) -> Result<Box<Session>> {
        Ok(Box::new(D::session(typed(&*client.0), options)?))
    }

    fn session_id(&self, session: &Session) -> Value {
        D::session_id(typed(session))
    }

    fn session_state(&self, session: &Session) -> Result<SessionState> {
        D::session_state(typed(session))
    }

    fn advance_cluster_time(&self, session: &mut Session, time: &Value) -> Result {
        D::advance_cluster_time(typed_mut(session), time)
    }

    fn run(&self, target: Target<'_>, operation: Operation<'_>) -> Result<Output> {
        let target = match target {
            Target::Client(client) => adapter::Target::Client(typed(&*client.0)),
            Target::Database(database) => adapter::Target::Database(typed(&*database.0)),
            Target::Collection(collection) => adapter::Target::Collection(typed(&*collection.0)),
            Target::Bucket(bucket) => adapter::Target::Bucket(typed(&*bucket.0)),
            Target::Session(session) => adapter::Target::Session(typed_mut(session)),
        };
        let Operation { name, arguments, session, is_set_up } = operation;
        let session = session.map(typed_mut);
        Ok(match D::run(target, adapter::Operation { name, arguments, session, is_set_up })? {
            adapter::Output::Nothing => Output::Nothing,
            adapter::Output::Value(value) => Output::Value(value),
            adapter::Output::Cursor(cursor) => Output::Cursor(Cursor(Box::new(cursor))),
            adapter::Output::Collection(made) => Output::Collection(Collection(Box::new(made))),
        })
    }

    fn with_transaction(
        &self,
        session: &mut Session,
        options: &Arguments,
        callback: &mut dyn FnMut(&mut Session) -> Result,
    ) -> Result {
        D::with_transaction(typed_mut(session), options, &mut |session| callback(session))
    }

    fn next(
        &self,
        cursor: &mut Cursor,
        session: Option<&mut Session>,
        wait: Wait,
    ) -> Result<Option<Value>> {
        D::next(typed_mut(&mut *cursor.0), session.map(typed_mut), wait)
    }

    fn close_cursor(&self, cursor: Cursor) {
        D::close_cursor(*cursor.0.downcast().expect(SAME_ADAPTER));
    }

    fn end_session(&self, session: Box<Session>) {
        D::end_session(*session.downcast().expect(SAME_ADAPTER));
    }
}

const SAME_ADAPTER: &str = "an entity goes back to the adapter that made it";

fn typed<T: 'static>(entity: &(dyn Any + Send)) -> &T {
    entity.downcast_ref().expect(SAME_ADAPTER)
}

fn typed_mut<T: 'static>(entity: &mut (dyn Any + Send)) -> &mut T {
    entity.downcast_mut().expect(SAME_ADAPTER)
}
