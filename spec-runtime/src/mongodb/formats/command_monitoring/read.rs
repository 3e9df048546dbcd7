//! Reads a command monitoring case, in either dialect.

use serde_json::{Map, Value, json};

use super::adapter::Operation;
use crate::mongodb::driver::Arguments;
use crate::mongodb::fixture::{Checked, Field};
use crate::mongodb::formats::legacy_client;

/// The older dialect's query `modifiers`, and the options that replaced them.
const MODIFIERS: [(&str, &str); 9] = [
    ("$comment", "comment"),
    ("$hint", "hint"),
    ("$max", "max"),
    ("$maxScan", "maxScan"),
    ("$maxTimeMS", "maxTimeMS"),
    ("$min", "min"),
    ("$orderby", "sort"),
    ("$returnKey", "returnKey"),
    ("$showDiskLoc", "showRecordId"),
];

pub(crate) struct Script {
    pub(super) data: Vec<&'static Map<String, Value>>,
    pub(super) operation: Operation,
    pub(super) operation_field: Field,
    pub(super) expectations: Field,
}

pub(crate) fn script(header: &Field, case: &Field) -> Checked<Script> {
    let (database, collection, data) = header.object(|file| {
        // `namespace` only holds a YAML anchor.
        file.accept(&["tests", "runOn", "description", "namespace"]);
        Ok((
            file.required("database_name")?.text()?,
            file.required("collection_name")?.text()?,
            file.list("data", Field::map)?,
        ))
    })?;
    case.object(|case| {
        case.accept(&["description", "comment", "ignore_if_topology_type"]);
        case.accept(&[
            "ignore_if_server_version_less_than",
            "ignore_if_server_version_greater_than",
        ]);
        let (operation_field, expectations) =
            (case.required("operation")?, case.required("expectations")?);
        expectations.each(legacy_client::expectation)?;
        Ok(Script {
            data,
            operation: operation(&operation_field, database, collection)?,
            operation_field,
            expectations,
        })
    })
}

fn operation(
    field: &Field,
    database: &'static str,
    collection: &'static str,
) -> Checked<Operation> {
    field.object(|operation| {
        let mut collection_options =
            Arguments::of(operation.optional("collectionOptions").as_ref())?;
        if let Some(preference) = operation.optional("read_preference") {
            collection_options.insert("readPreference", preference)?;
        }
        let mut arguments = Arguments::default();
        for (name, value) in operation.read("arguments", Field::entries)?.unwrap_or_default() {
            match name {
                "options" => value
                    .entries()?
                    .into_iter()
                    .try_for_each(|(name, value)| arguments.insert(name, value))?,
                "modifiers" => {
                    for (name, value) in value.entries()? {
                        arguments.insert(value.key_choice(name, &MODIFIERS)?, value)?;
                    }
                }
                "requests" => {
                    arguments.insert(name, Field::root(value.each(request)?.into(), value.path))?
                }
                "writeConcern" => collection_options.insert(name, value)?,
                _ => arguments.insert(name, value)?,
            }
        }
        Ok(Operation {
            database,
            collection,
            collection_options,
            name: operation.required("name")?.text()?,
            arguments,
        })
    })
}

/// A bulk write's request as `{ insertOne: {…} }`, though it be written `{ name, arguments }`.
fn request(field: &Field) -> Checked<Value> {
    if !field.map()?.contains_key("name") {
        return Ok(field.value.clone());
    }
    field.object(|request| {
        Ok(json!({ request.required("name")?.text()?: request.required("arguments")?.value }))
    })
}
