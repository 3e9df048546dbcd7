//! The entity map.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use serde_json::Value;
use spec_core::{ValuePath, suggest};

use super::adapter::SessionState;
use super::erased::{Bucket, Client, Collection, Cursor, Database, Driver, Session};
use super::read::Observation;
use crate::mongodb::driver::Error;
use crate::mongodb::fixture::{Checked, Failure, Field, Kind};
use crate::mongodb::matching::operators::Entities;
use crate::mongodb::run::{CursorId, Logged};
use crate::threads::lock;

const NO_SESSION_ID: &str = "cannot run: the driver does not support reading a session's id";

/// The name of a client entity, under which its events are logged.
pub(super) type ClientId = &'static str;

pub(super) enum Entity {
    Client(ClientEntity),
    Database(Database, ClientId),
    Collection(Collection, ClientId),
    Bucket(Bucket, ClientId),
    Session(SessionEntity),
    Cursor(CursorEntity),
    Thread,
    /// A topology description.
    Topology(Value),
    Value(Value),
}

pub(super) struct ClientEntity {
    pub(super) client: Client,
    pub(super) id: ClientId,
    pub(super) observation: Observation,
    /// The index in the log from which its events count.
    pub(super) first_event: usize,
}

impl ClientEntity {
    /// Whether `logged` is one of its events, observed or not.
    pub(super) fn published(&self, logged: &Logged) -> bool {
        logged.source == Some(self.id) && logged.index >= self.first_event
    }
}

pub(super) struct SessionEntity {
    pub(super) id: Value,
    pub(super) slot: Mutex<SessionSlot>,
}

pub(super) enum SessionSlot {
    Open(Box<Session>),
    /// With its last state, if the driver tells: fixtures ask after a session has ended.
    Ended(Result<SessionState, Error>),
}

pub(super) struct CursorEntity {
    /// The argument that named the session that it was created with.
    pub(super) session: Option<Field>,
    /// `None` once closed.
    pub(super) cursor: Mutex<Option<Cursor>>,
    /// The cursor that it holds on the server.
    pub(super) server_id: Mutex<Option<CursorId>>,
}

impl Entity {
    /// Known files hold these words.
    pub(super) fn kind(&self) -> &'static str {
        match self {
            Self::Client(..) => "client",
            Self::Database(..) => "database",
            Self::Collection(..) => "collection",
            Self::Bucket(..) => "bucket",
            Self::Session(_) => "session",
            Self::Cursor(_) => "cursor",
            Self::Thread => "thread",
            Self::Topology(_) => "topology description",
            Self::Value(_) => "value",
        }
    }

    /// The client that its commands are sent by.
    pub(super) fn client_id(&self) -> Option<ClientId> {
        match self {
            Self::Client(client) => Some(client.id),
            Self::Database(_, id) | Self::Collection(_, id) | Self::Bucket(_, id) => Some(id),
            _ => None,
        }
    }

    fn wrong_kind(&self, wanted: &str) -> String {
        format!("names a {}, not {wanted}", self.kind())
    }

    fn misnamed_by(&self, name: &Field, wanted: &str) -> Failure {
        name.fail(Kind::Fixture, self.wrong_kind(wanted)).got_text(self.kind())
    }

    pub(super) fn as_client(&self, name: &Field) -> Checked<&ClientEntity> {
        if let Self::Client(client) = self {
            Ok(client)
        } else {
            Err(self.misnamed_by(name, "a client"))
        }
    }

    pub(super) fn as_database(&self, name: &Field) -> Checked<(&Database, ClientId)> {
        if let Self::Database(database, client) = self {
            Ok((database, client))
        } else {
            Err(self.misnamed_by(name, "a database"))
        }
    }

    pub(super) fn as_topology(&self, name: &Field) -> Checked<&Value> {
        match self {
            Self::Topology(description) => Ok(description),
            other => Err(other.misnamed_by(name, "a topology description")),
        }
    }

    pub(super) fn as_session(&self, name: &Field) -> Checked<&SessionEntity> {
        if let Self::Session(session) = self {
            Ok(session)
        } else {
            Err(self.misnamed_by(name, "a session"))
        }
    }
}

impl SessionEntity {
    pub(super) fn end(&self, driver: &dyn Driver) {
        let mut slot = lock(&self.slot);
        if let SessionSlot::Open(session) = &*slot {
            let ended = SessionSlot::Ended(driver.session_state(session.as_ref()));
            if let SessionSlot::Open(session) = std::mem::replace(&mut *slot, ended) {
                driver.end_session(session);
            }
        }
    }
}

impl CursorEntity {
    pub(super) fn close(&self, driver: &dyn Driver) {
        lock(&self.cursor).take().into_iter().for_each(|cursor| driver.close_cursor(cursor));
    }
}

#[derive(Default)]
pub(super) struct EntityMap(Mutex<BTreeMap<&'static str, Arc<Entity>>>);

impl EntityMap {
    pub(super) fn insert(&self, name: &Field, entity: Entity) -> Checked {
        let (text, mut entities) = (name.text()?, lock(&self.0));
        if let Some(existing) = entities.get(text) {
            return Err(name.invalid(format!(
                "is `{text}`, which already names a {}; choose another name",
                existing.kind()
            )));
        }
        entities.insert(text, Arc::new(entity));
        Ok(())
    }

    pub(super) fn get(&self, name: &Field) -> Checked<Arc<Entity>> {
        self.find(name.text()?).map_err(|problem| name.invalid(problem))
    }

    /// The failure at `path` for a `problem` that [`Entities`] has with `name`.
    pub(super) fn refusal(&self, path: &ValuePath, name: &str, problem: String) -> Failure {
        let failure = Failure::of_value(Kind::Fixture, path, &problem);
        match self.find(name) {
            _ if problem == NO_SESSION_ID => failure.lacking("session_id()"),
            Ok(entity) => failure.got_text(entity.kind()),
            Err(_) => failure.got_value(name),
        }
    }

    fn find(&self, name: &str) -> Result<Arc<Entity>, String> {
        let entities = lock(&self.0);
        let undefined = || {
            format!(
                "names the undefined entity `{name}`; {}",
                suggest::choices(name, &entities.keys().collect::<Vec<_>>())
            )
        };
        entities.get(name).cloned().ok_or_else(undefined)
    }

    /// Closes cursors, then sessions, then clients: each may need the next.
    pub(super) fn close_all(&self, driver: &dyn Driver) -> Result<(), Error> {
        let mut entities: Vec<_> = std::mem::take(&mut *lock(&self.0)).into_values().collect();
        entities.sort_by_key(|entity| match **entity {
            Entity::Cursor(_) => 0,
            Entity::Session(_) => 1,
            Entity::Client(..) => 3,
            _ => 2,
        });
        for entity in entities {
            match &*entity {
                Entity::Cursor(cursor) => cursor.close(driver),
                Entity::Session(session) => session.end(driver),
                Entity::Client(client) => driver.close(&client.client)?,
                _ => {}
            }
        }
        Ok(())
    }
}

impl Entities for EntityMap {
    fn value(&self, name: &str) -> Result<Value, String> {
        match &*self.find(name)? {
            Entity::Value(value) => Ok(value.clone()),
            other => Err(other.wrong_kind("a value")),
        }
    }

    fn session_id(&self, name: &str) -> Result<Value, String> {
        match &*self.find(name)? {
            Entity::Session(session) if session.id.is_null() => Err(NO_SESSION_ID.to_owned()),
            Entity::Session(session) => Ok(session.id.clone()),
            other => Err(other.wrong_kind("a session")),
        }
    }
}
