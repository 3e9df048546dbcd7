//! `createEntities`.

use std::time::Duration;

use serde_json::Value;

use super::event::Observation;
use super::operand::{is_placeholder, without_placeholders};
use crate::mongodb::fixture::{Checked, Field, Object};
use crate::mongodb::matching::extended;
use crate::mongodb::server::Routers;

/// An entity to be created.
pub(crate) struct Declaration {
    pub(crate) field: Field,
    pub(crate) id: Field,
    pub(crate) kind: EntityKind,
}

pub(crate) enum EntityKind {
    Client(Client),
    Database { client: Field, name: &'static str, options: Option<Field> },
    Collection { database: Field, name: &'static str, options: Option<Field> },
    Bucket { database: Field, options: Option<Field> },
    Session { client: Field, options: Option<Field> },
    Thread,
}

pub(crate) struct Client {
    pub(crate) uri_options: Vec<(&'static str, UriValue)>,
    pub(crate) routers: Routers,
    pub(crate) observation: Observation,
    pub(crate) await_min_pool_size: Option<Duration>,
    pub(crate) server_api: Option<Field>,
    pub(crate) auto_encryption: Option<Field>,
}

pub(crate) enum UriValue {
    Text(String),
    /// The option is a `$$placeholder`, so its value comes from the user's URI.
    FromUser(Field),
}

type Reader = fn(&Object<'_>) -> Checked<EntityKind>;

const READERS: [(&str, Reader); 6] = [
    ("client", |client| read_client(client).map(EntityKind::Client)),
    ("database", |database| {
        Ok(EntityKind::Database {
            client: database.required("client")?.name()?,
            name: database.required("databaseName")?.text()?,
            options: database.read("databaseOptions", concerns)?,
        })
    }),
    ("collection", |collection| {
        Ok(EntityKind::Collection {
            database: collection.required("database")?.name()?,
            name: collection.required("collectionName")?.text()?,
            options: collection.read("collectionOptions", concerns)?,
        })
    }),
    ("bucket", |bucket| {
        Ok(EntityKind::Bucket {
            database: bucket.required("database")?.name()?,
            options: bucket.read("bucketOptions", options)?,
        })
    }),
    ("session", |session| {
        Ok(EntityKind::Session {
            client: session.required("client")?.name()?,
            options: session.read("sessionOptions", options)?,
        })
    }),
    ("thread", |_| Ok(EntityKind::Thread)),
];

impl Declaration {
    pub(super) fn read(field: &Field) -> Checked<Self> {
        let (kind, field) = field.only_entry()?;
        if kind == "clientEncryption" {
            return Err(field
                .unsupported(kind, "cannot be created: the runner has no client-side encryption"));
        }
        let read = field.key_choice(kind, &READERS)?;
        field.object(|entity| {
            Ok(Self {
                field: field.clone(),
                id: entity.required("id")?.name()?,
                kind: read(entity)?,
            })
        })
    }
}

fn options(field: &Field) -> Checked<Field> {
    without_placeholders(&field.document()?)
}

/// The options of a database or a collection.
fn concerns(field: &Field) -> Checked<Field> {
    field.object(|options| {
        for key in ["readConcern", "readPreference", "writeConcern"] {
            options.read(key, Field::map)?;
        }
        options.read("timeoutMS", Field::parse::<i64>)
    })?;
    options(field)
}

fn read_client(client: &Object<'_>) -> Checked<Client> {
    let mut uri_options = Vec::new();
    for (name, field) in client.read("uriOptions", Field::entries)?.unwrap_or_default() {
        // An option that is given as an array is repeated.
        for value in if field.value.is_array() { field.items()? } else { vec![field] } {
            uri_options.push((name, uri_value(value)?));
        }
    }
    Ok(Client {
        uri_options,
        routers: match client.read("useMultipleMongoses", Field::flag)? {
            Some(true) => Routers::Several,
            Some(false) => Routers::One,
            None => Routers::Any,
        },
        observation: Observation::read(client)?,
        await_min_pool_size: client
            .read("awaitMinPoolSizeMS", |limit| limit.parse().map(Duration::from_millis))?,
        server_api: client.read("serverApi", server_api)?,
        auto_encryption: client.read("autoEncryptOpts", auto_encryption)?,
    })
}

fn uri_value(field: Field) -> Checked<UriValue> {
    let scalar = |field: &Field| match extended::relaxed(field.value) {
        Value::String(text) => Ok(text),
        value @ (Value::Bool(_) | Value::Number(_)) => Ok(value.to_string()),
        _ => Err(field.invalid("cannot go in a URI; give a string, a number or a boolean")),
    };
    match field.entries() {
        Ok(pairs)
            if is_placeholder(&field) || pairs.iter().any(|(_, value)| is_placeholder(value)) =>
        {
            Ok(UriValue::FromUser(field))
        }
        Ok(pairs) if extended::relaxed(field.value).is_object() => {
            let pairs = pairs.iter().map(|(key, value)| Ok(format!("{key}:{}", scalar(value)?)));
            Ok(UriValue::Text(pairs.collect::<Checked<Vec<_>>>()?.join(",")))
        }
        _ => scalar(&field).map(UriValue::Text),
    }
}

fn server_api(field: &Field) -> Checked<Field> {
    field.object(|api| {
        api.required("version")?.text()?;
        api.read("strict", Field::flag)?;
        api.read("deprecationErrors", Field::flag)
    })?;
    Ok(field.clone())
}

fn auto_encryption(field: &Field) -> Checked<Field> {
    field.object(|options| {
        options.required("keyVaultNamespace")?.text()?;
        options.required("kmsProviders")?.map()?;
        for key in ["bypassAutoEncryption", "bypassQueryAnalysis"] {
            options.read(key, Field::flag)?;
        }
        for key in ["schemaMap", "encryptedFieldsMap", "extraOptions"] {
            options.read(key, Field::map)?;
        }
        options.read("keyExpirationMS", Field::parse::<i64>)
    })?;
    Ok(field.clone())
}
