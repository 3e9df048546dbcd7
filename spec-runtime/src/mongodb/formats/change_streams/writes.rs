//! A case's `operations`, as commands for the runner's own client.

use serde_json::{Value, json};

use crate::mongodb::fixture::{Checked, Field, Object};
use crate::mongodb::server::Server;

pub(super) struct Write {
    pub(super) field: Field,
    pub(super) name: &'static str,
    database: &'static str,
    command: Value,
}

/// An operation being read.
struct Parts<'a> {
    database: &'static str,
    collection: &'static str,
    arguments: &'a Object<'a>,
}

type Builder = fn(&Parts<'_>) -> Checked<Value>;

const BUILDERS: [(&str, Builder); 10] = [
    ("insertOne", |parts| {
        Ok(json!({ "insert": parts.collection, "documents": [parts.value("document")?] }))
    }),
    ("insertMany", |parts| {
        let mut insert =
            json!({ "insert": parts.collection, "documents": parts.value("documents")? });
        parts.copy_options(&["ordered"], &mut insert);
        Ok(insert)
    }),
    ("updateOne", |parts| parts.update("update", false)),
    ("updateMany", |parts| parts.update("update", true)),
    ("replaceOne", |parts| parts.update("replacement", false)),
    ("deleteOne", |parts| parts.delete(1)),
    ("deleteMany", |parts| parts.delete(0)),
    ("rename", |parts| {
        let (from, to) = (parts.collection, parts.arguments.required("to")?.text()?);
        let database = parts.database;
        // The target may be the second collection that set-up created.
        let mut rename = json!({ "renameCollection": format!("{database}.{from}"), "to": format!("{database}.{to}"), "dropTarget": true });
        parts.copy_options(&["dropTarget"], &mut rename);
        Ok(rename)
    }),
    ("drop", |parts| Ok(json!({ "drop": parts.collection }))),
    ("dropDatabase", |_| Ok(json!({ "dropDatabase": 1 }))),
];

impl Write {
    pub(super) fn read(field: &Field) -> Checked<Self> {
        field.object(|operation| {
            // The definition says `commandName`, and real files say `name`.
            let name = operation.optional("name").or_else(|| operation.optional("commandName"));
            let name = name.map_or_else(|| operation.required("name"), Ok)?;
            let build = name.choice(&BUILDERS)?;
            let database = operation.required("database")?.text()?;
            let collection = match name.text()? {
                "dropDatabase" => operation.read("collection", Field::text)?.unwrap_or_default(),
                _ => operation.required("collection")?.text()?,
            };
            let no_arguments = || field.empty_object("arguments");
            let arguments = operation
                .optional("arguments")
                .filter(|arguments| !arguments.is_null())
                .unwrap_or_else(no_arguments);
            let command =
                arguments.object(|arguments| build(&Parts { database, collection, arguments }))?;
            let database = if name.value == "rename" { "admin" } else { database };
            Ok(Self { field: field.clone(), name: name.text()?, database, command })
        })
    }

    pub(super) fn run(&self, server: &Server) -> Checked {
        match self.command["drop"].as_str() {
            // To drop a collection that is not there is no error for any driver.
            Some(collection) => server.drop_collection(&self.field, self.database, collection),
            None => server.write(&self.field, self.database, self.command.clone()),
        }
    }
}

impl Parts<'_> {
    fn value(&self, key: &'static str) -> Checked<&'static Value> {
        Ok(self.arguments.required(key)?.value)
    }

    fn copy_options(&self, keys: &[&'static str], into: &mut Value) {
        for key in keys {
            if let Some(option) = self.arguments.optional(key) {
                into[key] = option.value.clone();
            }
        }
    }

    fn update(&self, change: &'static str, multi: bool) -> Checked<Value> {
        let mut statement =
            json!({ "q": self.value("filter")?, "u": self.value(change)?, "multi": multi });
        self.copy_options(&["upsert", "arrayFilters", "collation", "hint"], &mut statement);
        Ok(json!({ "update": self.collection, "updates": [statement] }))
    }

    fn delete(&self, limit: u8) -> Checked<Value> {
        let mut statement = json!({ "q": self.value("filter")?, "limit": limit });
        self.copy_options(&["collation", "hint"], &mut statement);
        Ok(json!({ "delete": self.collection, "deletes": [statement] }))
    }
}
