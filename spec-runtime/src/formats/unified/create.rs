//! `createEntities`.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::time::Duration;

use serde_json::Value;

use super::UnifiedDriver;
use super::entities::{Entity, SessionEntity, SessionSlot};
use super::events::Observation;
use super::runner::Runner;
use crate::cmap::EventType;
use crate::failure::Checked;
use crate::fixture::{Field, Object};
use crate::matching::operators::Entities;
use crate::{Arguments, ClientSetup, Error, Events};

/// An entity to be created.
pub(super) struct Declaration {
    field: Field,
    id: Field,
    kind: Kind,
}

enum Kind {
    Client(Client),
    Database { client: Field, name: &'static str, options: Option<Field> },
    Collection { database: Field, name: &'static str, options: Option<Field> },
    Bucket { database: Field, options: Option<Field> },
    Session { client: Field, options: Option<Field> },
    Thread,
}

struct Client {
    uri_options: Vec<(&'static str, String)>,
    several_routers: bool,
    observation: Observation,
    await_min_pool_size: Option<Duration>,
    /// What the driver must be told apart from the URI.
    options: Vec<(&'static str, Field)>,
}

type Reader = fn(&Object<'_>) -> Checked<Kind>;

const READERS: [(&str, Reader); 6] = [
    ("client", |client| read_client(client).map(Kind::Client)),
    ("database", |database| {
        let (client, name) =
            (database.required("client")?, database.required("databaseName")?.text()?);
        Ok(Kind::Database { client, name, options: database.optional("databaseOptions") })
    }),
    ("collection", |collection| {
        let (database, name) =
            (collection.required("database")?, collection.required("collectionName")?.text()?);
        Ok(Kind::Collection { database, name, options: collection.optional("collectionOptions") })
    }),
    ("bucket", |bucket| {
        Ok(Kind::Bucket {
            database: bucket.required("database")?,
            options: bucket.optional("bucketOptions"),
        })
    }),
    ("session", |session| {
        Ok(Kind::Session {
            client: session.required("client")?,
            options: session.optional("sessionOptions"),
        })
    }),
    ("thread", |_| Ok(Kind::Thread)),
];

impl Declaration {
    pub(super) fn read(field: &Field) -> Checked<Self> {
        let (kind, field) = field.only_entry()?;
        let read = field.key_choice(kind, &READERS)?;
        field.object(|entity| {
            Ok(Self { field: field.clone(), id: entity.required("id")?, kind: read(entity)? })
        })
    }
}

fn read_client(client: &Object<'_>) -> Checked<Client> {
    // These only say what to collect. A case that expects any of it is ignored.
    client.accept(&["observeLogMessages", "observeTracingMessages"]);
    let mut uri_options = Vec::new();
    for (name, field) in client.read("uriOptions", Field::entries)?.unwrap_or_default() {
        let values = if field.value.is_array() { field.items()? } else { vec![field] };
        for value in values {
            uri_options.push(match value.value {
                Value::String(text) => (name, text.clone()),
                Value::Bool(_) | Value::Number(_) => (name, value.value.to_string()),
                _ => {
                    return Err(
                        value.fail("cannot go in a URI; give a string, a number or a boolean")
                    );
                }
            });
        }
    }
    Ok(Client {
        uri_options,
        several_routers: client.read("useMultipleMongoses", Field::parse)?.unwrap_or(false),
        observation: Observation::read(client)?,
        await_min_pool_size: client.read("awaitMinPoolSizeMS", Field::millis)?,
        options: ["serverApi", "autoEncryptOpts"]
            .into_iter()
            .filter_map(|key| Some((key, client.optional(key)?)))
            .collect(),
    })
}

impl<D: UnifiedDriver> Runner<D> {
    pub(super) fn create(&self, Declaration { field, id, kind }: &Declaration) -> Checked {
        let options = |options: &Option<Field>| Arguments::of(options.as_ref());
        let entity = self.scope.during("creating an entity", field, || match kind {
            Kind::Client(client) => self.create_client(field, id.text()?, client),
            Kind::Database { client: parent, name, options: given } => {
                let (client, options) = (self.entities.get(parent)?, options(given)?);
                let database = made(
                    field,
                    &options,
                    D::database(client.as_client(parent)?.0, name, &options),
                )?;
                Ok(Entity::Database(database, parent.text()?))
            }
            Kind::Collection { database: parent, name, options: given } => {
                let (database, options) = (self.entities.get(parent)?, options(given)?);
                let (database, client) = database.as_database(parent)?;
                Ok(Entity::Collection(
                    made(field, &options, D::collection(database, name, &options))?,
                    client,
                ))
            }
            Kind::Bucket { database: parent, options: given } => {
                let (database, options) = (self.entities.get(parent)?, options(given)?);
                let (database, client) = database.as_database(parent)?;
                Ok(Entity::Bucket(made(field, &options, D::bucket(database, &options))?, client))
            }
            Kind::Session { client, options } => {
                self.create_session(field, client, options.as_ref())
            }
            Kind::Thread => self.workers.start(id).map(|()| Entity::Thread),
        })?;
        self.entities.insert(id, entity)
    }

    fn create_client(
        &self,
        field: &Field,
        id: &'static str,
        client: &Client,
    ) -> Checked<Entity<D>> {
        let mut options = Arguments::default();
        client.options.iter().try_for_each(|(name, value)| options.insert(name, value.clone()))?;
        let observation = client.observation.clone();
        let events = Events::new(&self.scope, Some(id), move |event| observation.visibility(event));
        let setup = ClientSetup {
            uri: self.server.client_uri(&client.uri_options, client.several_routers),
            options,
            events,
        };
        let created = made(field, &setup.options, D::connect(&setup))?;

        let min_pool_size = client
            .uri_options
            .iter()
            .find(|(name, _)| *name == "minPoolSize")
            .and_then(|(_, size)| size.parse().ok());
        let (Some(limit), Some(size @ 1..)) = (client.await_min_pool_size, min_pool_size) else {
            return Ok(Entity::Client(created, 0));
        };
        if !self.scope.wait_until(limit, || Ok(self.pools_hold(id, size)))? {
            return Err(
                field.fail(format!("did not fill its pools to minPoolSize within {limit:?}"))
            );
        }
        Ok(Entity::Client(created, self.scope.count_events(|_| true)))
    }

    /// Whether `client` has a pool that is ready, and each such pool has `size` connections.
    fn pools_hold(&self, client: &str, size: usize) -> bool {
        let mut connections: BTreeMap<String, usize> = BTreeMap::new();
        for logged in self.scope.events(|logged| logged.source == Some(client)) {
            let is_connection = logged.event.name == EventType::ConnectionReady.name();
            if is_connection || logged.event.name == EventType::PoolReady.name() {
                *connections.entry(logged.event.fields["address"].to_string()).or_default() +=
                    usize::from(is_connection);
            }
        }
        connections.values().min().is_some_and(|fewest| *fewest >= size)
    }

    fn create_session(
        &self,
        field: &Field,
        parent: &Field,
        given: Option<&Field>,
    ) -> Checked<Entity<D>> {
        let mut options = Arguments::default();
        for (name, mut option) in given.map(Field::entries).transpose()?.unwrap_or_default() {
            if name == "snapshotTime" {
                let time =
                    self.entities.value(option.text()?).map_err(|problem| option.fail(problem))?;
                option = Field::root(time, option.path);
            }
            options.insert(name, option)?;
        }
        self.server.expect_transactions()?;
        let session = made(
            field,
            &options,
            D::session(self.entities.get(parent)?.as_client(parent)?.0, &options),
        )?;
        let (client, id) = (parent.text()?, D::session_id(&session));
        Ok(Entity::Session(SessionEntity {
            client,
            id,
            slot: Mutex::new(SessionSlot::Open(session)),
        }))
    }
}

/// The entity, if the driver made it and read all of its options.
fn made<T>(field: &Field, options: &Arguments, entity: Result<T, Error>) -> Checked<T> {
    let entity = entity.map_err(|error| error.unexpected(field))?;
    options.check_all_read().map(|()| entity)
}
