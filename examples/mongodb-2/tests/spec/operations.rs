//! The operations of a collection and of a database.

use mongodb::bson::Document;
use mongodb::options::UpdateModifications;
use mongodb::results::{DeleteResult, UpdateResult};
use mongodb::{Collection, Database};
use spec_runtime::serde_json::{Value, json};
use spec_runtime::unified::Output;
use spec_runtime::{Arguments, Error};

use crate::convert::{json, options, required, wait};
use crate::unified_adapter::Adapter;

/// Calls a method with these positional arguments, and all the rest as its options.
macro_rules! call {
    ($target:ident.$method:ident($($name:literal: $type:ty),*), $given:ident) => {
        wait($target.$method(
            $(required::<$type>($given, $name)?,)*
            Some(options($given, &[$($name),*])?),
        ))?
    };
}

pub(crate) fn on_collection(
    it: &Collection<Document>,
    name: &str,
    given: &Arguments,
) -> Result<Output<Adapter>, Error> {
    type Update = UpdateModifications;
    Ok(Output::Value(match name {
        "find" => return Ok(Output::Cursor(call!(it.find("filter": Document), given))),
        "aggregate" => {
            return Ok(Output::Cursor(
                call!(it.aggregate("pipeline": Vec<Document>), given),
            ));
        }
        "findOne" => json(call!(it.find_one("filter": Document), given)),
        "countDocuments" => call!(it.count_documents("filter": Document), given).into(),
        "estimatedDocumentCount" => call!(it.estimated_document_count(), given).into(),
        "distinct" => json(call!(it.distinct("fieldName": String, "filter": Document), given)),
        "insertOne" => {
            let result = call!(it.insert_one("document": Document), given);
            json!({ "insertedId": json(result.inserted_id) })
        }
        "insertMany" => {
            let ids = call!(it.insert_many("documents": Vec<Document>), given).inserted_ids;
            let ids = ids
                .into_iter()
                .map(|(index, id)| (index.to_string(), json(id)));
            json!({ "insertedIds": ids.collect::<Value>() })
        }
        "updateOne" => updated(call!(it.update_one("filter": Document, "update": Update), given)),
        "updateMany" => updated(call!(it.update_many("filter": Document, "update": Update), given)),
        "replaceOne" => {
            updated(call!(it.replace_one("filter": Document, "replacement": Document), given))
        }
        "deleteOne" => deleted(call!(it.delete_one("filter": Document), given)),
        "deleteMany" => deleted(call!(it.delete_many("filter": Document), given)),
        "findOneAndDelete" => json(call!(it.find_one_and_delete("filter": Document), given)),
        "findOneAndUpdate" => {
            json(call!(it.find_one_and_update("filter": Document, "update": Update), given))
        }
        "findOneAndReplace" => {
            json(call!(it.find_one_and_replace("filter": Document, "replacement": Document), given))
        }
        _ => return Err(Error::unknown_operation(name)),
    }))
}

pub(crate) fn on_database(
    it: &Database,
    name: &str,
    given: &Arguments,
) -> Result<Output<Adapter>, Error> {
    Ok(match name {
        "aggregate" => Output::Cursor(call!(it.aggregate("pipeline": Vec<Document>), given)),
        "runCommand" => Output::Value(json(wait(
            it.run_command(required(given, "command")?, None),
        )?)),
        _ => return Err(Error::unknown_operation(name)),
    })
}

fn updated(result: UpdateResult) -> Value {
    let mut counts = json!({
        "matchedCount": result.matched_count,
        "modifiedCount": result.modified_count,
        "upsertedCount": u8::from(result.upserted_id.is_some()),
    });
    if let Some(id) = result.upserted_id {
        counts["upsertedId"] = json(id);
    }
    counts
}

fn deleted(result: DeleteResult) -> Value {
    json!({ "deletedCount": result.deleted_count })
}
