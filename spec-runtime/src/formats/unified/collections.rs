//! `initialData` and `outcome`.

use serde_json::{Map, Value, json};

use crate::failure::Checked;
use crate::fixture::{Field, Object};
use crate::matching::{Matcher, Policy};
use crate::server::Server;

pub(super) struct CollectionData {
    pub(super) field: Field,
    database: &'static str,
    collection: &'static str,
    create_options: Option<&'static Map<String, Value>>,
    documents: Field,
}

impl CollectionData {
    pub(super) fn initial(field: &Field) -> Checked<Self> {
        field.object(|data| {
            Ok(Self {
                create_options: data.read("createOptions", Field::map)?,
                ..Self::read(field, data)?
            })
        })
    }

    pub(super) fn outcome(field: &Field) -> Checked<Self> {
        field.object(|data| Self::read(field, data))
    }

    fn read(field: &Field, data: &Object<'_>) -> Checked<Self> {
        Ok(Self {
            field: field.clone(),
            database: data.required("databaseName")?.text()?,
            collection: data.required("collectionName")?.text()?,
            create_options: None,
            documents: data.required("documents")?,
        })
    }

    pub(super) fn load(&self, server: &Server) -> Checked {
        let Self { field, database, collection, create_options, documents } = self;
        // Queryable encryption keeps its state in two more collections.
        if create_options.is_some_and(|options| options.contains_key("encryptedFields")) {
            for suffix in ["esc", "ecoc"] {
                server.drop_collection(
                    field,
                    database,
                    &format!("enxcol_.{collection}.{suffix}"),
                )?;
            }
        }
        server.reset_collection(
            field,
            (database, collection),
            *create_options,
            &documents.each(Field::map)?,
        )
    }

    pub(super) fn check(&self, server: &Server) -> Checked {
        let find = json!({ "find": self.collection, "sort": { "_id": 1 }, "readConcern": { "level": "local" } });
        let actual = server.documents(&self.field, self.database, find)?;
        self.documents.check(&mut Matcher::new(Policy::Exact), &actual.into())
    }
}
