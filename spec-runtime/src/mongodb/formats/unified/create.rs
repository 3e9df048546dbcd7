//! Creates entities.

use std::collections::BTreeMap;
use std::sync::Mutex;

use super::context::Context;
use super::entities::{ClientEntity, Entity, SessionEntity, SessionSlot};
use super::observe::Observer;
use super::read::{self, Client, Declaration, EntityKind, UriValue};
use crate::mongodb::driver::{Arguments, Error, EventType};
use crate::mongodb::fixture::{Checked, Field, Kind};
use crate::mongodb::formats::client::ClientSetup;
use crate::mongodb::matching::operators::Entities;
use crate::mongodb::run::{Events, Scope};

pub(super) fn entity(context: &Context, declaration: &Declaration) -> Checked {
    let (Declaration { field, id, kind }, driver) = (declaration, context.driver);
    let options = |options: &Option<Field>| Arguments::of(options.as_ref());
    let entity = context.scope.during("creating an entity", field, || match kind {
        EntityKind::Client(given) => client(context, field, id.text()?, given).map(Entity::Client),
        EntityKind::Database { client: parent, name, options: given } => {
            let (client, options) = (context.entities.get(parent)?, options(given)?);
            let database = driver.database(&client.as_client(parent)?.client, name, &options);
            Ok(Entity::Database(made("database", field, &options, database)?, parent.text()?))
        }
        EntityKind::Collection { database: parent, name, options: given } => {
            let (database, options) = (context.entities.get(parent)?, options(given)?);
            let (database, client) = database.as_database(parent)?;
            let collection = driver.collection(database, name, &options);
            Ok(Entity::Collection(made("collection", field, &options, collection)?, client))
        }
        EntityKind::Bucket { database: parent, options: given } => {
            let (database, options) = (context.entities.get(parent)?, options(given)?);
            let (database, client) = database.as_database(parent)?;
            Ok(Entity::Bucket(
                made("bucket", field, &options, driver.bucket(database, &options))?,
                client,
            ))
        }
        EntityKind::Session { client, options } => {
            session(context, field, client, options.as_ref()).map(Entity::Session)
        }
        EntityKind::Thread => context.workers.start(id).map(|()| Entity::Thread),
    })?;
    context.entities.insert(id, entity)
}

fn client(
    Context { driver, scope, server, .. }: &Context,
    field: &Field,
    id: &'static str,
    given: &Client,
) -> Checked<ClientEntity> {
    let mut uri_options = Vec::new();
    for (name, value) in &given.uri_options {
        match value {
            UriValue::Text(text) => uri_options.push((*name, text.clone())),
            UriValue::FromUser(_) if server.has_option(name) => {}
            UriValue::FromUser(value) => {
                return Err(value
                    .invalid(format!("has a `$$placeholder`, but MONGODB_URI gives no {name}")));
            }
        }
    }
    let mut options = Arguments::default();
    let required_api = || Some(Field::root(server.required_api()?, field.path.key("serverApi")));
    if let Some(api) = given.server_api.clone().or_else(required_api) {
        options.insert("serverApi", api)?;
    }
    if let Some(encryption) = &given.auto_encryption {
        options.insert("autoEncryptOpts", read::without_placeholders(encryption)?)?;
    }
    let observer = Observer::new(given.observation.clone());
    let events = Events::new(scope, Some(id), move |event| observer.visibility(event));
    let uri = server.client_uri(field, &uri_options, given.routers)?;
    let setup = ClientSetup { uri, options, events, telemetry: given.observation.telemetry };
    let client = made("client", field, &setup.options, driver.connect(&setup))?;

    let min_pool_size =
        uri_options.iter().find(|(name, _)| name.eq_ignore_ascii_case("minPoolSize"));
    let mut first_event = 0;
    if let (Some(limit), Some(Ok(size @ 1..))) =
        (given.await_min_pool_size, min_pool_size.map(|(_, size)| size.parse()))
    {
        let servers = server.count_reached_by(&setup.uri);
        if !scope.wait_until(limit, || Ok(pools_hold(scope, id, servers, size)))? {
            return Err(field.fail(
                Kind::Missing,
                format!("did not fill its pools to minPoolSize within {limit:?}"),
            ));
        }
        first_event = scope.log_length();
    }
    Ok(ClientEntity { client, id, first_event, observation: given.observation.clone() })
}

/// Whether `client` has a pool that is ready for each of its `servers`, with `size` connections.
fn pools_hold(scope: &Scope, client: &str, servers: usize, size: usize) -> bool {
    let mut connections: BTreeMap<String, usize> = BTreeMap::new();
    for logged in scope.events(|logged| logged.source == Some(client)) {
        let is_connection = EventType::ConnectionReady.is(&logged.event);
        if is_connection || EventType::PoolReady.is(&logged.event) {
            *connections.entry(logged.event.fields["address"].to_string()).or_default() +=
                usize::from(is_connection);
        }
    }
    connections.values().filter(|ready| **ready >= size).count() >= servers.max(connections.len())
}

fn session(
    Context { driver, server, entities, cluster_time, .. }: &Context,
    field: &Field,
    parent: &Field,
    given: Option<&Field>,
) -> Checked<SessionEntity> {
    let mut options = Arguments::default();
    for (name, mut option) in given.map(Field::entries).transpose()?.unwrap_or_default() {
        if name == "snapshotTime" {
            let time = entities.value(option.text()?).map_err(|problem| {
                entities.refusal(&option.path, option.value.as_str().unwrap_or_default(), problem)
            })?;
            option = Field::root(time, option.path);
        }
        options.insert(name, option)?;
    }
    server.expect_transactions()?;
    let session = driver.session(&entities.get(parent)?.as_client(parent)?.client, &options);
    let mut session = made("session", field, &options, session)?;
    match cluster_time.as_ref().map(|time| driver.advance_cluster_time(session.as_mut(), time)) {
        // This only prevents a false failure, so an adapter may lack it.
        Some(Err(error)) if !error.0.is_unsupported => return Err(error.unexpected(field)),
        _ => {}
    }
    Ok(SessionEntity {
        id: driver.session_id(session.as_ref()),
        slot: Mutex::new(SessionSlot::Open(session)),
    })
}

/// The entity, if the driver made it and read all of its options.
fn made<T>(kind: &str, field: &Field, options: &Arguments, entity: Result<T, Error>) -> Checked<T> {
    let entity = entity.map_err(|error| error.unexpected(field))?;
    options.check_all_read(kind).map(|()| entity)
}
